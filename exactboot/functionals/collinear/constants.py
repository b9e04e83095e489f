"""The rational constants of the projection functionals (appendix B). All spins are even."""

from flint import fmpq, fmpz

from exactboot.exact import harmonic


def free_ope(ell: int) -> fmpq:
    """C^(0)_ell = 2 Gamma(ell+3)^2 / Gamma(2 ell+5), the twist-two OPE coefficient at g = 0 (3.21)."""
    return fmpq(2, fmpz.bin_uiui(2 * ell + 4, ell + 2))


def phi_infinity(ell: int) -> fmpq:
    """The limit Phi_ell^infinity of the kernel, (B.24)."""
    return free_ope(ell) * harmonic(ell + 2) / 4


def phi_ratio(ell1: int, ell2: int) -> fmpq:
    """r in Phi_{ell1,ell2} = Phi_ell1 - r Phi_ell2, (B.25)."""
    return phi_infinity(ell1) / phi_infinity(ell2)


def beta(ell: int) -> fmpq:
    """The slope beta_ell of Psi_ell at twist two, (B.34).

    >>> [beta(ell) for ell in (0, 2, 4)]
    [1, 41/42, 158/165]
    """
    return harmonic(2 * ell + 4) - harmonic(ell + 2) + harmonic(ell + 2, 2) / (2 * harmonic(ell + 2))


def overlap(ell: int, j: int) -> fmpq:
    """I_{ell,j} of (B.13)."""
    if j == ell:
        rational_part = fmpq(ell * ell + 8 * ell + 13, (ell + 1) * (ell + 3) * (2 * ell + 5))
        return 2 * harmonic(2 * ell + 4) - 3 * harmonic(ell + 2) + rational_part
    gammas = (2 * j + 5) * free_ope(ell) / free_ope(j)
    if j < ell:
        return gammas / ((j + 1) * (j + 4))
    return gammas * fmpq((ell + 2) * (ell + 3), (j + 2) * (j + 3) * (j - ell) * (j + ell + 5))
