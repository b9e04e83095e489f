"""The slope b_l of B-hat_t at twist two, and its integrals. See docs/methods/proofs-projectors.md."""

import sympy as sp
from flint import fmpq
from sympy import Expr, gamma, harmonic, rf

from exactboot.functionals.collinear import constants, reference
from exactboot.mack import plain
from exactboot.proofs import formulas, hahn
from exactboot.proofs.derivation import Derivation, Statement
from exactboot.proofs.engine import Engine, Z, average, dot
from exactboot.proofs.formulas import alpha, inverse_norm, k_tilde
from exactboot.proofs.hahn import hahn_term, pole_moment
from exactboot.proofs.named import explicit, formula, symbol

ell, j, n, k, s, H = map(symbol, ("ell", "j", "n", "k", "s", "H"))


@formula("N_{#1}(#2)", r"The factor of $p_\ell$ in $-\tilde K Q^0/2$, with $H = \tau/2 + 2$.")
def normalisation(ell: Expr, H: Expr) -> Expr:
    return k_tilde(H - 1, ell) / (2 * hahn_term(ell, ell, H))


@formula(r"\nu_{#1}", r"The claimed derivative of $\log N_\ell$ in the twist.")
def growth(ell: Expr) -> Expr:
    return harmonic(2 * ell + 5) - harmonic(ell + 2) - sp.Rational(3, 2)


@formula(r"\lambda_{#1}(#2)", "The eigenvalue.")
def eigenvalue(n: Expr, H: Expr) -> Expr:
    return n * (n + 2 * H - 1)


@formula("p_{#1}(2)", "The claimed value at $s = 1$ and at $s = 2$.")
def edge_value(ell: Expr) -> Expr:
    return 4 / ((ell + 1) * (ell + 4))


@formula("w(#1)", "The weight.")
def weight(s: Expr) -> Expr:
    return gamma(s) ** 2 * gamma(3 - s) ** 2


def _log_derivative(expression: Expr) -> Expr:
    """d/dH of the logarithm, at H = 3, factor by factor."""
    factors = sp.Mul.make_args(explicit(expression).rewrite(gamma, piecewise=False))
    return sp.Add(*(factor.diff(H) / factor for factor in factors)).subs(H, 3)


def _derive_expansion(proof: Derivation) -> None:
    proof.notation(hahn.NOTATION)
    proof.argue(
        r"In (C.15) every row $q \ge 1$ has a factor $(\tau-2)^2$. So, up to that order, "
        r"$\hat B_t = \tilde K Q^0(s) ((\tau-2)/(s-2) - 1)$."
    )
    pivot, right, *_ = plain.recursion_terms(2 * H + n, n, 0, k, 0, 0, 4)
    proof.identity(
        r"The first row of the engine's recursion makes $Q^0$ a multiple of $p_n(s;H) = \sum_k u_{n,k}(H) (s)_k$.",
        pivot * hahn_term(n, k, H),
        right * hahn_term(n, k + 1, H),
    )
    proof.identity("At twist two this gives (B.3).", normalisation(ell, 3), alpha(ell))
    proof.identity("The derivative of the factor.", _log_derivative(normalisation(ell, H)) / 2, growth(ell))
    proof.identity(
        r"Let $L f = s^2 (f(s+1) - f(s)) + (H-s)^2 (f(s-1) - f(s))$. It is triangular on the $(s)_k$.",
        s**2 * (rf(s + 1, k) - rf(s, k)) + (H - s) ** 2 * (rf(s - 1, k) - rf(s, k)),
        eigenvalue(k, H) * rf(s, k) - k * (H + k - 1) ** 2 * rf(s, k - 1),
    )
    proof.identity(
        r"So $L p_n = \lambda_n p_n$.",
        (eigenvalue(k, H) - eigenvalue(n, H)) * hahn_term(n, k, H),
        (k + 1) * (H + k) ** 2 * hahn_term(n, k + 1, H),
    )
    proof.argue(
        r"$L$ commutes with $s \to H - s$ and has distinct eigenvalues, so $p_\ell$ is even in $s - H/2$. So is "
        r"$\dot p_\ell$, its derivative in $H$ at fixed $s - H/2$. Hence "
        r"$b_\ell = \alpha_\ell (\nu_\ell p_\ell - p_\ell/(s-2) - p_\ell'/4 + \dot p_\ell/2)$."
    )
    g = ((s - 1) * (s - 2)) ** 2
    proof.identity("Its odd part is (B.6), because:", 1 / (s - 2) + 1 / (s - 1), g.diff(s) / (2 * g))
    proof.identity(
        r"$L p_\ell = \lambda_\ell p_\ell$ at $s = 1$, with $p_\ell(0) = 1$ and $p_\ell(2) = p_\ell(1)$.",
        4 * (1 - edge_value(ell)),
        eigenvalue(ell, 3) * edge_value(ell),
    )
    proof.identity(
        "The pole of its even part is (B.9); the rest is an even polynomial, as in (B.7).",
        -2 * alpha(ell) * edge_value(ell),
        formulas.b_pole(ell),
    )


def _run_expansion(proof: Derivation, engine: Engine) -> None:
    def odd_relation(spin: int) -> bool:
        (a, b), g = engine.a_and_b(spin), (Z * Z - 1) ** 2
        return (Z * Z - 1) * ((Z + 1) * b + (Z - 1) * b(-Z)) == -(a * g).derivative()

    proof.cases(
        r"The engine's $\hat B_t/2$ has the value (B.3) at twist two, and its slope obeys (B.6).",
        lambda spin: engine.a_and_b(spin)[0] == reference.twist_two_polynomial(spin) and odd_relation(spin),
        engine.spins,
    )


