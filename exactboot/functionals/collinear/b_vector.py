"""The vector B[Delta,J]_k of (C.17), k = 0..J+1, from which every collinear functional is a dot product.

Delta = twist + J labels the N=4 superprimary; its block has dimension Delta + 4.
"""

from math import lcm
from typing import Any

from flint import fmpq, fmpz

from exactboot.mack.plain import Element
from exactboot.mack.prefactors import GammaProduct, k_tilde

EXTERNALS = (4, 4, 4, 4)
BLOCK_SHIFT = 4


def b_prefactor(spin: int) -> GammaProduct:
    """K-tilde of (C.17) as a function of the block's dimension, twist + J + `BLOCK_SHIFT`."""
    return k_tilde(spin, EXTERNALS)


def casimirs(twist: Element, spin: Any) -> tuple[Element, Element]:
    """X = x(x-1) and Y = y(y-1), with x = twist/2 + 1 and y = x + J + 1."""
    half = twist / 2
    return half * (half + 1), (half + spin + 1) * (half + spin + 2)


def recurrence_terms(n: Any, big_x: Element, big_y: Element) -> tuple[Any, ...]:
    """(carry, source, pivot, same, above, mixed), polynomials in n, X and Y, of the downward recurrence

        (n+4) e_n     = carry e_{n+1} + source a_n
        pivot a_{n-1} = same a_n + above a_{n+1} + mixed e_n
        B_n           = e_n - 2 a_{n-1}

    It starts from a_J = (-1)^(J+1), a_{J+1} = e_{J+1} = 0 and B_{J+1} = -2 a_J.
    """
    total, gap, carry = big_x + big_y, big_y - big_x, (n + 1) * (n + 3)
    pivot = (gap * gap - (total * 2 + 1 - n * n) * (n * n)) * (n + 4)
    cubic = n * (n + 1) * (((2 * n + 13) * n + 21) * n + 3)
    same = ((big_x * big_y * 2 + total * (n * n + 5 * n + 3)) * (2 * n + 5) - cubic) * -n
    mixed = (total + 3 * (n + 1)) * (n * (n + 4))
    return carry, (total + n) * 2, pivot, same, -n * carry * carry * carry, mixed


def b_vector_in_field(twist: Element, spin: int) -> list[Element]:
    """B[Delta,J]_k in O(J) operations of the field of `twist`: balls, `RationalFunction`, SymPy's fields.

    The pivots vanish only at twist <= -2.
    """
    big_x, big_y = casimirs(twist, spin)
    e = previous = twist * 0
    a = e + (-1) ** (spin + 1)
    entries = [a * -2]
    for n in range(spin, -1, -1):
        carry, source, pivot, same, above, mixed = recurrence_terms(n, big_x, big_y)
        e = (e * carry + source * a) / (n + 4)
        a, previous = (same * a + previous * above + mixed * e) / pivot, a
        entries.append(e - a * 2)
    return entries[::-1]


def b_vector(twist: fmpq | int, spin: int) -> list[fmpq]:
    """The exact B[Delta,J]_k at a rational twist > -2: the same recurrence over one common denominator.

    >>> b_vector(2, 0)
    [-4, 2]
    """
    big_x, big_y = casimirs(fmpq(twist), spin)
    e, a, previous, denominator = fmpz(0), fmpz((-1) ** (spin + 1)), fmpz(0), fmpz(1)
    entries = [fmpq(-2 * a)]
    for n in range(spin, -1, -1):
        carry, source, pivot, same, above, mixed = recurrence_terms(n, big_x, big_y)
        # One step as a matrix acting on (e, a, previous), so that only its small entries need clearing.
        from_e, from_a, mixed = fmpq(carry, n + 4), source / (n + 4), mixed / pivot
        step = from_e, from_a, mixed * from_e, mixed * from_a + same / pivot, above / pivot
        unit = lcm(*(int(entry.q) for entry in step))
        ee, ea, ae, aa, ap = ((entry * unit).p for entry in step)
        e, a, previous = ee * e + ea * a, ae * e + aa * a + ap * previous, a * unit
        denominator *= unit
        entries.append(fmpq(e - 2 * a, denominator))
    return entries[::-1]
