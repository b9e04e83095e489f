"""The paper's closed forms, with its misprints corrected. They are the claims, never the evidence."""

from sympy import Expr, factorial, gamma, harmonic, rf

from exactboot.proofs.named import formula


@formula(r"\tilde K_{#2}(#1)", r"(C.14) for the N=4 block, with $x = \tau/2 + 1$.")
def k_tilde(x: Expr, J: Expr) -> Expr:
    y = x + J + 1
    top = 2 * factorial(J + 4) * gamma(2 * y) * gamma(2 * y - 1)
    return top / (gamma(3 - x) * gamma(y) ** 2 * gamma(y + 2)) ** 2


@formula(r"\alpha_{#1}", r"The factor in (B.3): $a_\ell = \alpha_\ell\, p_\ell$.")
def alpha(ell: Expr) -> Expr:
    return gamma(2 * ell + 6) / (4 * gamma(ell + 3) ** 2)


@formula("c_{#1}", "(B.5)")
def inverse_norm(ell: Expr) -> Expr:
    return gamma(ell + 3) ** 4 * rf(ell + 1, 4) * (2 * ell + 5) / gamma(2 * ell + 6) ** 2


@formula("b_{#1,-2}", "(B.9)")
def b_pole(ell: Expr) -> Expr:
    return -2 * gamma(2 * ell + 6) / (gamma(ell + 3) ** 2 * (ell + 1) * (ell + 4))


@formula("b_{#1,#2}", r"(B.10), for $j < \ell$.")
def b_below(ell: Expr, j: Expr) -> Expr:
    bracket = rf(ell + 2, 2) ** 2 / rf(j + 2, 2) - ((ell + 1) * (ell + 4)) ** 2 / ((j + 1) * (j + 4))
    gammas = gamma(j + 3) ** 2 * gamma(2 * ell + 6) / (gamma(ell + 3) ** 2 * gamma(2 * j + 5))
    return bracket * gammas * rf(j + 1, 4) / (rf(ell + 1, 4) * (ell - j) * (ell + j + 5))


@formula("b_{#1,#1}", "(B.11)")
def b_diagonal(ell: Expr) -> Expr:
    rest = (3 * ell**2 + 17 * ell + 23) / ((ell + 3) * (ell + 4) * (2 * ell + 5))
    return 4 * harmonic(2 * ell + 4) - 6 * harmonic(ell + 2) - 2 * rest


@formula("I_{-2,#1}", r"(B.12), the claimed $\langle a_{-2}\, a_j \rangle$.")
def pole_overlap(j: Expr) -> Expr:
    return -gamma(2 * j + 6) / (gamma(j + 3) ** 2 * rf(j + 1, 4))


def _overlap_gammas(ell: Expr, j: Expr) -> Expr:
    return gamma(2 * j + 6) * gamma(ell + 3) ** 2 / (gamma(2 * ell + 5) * gamma(j + 3) ** 2)


@formula("I^{<}_{#1,#2}", r"(B.13), for $\ell < j$.")
def overlap_above(ell: Expr, j: Expr) -> Expr:
    return _overlap_gammas(ell, j) * rf(ell + 2, 2) / (rf(j + 2, 2) * (j - ell) * (ell + j + 5))


@formula("I^{=}_{#1}", r"(B.13), for $\ell = j$.")
def overlap_diagonal(ell: Expr) -> Expr:
    rest = (ell**2 + 8 * ell + 13) / ((ell + 1) * (ell + 3) * (2 * ell + 5))
    return 2 * harmonic(2 * ell + 4) - 3 * harmonic(ell + 2) + rest


@formula("I^{>}_{#1,#2}", r"(B.13), for $\ell > j$.")
def overlap_below(ell: Expr, j: Expr) -> Expr:
    return _overlap_gammas(ell, j) / ((j + 1) * (j + 4))


@formula(r"\Phi^{\infty}_{#1}", "(B.24)")
def phi_infinity(ell: Expr) -> Expr:
    return gamma(ell + 3) ** 2 * harmonic(ell + 2) / (2 * gamma(2 * ell + 5))


@formula(r"\beta_{#1}", "(B.34)")
def beta(ell: Expr) -> Expr:
    return harmonic(2 * ell + 4) - harmonic(ell + 2) + harmonic(ell + 2, 2) / (2 * harmonic(ell + 2))


@formula("E_{#1,#2}", "The first line of (B.42).")
def psi_even_part(ell: Expr, k: Expr) -> Expr:
    ratio = rf(k - ell, ell + 3) / rf(k + 1, ell + 4)
    scale = gamma(ell + 3) ** 2 * gamma(k + 2) / (4 * gamma(2 * ell + 5))
    return scale * (ratio * (k + 7 + ell * (ell + 5)) - 1)


@formula("C^{(0)}_{#1}", "(3.21)")
def free_ope(ell: Expr) -> Expr:
    return 2 * gamma(ell + 3) ** 2 / gamma(2 * ell + 5)


@formula(r"\gamma^{(1)}_{#1}", "(3.21)")
def anomalous_dimension(ell: Expr) -> Expr:
    return 8 * harmonic(ell + 2)


@formula("C^{(1)}_{#1}", "(3.21), with the factor $S_1$ that the paper omits.")
def ope_correction(ell: Expr) -> Expr:
    first = harmonic(ell + 2)
    return free_ope(ell) * (8 * first * (first - harmonic(2 * ell + 4)) - 4 * harmonic(ell + 2, 2))
