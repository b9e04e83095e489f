"""The corner: eta <= 3 xi, out to infinite twist.

With l = log(eta/xi) and w^2 = 1/(xi eta l^2), it lies in l <= 9/8 and w <= 17/(16 (split + 1)), because
y - x = 2 sinh(l/2)/(wl). There u^k rho^b = (wl)^(2k) exp((k - 2b) l). The denominators leave the minorant a zero of
high order at l = 0, which is found exactly and divided out.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise, product
from math import exp, factorial, inf, sinh, sqrt
from operator import mul
from typing import Any, NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from exactboot.bounds.prover import bernstein
from exactboot.bounds.prover.bernstein import SIZE, Panel
from exactboot.bounds.prover.minorant import Minorants

_END = fmpq(9, 8)
_PANELS = 4


class _Block(NamedTuple):
    """The coefficients of w^(2k) l^(2k+j) times cosh(rate l) if `first` is 0, and times sinh(rate l) if it is 1.

    The table has a row for each (k, j) in `powers`, and a column for each of `rates`.
    """

    powers: list[tuple[int, int]]
    rates: range
    first: int
    table: fmpz_mat

    def spread(self, coefficients: list[Any]) -> list[Any]:
        """Those of every other power of l, with the zeros between."""
        every = [0] * (2 * len(coefficients))
        every[self.first :: 2] = coefficients
        return every


def corner_panels(minorants: Minorants, split: int) -> Iterator[Panel]:
    """The states with eta <= 3 xi and y - x > split."""
    least = min((k for k, *_ in minorants.wide), default=minorants.cut - 1)
    count, reach = minorants.cut - least, fmpq(17, 16 * split + 16) ** 2

    def rate(k: int, b: int) -> int:  # a factor exp(expected_zero l) keeps the Taylor series short
        return minorants.expected_zero + k - least - 2 * b

    values = fmpq_poly([term[-1] for term in minorants.wide])  # puts them over one denominator
    rows = defaultdict[tuple[int, int], dict[int, fmpz]](dict)
    for (k, b, j, _, _), value in zip(minorants.wide, values.numer().coeffs(), strict=True):
        rows[k - least, j][rate(k, b)] = value
    fastest = max((abs(one) for row in rows.values() for one in row), default=0)
    blocks = list(_blocks(rows, fastest))

    zero = _order_of_zero(blocks, count)
    length = max(7 * minorants.expected_zero // 2 + 12, 3 * fastest // 2 + 2, zero + 2)
    series = [arb_poly([])] * count
    for block in blocks:
        balls = arb_mat(block.table) * _hyperbolic(block.rates, block.first, length, ctx.prec)
        for (k, j), row in zip(block.powers, balls.tolist(), strict=True):
            series[k] += arb_poly(block.spread(row)).left_shift(2 * k + j)
    series = [one.right_shift(zero) * (1 / arb(values.denom())) for one in series]

    width = max(1, *map(len, series))
    in_w, in_l = bernstein.monomials(count, fmpq(0), reach).transpose(), bernstein.centred_monomials(width)
    for low, high in pairwise(_END * k / _PANELS for k in range(_PANELS + 1)):
        panel = arb_poly([(low + high) / 2, (high - low) / 2])
        coefficients = bernstein.rows_of((one(panel) for one in series), width)
        doubt = arb(0)
        for (b, a), size in minorants.doubt.items():
            growth = max(rate(minorants.cut, b) * end for end in (low, high))
            doubt += size * arb(growth).exp() * high ** (2 * count + a - zero)
        model = in_w * (coefficients * in_l) - arb_mat([[doubt * reach**count] * SIZE] * SIZE)
        yield Panel(model, partial(_state, float(reach), float(low), float(high)))


def _blocks(rows: dict[tuple[int, int], dict[int, fmpz]], fastest: int) -> Iterator[_Block]:
    """The rates of a row share their parity, and opposite rates their powers. So four small tables hold all."""
    for parity, first in product((0, 1), repeat=2):
        powers = [key for key, row in rows.items() if next(iter(row)) % 2 == parity]
        rates = range(parity, fastest + 1, 2)
        table = fmpz_mat(len(powers), len(rates))
        for index, key in enumerate(powers):
            for rate, value in rows[key].items():
                table[index, abs(rate) // 2] += -value if first and rate < 0 else value
        if powers:
            yield _Block(powers, rates, first, table)


def _order_of_zero(blocks: Sequence[_Block], count: int) -> int:
    """At l = 0, exactly. The doubt holds l^(2 count), so it is taken no higher."""
    end = 2 * count
    sums = [fmpz_poly([])] * count
    for block in blocks:
        integers = block.table * _powers(block.rates, block.first, end)
        for (k, j), row in zip(block.powers, integers.tolist(), strict=True):
            sums[k] += fmpz_poly(block.spread(row)).left_shift(2 * k + j)
    return next((i for i in range(end) if any(one[i] for one in sums)), end)


@lru_cache(maxsize=8)
def _powers(rates: range, first: int, end: int) -> fmpz_mat:
    """end! times Taylor's coefficients of cosh(rate l) or sinh(rate l), below l^end."""
    weights = {i: fmpz(factorial(end) // factorial(i)) for i in range(first, end, 2)}
    return fmpz_mat([[fmpz(rate) ** i * weight for i, weight in weights.items()] for rate in rates])


@lru_cache(maxsize=8)
def _hyperbolic(rates: range, first: int, length: int, bits: int) -> arb_mat:
    """The same as balls, without the factor. The last holds the rest, whose terms fall by 3/4 or faster.

    `bits` is the ambient precision.
    """
    squares = [arb(rate * rate) for rate in rates]
    powers, columns = [arb(rate**first) for rate in rates], []
    for i in range(first, length, 2):
        factor = (arb(0, 4) if i + 2 >= length else 1) / arb.fac_ui(i)
        columns.append(list(map(factor.__mul__, powers)))
        powers = list(map(mul, powers, squares))
    return arb_mat(columns).transpose()


def _state(reach: float, low: float, high: float, p: float, q: float) -> tuple[float, float]:
    w, log = sqrt(reach * p), low + (high - low) * q
    spin = (2 * sinh(log / 2) / log if log else 1) / w - 1 if w else inf
    return spin, 2 / (w * log * exp(log / 2)) - 1 if w * log else inf