def _derive_overlaps(proof: Derivation) -> None:
    proof.notation(hahn.NOTATION)
    proof.argue(
        r"By the form of $b_j$, $I_{\ell,j} = c_\ell \alpha_\ell \alpha_j \langle p_\ell (\nu_j p_j - p_j/(s-2) + "
        r"\dot p_j/2) \rangle$. By orthogonality, $\langle p_\ell p_j/(s-2) \rangle = p_j(2) q_\ell$ for "
        r"$j \le \ell$."
    )
    scale = inverse_norm(ell) * alpha(ell) * alpha(j)
    proof.identity(
        r"For $\ell > j$ only the pole contributes.",
        -scale * edge_value(j) * pole_moment(ell),
        formulas.overlap_below(ell, j),
    )
    pole = scale.subs(j, ell) * edge_value(ell) * pole_moment(ell)
    proof.identity(
        r"For $\ell = j$, $\dot p_j$ contributes the logarithmic derivative of its leading coefficient.",
        growth(ell) - pole + _log_derivative(hahn_term(ell, ell, H)) / 2,
        formulas.overlap_diagonal(ell),
    )
    proof.argue(
        r"For $\ell < j$, differentiate $L p_j = \lambda_j p_j$: $(\lambda_j - \lambda_\ell) \langle p_\ell "
        r"\dot p_j \rangle = \langle p_\ell \dot L p_j \rangle$, where $\dot L f = s f(s+1) + (3-s) f(s-1) - 3f$. "
        r"Shifting the contour by $\pm 1$ crosses no pole, and moves $\dot L$ onto $p_\ell$."
    )
    proof.identity("The shifted weight.", (s - 1) * weight(s - 1), (3 - s) ** 2 / (s - 1) * weight(s))
    proof.identity(
        r"What acts on $p_j$ is $4/(s-1) - 4/(s-2)$, which gives $-8 q_j$, plus a polynomial of degree below $j$.",
        scale * pole_moment(j) * (4 / (eigenvalue(ell, 3) - eigenvalue(j, 3)) - edge_value(ell)),
        formulas.overlap_above(ell, j),
    )
    proof.results.update(
        above=formulas.overlap_above.as_lambda(),
        diagonal=formulas.overlap_diagonal.as_lambda(),
        below=formulas.overlap_below.as_lambda(),
    )


def _run_overlaps(proof: Derivation, engine: Engine) -> None:
    def claimed(i: int, spin: int) -> fmpq:
        if i == spin:
            return formulas.overlap_diagonal.at(i)
        return (formulas.overlap_above if i < spin else formulas.overlap_below).at(i, spin)

    def agree(i: int, spin: int) -> bool:
        integral = average(engine.a_and_b(i)[0] * engine.a_and_b(spin)[1], Z - 1)
        return reference.inverse_norm(i) * integral == claimed(i, spin) == constants.overlap(i, spin)

    proof.cases("The integral, by (B.41), is (B.13) and is the engine's constant.", agree, engine.pairs())


def _derive_even_part(proof: Derivation) -> None:
    proof.argue(r"Integrate (B.7) against $c_j a_j$, and use (B.4), (B.12) and (B.13).")
    pole = formulas.b_pole(ell) * inverse_norm(j) * formulas.pole_overlap(j)
    proof.identity(r"For $j < \ell$.", 2 * formulas.overlap_above(j, ell) - pole, formulas.b_below(ell, j))
    proof.identity(r"For $j = \ell$.", 2 * formulas.overlap_diagonal(ell) - pole.subs(j, ell), formulas.b_diagonal(ell))
    proof.results.update(
        pole=formulas.b_pole.as_lambda(), below=formulas.b_below.as_lambda(), diagonal=formulas.b_diagonal.as_lambda()
    )


def _run_even_part(proof: Derivation, engine: Engine) -> None:
    def even_relation(spin: int) -> bool:
        b = engine.a_and_b(spin)[1]
        weights = [*(formulas.b_below.at(spin, i) for i in range(0, spin, 2)), formulas.b_diagonal.at(spin)]
        polynomial = dot(weights, (engine.a_and_b(i)[0] for i in range(0, spin + 1, 2)))
        return (Z + 1) * b - (Z - 1) * b(-Z) == 2 * formulas.b_pole.at(spin) + (Z * Z - 1) * polynomial

    proof.cases(r"The slope of the engine's $\hat B_t/2$ obeys (B.7).", even_relation, engine.spins)


B_ODD = Statement(
    "b-odd",
    r"Near twist two $\hat B_t/2$ is $a_\ell + (\tau-2) b_\ell$, with the $a_\ell$ of (B.3), and the odd part of "
    r"$b_\ell$ is (B.6).",
    hahn.EVERY_SPIN,
    "the difference equation of the leading Mack polynomial",
    hahn.SPIN_CASES,
    _derive_expansion,
    _run_expansion,
    uses=("b-recurrence",),
)
OVERLAPS = Statement(
    "overlaps",
    r"The integrals $I_{\ell,j}$ of $a_\ell$ against $b_j$ are (B.13).",
    r"every even $\ell$ and $j$",
    "the difference equation, differentiated in the twist",
    r"even $\ell, j \le MAX_SPIN$",
    _derive_overlaps,
    _run_overlaps,
    uses=("orthogonality", "b-odd"),
)
B_EVEN = Statement(
    "b-even",
    r"The even part of $b_\ell$ is (B.7), with the coefficients (B.9) to (B.11).",
    hahn.EVERY_SPIN,
    "projection on the orthogonal polynomials",
    hahn.SPIN_CASES,
    _derive_even_part,
    _run_even_part,
    uses=("b-odd", "overlaps"),
)
