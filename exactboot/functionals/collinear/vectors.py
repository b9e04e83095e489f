"""The exact vectors [Phi_l]_k, [Phi_{l,l'}]_k and [Psi_l]_k, all k at once, for even l.

Each costs O(size) rational operations and one product of power series. docs/methods/exact-vectors.md derives
the steps; `reference` has the paper's entry-by-entry formulas. With x = (t-4)/2, a combination
sum_j w_j [Phi_j]_k is fixed by its moments, sum_j w_j times the coefficient of a_j in (x+1)_m.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from math import factorial

from flint import fmpq, fmpq_poly

from exactboot.exact import rising
from exactboot.functionals.collinear.constants import beta, free_ope, overlap, phi_ratio


@lru_cache(maxsize=32)
def phi_vector(ell: int, size: int) -> tuple[fmpq, ...]:
    """[Phi_ell]_k of (B.40) for k < size, with the sign of Table 4. Alone it is not a sum rule.

    >>> phi_vector(0, 3)
    (-1/30, -1/15, -59/315)
    """
    return _from_moments(_phi_moments(ell, size))


@lru_cache(maxsize=32)
def phi_pair_vector(ell1: int, ell2: int, size: int) -> tuple[fmpq, ...]:
    """[Phi_{ell1,ell2}]_k of (B.39) for k < size."""
    ratio = phi_ratio(ell1, ell2)
    pairs = zip(_phi_moments(ell1, size), _phi_moments(ell2, size), strict=True)
    return _from_moments([first - ratio * second for first, second in pairs])


@lru_cache(maxsize=32)
def psi_vector(ell: int, size: int) -> tuple[fmpq, ...]:
    """[Psi_ell]_k of (B.42) for k < size.

    >>> psi_vector(0, 3)
    (-103/1800, -73/900, -5996/33075)
    """
    diagonal = beta(ell) - overlap(ell, ell)
    pairs = zip(_phi_moments(ell, size), _off_diagonal_moments(ell, size), strict=True)
    odd_part = _from_moments([diagonal * own - others for own, others in pairs])
    return tuple(odd + even for odd, even in zip(odd_part, _psi_even_part(ell, size), strict=True))


def _psi_even_part(ell: int, size: int) -> Iterator[fmpq]:
    """The first line of (B.42)."""
    scale = free_ope(ell) / 8
    ratio = fmpq(0)  # (k - ell)_{ell+3} / (k+1)_{ell+4}
    for k in range(size):
        scale *= k + 1
        if k == ell + 1:
            ratio = rising(1, ell + 3) / rising(ell + 2, ell + 4)
        elif k > ell:
            ratio *= fmpq(k * (k + 2), (k - ell - 1) * (k + ell + 4))
        yield scale * (ratio * (k + 7 + ell * (ell + 5)) - 1)


def _weights(j: int, size: int) -> list[fmpq]:
    """(m+2)!^2 / (2 (m-j)! (m+j+5)!) for m < size; zero for m < j."""
    weights = [fmpq(0)] * size
    if j < size:
        weights[j] = fmpq(factorial(j + 2) ** 2, 2 * factorial(2 * j + 5))
    for m in range(j + 1, size):
        weights[m] = weights[m - 1] * fmpq((m + 2) ** 2, (m - j) * (m + j + 5))
    return weights


def _phi_moments(ell: int, size: int) -> list[fmpq]:
    """The coefficient of a_ell in (x+1)_m / m!."""
    scale = free_ope(ell) * rising(ell + 1, 4)
    return [scale * weight for weight in _weights(ell, size)]


def _off_diagonal_moments(ell: int, size: int) -> Iterator[fmpq]:
    """The moments of w_j = I_{ell,j}, summed over even j other than ell; both sums telescope."""

    def tails(j: int) -> list[fmpq]:
        """The sum of (2i+5) times the weight of i, over even i >= j."""
        return [w * fmpq((m + j + 4) * (m + j + 5), 2 * (m + 2)) for m, w in enumerate(_weights(j, size))]

    resolvent = previous_head = fmpq(0)
    scale = free_ope(ell)
    for m, (whole, from_ell, tail) in enumerate(zip(tails(0), tails(ell), tails(ell + 2), strict=True)):
        head = whole - from_ell
        lower = (m + 2) * ((m + 3) * head - (m + 2) * previous_head)
        previous_head = head
        if m > ell:
            resolvent = ((m + 2) ** 2 * resolvent + tail) / ((m - ell) * (m + ell + 5))
        yield scale * (lower + (ell + 2) * (ell + 3) * (tail + (ell + 1) * (ell + 4) * resolvent))


def _from_moments(moments: list[fmpq]) -> tuple[fmpq, ...]:
    """sum_j w_j [Phi_j]_k from the moments of w.

    A linear form L on polynomials is held as the list L((x)_n)/n!. The moments give L(x (1-x)^2 f); undo
    the three factors, compose with integration from 0, and multiply by x (1-x) again.
    """
    size = len(moments)
    form = [fmpq(0)] + [moment / (m + 1) for m, moment in enumerate(moments)]
    for _ in range(2):  # (1-x) (x)_n = (n+1) (x)_n - (x)_{n+1}
        form = list(accumulate((-entry / (n + 1) for n, entry in enumerate(form)), initial=fmpq(0)))
    # x (x)_n = (x)_{n+1} - n (x)_n. This list starts from n = 1: its series is divided by its variable w.
    form = [total / (n + 1) for n, total in enumerate(accumulate(form))]

    # The (x)_n/n! generate (1-w)^-x, so integrating over x divides the series by -log(1-w).
    series = fmpq_poly(form).mul_low(_gregory_series(size + 3), size + 3)
    top, bottom = series.numer(), series.denom()
    times_x = [(n + 1) * top[n + 1] - n * top[n] for n in range(size + 2)]
    entries, scale = [], fmpq(1, bottom)
    for n in range(1, size + 1):
        scale *= n
        entries.append(scale * ((n + 1) * (times_x[n] - times_x[n + 1])))
    return tuple(entries)


@lru_cache(maxsize=8)
def _gregory_series(length: int) -> fmpq_poly:
    """-w / log(1-w) to `length` terms, by Newton's iteration."""
    if length == 1:
        return fmpq_poly([1])
    known = (length + 1) // 2
    rough = _gregory_series(known)
    logarithm = fmpq_poly([1] * length).integral().right_shift(1)
    error = logarithm.mul_low(rough, length).right_shift(known)
    return rough - rough.mul_low(error, length - known).left_shift(known)
