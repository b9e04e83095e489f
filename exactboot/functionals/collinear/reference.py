"""The exact vectors by the paper's own formulas, over O(J^2) Mack coefficients or one integral per entry.

The fast routes of `b_vector` and `vectors` are tested against these. Polynomials are in z = t - 5 = iy.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial

from flint import fmpq, fmpq_poly

from exactboot.exact import rising
from exactboot.functionals.collinear.b_vector import BLOCK_SHIFT
from exactboot.functionals.collinear.constants import beta, free_ope, overlap
from exactboot.mack.coefficients import mack_matrix
from exactboot.mack.plain import Element

_Z = fmpq_poly([0, 1])


def b_vector_from_matrix(twist: Element, matrix: Sequence[Sequence[Element]]) -> list[Element]:
    """(C.15)-(C.17) over any field, given the Mack matrix of the block (twist + J + 4, J)."""
    spin = len(matrix) - 1
    entries = [twist * 0] * (spin + 2)
    moment = twist * 0 + 1  # of (C.13)
    for q, row in enumerate(matrix):
        root = twist / 2 + q - 1
        next_moment = moment * root * root / (q - spin - 4)
        for k in range(spin + 1 - q):
            # (C.15) is linear in x = (t-2)/2, and x (x)_k = (x)_{k+1} - k (x)_k.
            entries[k] = entries[k] + ((twist + 2 * q + k) * moment * 2 - next_moment * 4) * row[k]
            entries[k + 1] = entries[k + 1] - moment * row[k] * 2
        moment = next_moment
    return entries


def b_vector_by_mack(twist: fmpq, spin: int) -> list[fmpq]:
    """B[Delta,J]_k from the Mack matrix."""
    return b_vector_from_matrix(twist, mack_matrix(twist + spin + BLOCK_SHIFT, spin))


@lru_cache(maxsize=256)
def twist_two_polynomial(ell: int) -> fmpq_poly:
    """a_ell of (B.3)."""
    term = total = fmpq_poly([(2 * ell + 5) / (2 * free_ope(ell))])
    for n in range(ell):
        term = term * ((_Z + 3) / 2 + n) * fmpq((n - ell) * (ell + 5 + n), (n + 3) ** 2 * (n + 1))
        total = total + term
    return total


def inverse_norm(ell: int) -> fmpq:
    """c_ell of (B.5)."""
    return free_ope(ell) ** 2 * rising(ell + 1, 4) / (4 * (2 * ell + 5))


def sech_average(polynomial: fmpq_poly) -> fmpq:
    """The integral of a polynomial in z = iy against pi dy / (4 cosh^2(pi y/2)), by (B.41)."""
    terms = (c * (2 - 2**n) * fmpq.bernoulli(n) for n, c in enumerate(polynomial.coeffs()) if n % 2 == 0)
    return sum(terms, fmpq(0))


@lru_cache(maxsize=256)
def inner_integral(k: int) -> fmpq_poly:
    """The inner integral of (B.40) with its factor -1/(16i); the paper prints the opposite sign."""
    pochhammer = fmpq_poly([1])
    for i in range(k + 1):
        pochhammer *= (_Z + 1) / 2 + i
    primitive = ((1 - _Z**2) * (pochhammer - pochhammer(-_Z))).integral()
    return (primitive - primitive(-1)) / 16


def phi_entry(ell: int, k: int) -> fmpq:
    """[Phi_ell]_k by (B.40), for even ell.

    >>> phi_entry(0, 2)
    -59/315
    """
    return inverse_norm(ell) * sech_average(twist_two_polynomial(ell) * inner_integral(k))


def psi_entry(ell: int, k: int) -> fmpq:
    """[Psi_ell]_k by (B.42), for even ell."""
    ratio = rising(k - ell, ell + 3) / rising(k + 1, ell + 4)
    total = free_ope(ell) * factorial(k + 1) * (ratio * (k + 7 + ell * (ell + 5)) - 1) / 8
    total += beta(ell) * phi_entry(ell, k)
    return total - sum((overlap(ell, j) * phi_entry(j, k) for j in range(0, k + 1, 2)), fmpq(0))
