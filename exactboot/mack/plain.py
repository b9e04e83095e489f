"""The Mack coefficients [Q]_{q,k} by the paper's two formulas, over any field.

These routes use only + - * / between field elements and Python integers, so they run on `fmpq`, `Fraction`,
`RationalFunction` and the elements of SymPy's fraction fields. `delta` is the dimension of the block itself
and must be a field element; a, b and d may be integers. The matrix is square, with zeros where q + k > J.
"""

from math import factorial
from typing import Any, TypeVar

Element = TypeVar("Element", bound=Any)


def rising(x: Element, n: int) -> Element:
    """The Pochhammer symbol (x)_n, in the ring of x."""
    product = x * 0 + 1
    for i in range(n):
        product = product * (x + i)
    return product  # type: ignore[no-any-return]


def recursion_terms(delta: Element, spin: int, q: int, k: int, a: Any, b: Any, d: Any) -> tuple[Element, ...]:
    """The four terms of (C.8): pivot Q[q,k] = right Q[q,k+1] + diagonal Q[q-1,k+1] + up Q[q-1,k]."""
    zero = delta * 0
    half_twist = (delta - spin) / 2
    pivot = (delta - spin + 1 - d + q) * (2 * q + k - spin) - (zero + d + spin + k - 2) * (spin - k - q)
    right = (half_twist + a + q + k) * (half_twist + b + q + k) * (k + 1)
    diagonal = ((zero - d) / 2 - a - b + spin - 2 * k - q + 1) * (k + 1)
    return pivot, right, diagonal, zero - 2 * (spin + 1 - q - k)


def recursion_matrix(delta: Element, spin: int, a: Any = 0, b: Any = 0, d: Any = 4) -> list[list[Element]]:
    """[Q]_{q,k} by the recursion (C.8), seeded with [Q]_{0,J} = (-1)^(J+1).

    Raises ZeroDivisionError at a spurious pole, which a symbolic `delta` never meets.

    >>> from flint import fmpq
    >>> recursion_matrix(fmpq(8), 2)
    [[-18/7, 4, -1], [10/7, -1, 0], [-13/70, 0, 0]]
    """
    zero = delta * 0
    matrix = [[zero] * (spin + 2) for _ in range(spin + 1)]
    matrix[0][spin] = zero + (-1) ** (spin + 1)
    for q, row in enumerate(matrix):
        for k in range(spin - max(q, 1), -1, -1):
            pivot, right, diagonal, up = recursion_terms(delta, spin, q, k, a, b, d)
            total = right * row[k + 1]
            if q > 0:
                total = total + diagonal * matrix[q - 1][k + 1] + up * matrix[q - 1][k]
            row[k] = total / pivot
    return [row[:-1] for row in matrix]


def closed_form_entry(delta: Element, spin: int, q: int, k: int, a: Any = 0, b: Any = 0, d: Any = 4) -> Element:
    """[Q]_{q,k} by the finite sum (C.11), whose printed overall sign is reversed here.

    It has no spurious poles. It raises ZeroDivisionError where a term is singular: at and below the
    unitarity bound, and for d = 2 at q = J.

    >>> from flint import fmpq
    >>> closed_form_entry(fmpq(12), 4, 2, 1)
    165/26
    """
    total = delta * 0
    n = spin - k - q
    if n < 0:
        return total  # type: ignore[no-any-return]
    low, high, half_d = (delta - spin) / 2, (delta + spin) / 2, (total + d) / 2
    for p in range(q + 1):
        r = q - p
        term = rising(low + a + k + r, n) * rising(low - half_d + 1 - b, r) * rising(low - half_d + 1 + a, r)
        term = term * rising(high - b - p, p) * rising(high + a - p, p)
        term = term / (rising(delta - spin + 2 - d, r) * rising(delta + k + r - 1, n + p))
        multinomial = factorial(spin) // (factorial(n) * factorial(k) * factorial(p) * factorial(r))
        total = total + term * ((-1) ** (k + p + 1) * multinomial)
    return total * rising(low + b + k + q, n) / rising(half_d + spin - q - 1, q)  # type: ignore[no-any-return]
