"""The Mack polynomials Q^m of (C.6) from their coefficient matrix, over any field."""

from collections.abc import Sequence
from typing import Any

from exactboot.mack.plain import Element


def pochhammer_coefficients(matrix: Sequence[Sequence[Element]], m: int) -> list[Element]:
    """The coefficients of (-t'/2)_k in Q^m(t'): the sum over q of (-m)_q [Q]_{q,k}."""
    totals, weight = list(matrix[0]), 1
    for q, row in enumerate(matrix[1 : m + 1]):
        weight *= q - m
        totals = [total + entry * weight for total, entry in zip(totals, row, strict=True)]
    return totals


def mack_polynomial(matrix: Sequence[Sequence[Element]], m: int, shift: Any = 0) -> list[Element]:
    """The coefficients of t^0, ..., t^J in Q^m(t - shift); the residue has shift = Delta_2 + Delta_3.

    >>> from exactboot.mack.coefficients import mack_matrix
    >>> mack_polynomial(mack_matrix(8, 2), 0)
    [-18/7, -3/2, -1/4]
    """
    in_pochhammers = pochhammer_coefficients(matrix, m)
    polynomial = in_pochhammers[-1:]
    zero = polynomial[0] * 0
    for k in range(len(in_pochhammers) - 2, -1, -1):  # Horner's rule: times (2k + shift - t)/2
        pairs = zip([*polynomial, zero], [zero, *polynomial], strict=True)
        polynomial = [(same * (shift + 2 * k) - lower) / 2 for same, lower in pairs]
        polynomial[0] = polynomial[0] + in_pochhammers[k]
    return polynomial
