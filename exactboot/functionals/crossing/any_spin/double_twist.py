"""Blocks as a sum over the double-twist operators of the crossed channel.

Each term is the residue at a double pole, taken as the sum of its values at two tiny shifts of the orders.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from flint import acb, arb, arb_mat

from exactboot.exact import precision
from exactboot.functionals.crossing.any_spin.legendre import Legendre
from exactboot.functionals.crossing.any_spin.points import Block
from exactboot.functionals.crossing.any_spin.saddle_sizes import exponent, power, result_size
from exactboot.functionals.crossing.any_spin.wilson_recurrence import BETA, from_high_orders, in_argument
from exactboot.functionals.floats import bits_of
from exactboot.functionals.grids import SpinGrid
from exactboot.functionals.wilson import run_steps, step_in_m

_FIRST = 3
"""The lowest order of a double twist."""


@lru_cache(maxsize=512)
def _legendre(block: Block, shift_bits: int, sign: int, size: int, bits: int) -> tuple[list[acb], list[acb]]:
    """The conjugates of q_n = (2n - 1) Q_{n-1}(a), and q_m times the constants, for orders from 3 + shift."""
    with precision(bits):
        shift, a = sign * arb(2) ** -shift_bits, block.argument(2 * shift_bits)
        _, descent = Legendre(a).ladder(acb(2 + size + shift), size, 1)
        scale = 32 * block.coefficient * shift * shift.tan_pi() / (arb.pi() ** 3 * a.imag)
        waves = [(q * (2 * shift + (2 * m - 1))).mid() for m, q in enumerate(reversed(descent), _FIRST)]
        return [q.conjugate() for q in waves], [(q * scale).mid() for q in waves]


@lru_cache(maxsize=16)
def _steps(shift_bits: int, sign: int, size: int, bits: int) -> list[tuple[arb, arb, arb]]:
    """The steps up from each order m, from -3 + shift on. They also take g_{1-m} to g_{-m}."""
    with precision(bits):
        shift = sign * arb(2) ** -shift_bits
        return [step_in_m(i + shift, BETA, up=True) for i in range(-3, size + _FIRST)]


def _alternate_sums(terms: list[acb]) -> list[acb]:
    """Entry i is terms[i] + terms[i - 2] + terms[i - 4] + ..."""
    sums = list(terms)
    sums[::2], sums[1::2] = accumulate(terms[::2]), accumulate(terms[1::2])
    return sums


class _Cutoffs(NamedTuple):
    """How many orders n and m matter in a sum of g_{1-n} g_m, and the size of its largest term."""

    growing: int
    falling: int
    largest: float


def _term_size(n: float, m: float, growing: float, falling: float, eta: float) -> float:
    """log |q_n q_m g_{1-n}(growing + 1/2) g_m(falling + 1/2)| relative to F."""
    wilson = exponent(n, growing) + power(n, growing) - exponent(m, falling) + power(m, falling)
    weight = 0.5 * math.log(n * m) - eta * (n + m)
    return wilson + weight - result_size(min(growing, falling), max(growing, falling), eta)


def _cutoffs(growing: float, falling: float, eta: float, nats: float) -> _Cutoffs:
    peak = max(_FIRST, (growing + 4) / math.sinh(eta / 2))
    largest, last_n, size = 0.0, 2, 0
    while True:
        size += 4
        m = size + _FIRST
        diagonal = _term_size(m, m, growing, falling, eta)
        largest = max(largest, diagonal)
        if diagonal > -nats:
            last_n = size + 4
        elif _term_size(min(m, peak), m, growing, falling, eta) < -nats:
            return _Cutoffs(min(last_n + 2, size), size, largest)


def _rounded(size: float) -> int:
    """Sizes are rounded up so that neighbouring x share the memoised sequences."""
    return 64 * math.ceil(size / 64)


def _padded(values: list[arb], size: int) -> list[arb]:
    return values[:size] + [arb(0)] * (size - len(values))


def tabulate_double_twists(
    sums: Sequence[Sequence[Block]], grid: SpinGrid, least_eta: float, nats: float
) -> list[arb_mat]:
    """F of each sum of blocks, all of which have eta >= least_eta."""
    rows = [_Climbing(sums, x, grid.spins, least_eta, nats).table().tolist() for x in grid.xs]
    return [arb_mat([row[i] for row in rows]) for i in range(len(sums))]


def state_double_twists(blocks: Sequence[Block], x: arb, spin: int, nats: float) -> list[arb]:
    """F of each block on one state, whose spin may be high."""
    least_eta = min(block.eta for block in blocks)
    return _Descending([[block] for block in blocks], x, [spin], least_eta, nats).table().entries()


class _Twist(ABC):
    """The sums at one x. The forward one has g_{1-n}(x) g_m(y), and the backward one g_{1-n}(y) g_m(x)."""

    def __init__(self, sums: Sequence[Sequence[Block]], x: arb, spins: Sequence[int], eta: float, nats: float) -> None:
        self._sums, self._x, self._spins = sums, x, spins
        x_shifted, goal = float(x) - 0.5, bits_of(nats)
        nats += 1.5 * math.log(x_shifted)  # X is small at large x and spin 0

        def cutoffs(low: int, high: int, rate: float) -> tuple[_Cutoffs, _Cutoffs]:
            return _cutoffs(x_shifted, x_shifted + low + 1, rate, nats), _cutoffs(
                x_shifted + high + 1, x_shifted, rate, nats
            )

        blocks, span = [block for each in sums for block in each], (min(spins), max(spins))
        self._by_spin = {spin: cutoffs(spin, spin, eta) for spin in spins}
        self._by_block = {block: cutoffs(*span, max(eta, block.eta)) for block in blocks}
        forward, backward = cutoffs(*span, eta)
        self._ahead, self._behind = forward.falling, backward.growing
        self._size = max(forward.falling, backward.falling)
        self._shift_bits = goal // 2 + 20
        boundary = max(block.boundary_bits(2 * self._shift_bits) for block in blocks)
        cancelled = max(forward.largest, backward.largest) / math.log(2)
        self._bits = self._step_bits = _rounded(goal + self._shift_bits + boundary + cancelled + 16)

    def table(self) -> arb_mat:
        """F, with a row for each sum of blocks and a column for each spin."""
        with precision(self._bits):
            return (self._at_shift(1) + self._at_shift(-1)).mid()

    def _at_shift(self, sign: int) -> arb_mat:
        columns = []
        for spin in self._spins:
            forward, backward = self._by_spin[spin]
            falling, growing = self._wilson(sign, spin + 1, forward.falling, backward.growing)
            columns.append(_padded(falling, self._ahead) + _padded(growing, self._behind))
        own = [[acb(g) for g in values] for values in self._wilson(sign, 0, self._size, self._ahead)]
        parts = [[self._inner_sums(block, sign, *own) for block in blocks] for blocks in self._sums]
        rows = [sum(terms[1:], terms[0]).entries() for terms in parts]
        return arb_mat(rows).mid() * arb_mat(columns).transpose()

    def _wilson(self, sign: int, offset: int, falling: int, growing: int) -> tuple[list[arb], list[arb]]:
        """That many g_m and g_{1-m} at x + offset, for orders m from 3 + shift."""
        third, fourth = self._falling(-sign, offset, 2)  # these are g_{1-m} at m = shift - 2 and shift - 3
        steps = _steps(self._shift_bits, sign, _rounded(self._size), self._step_bits)
        up = run_steps(steps[1 : 5 + growing], (self._x + offset) * (self._x + offset - 1), fourth, third)
        return [(+g.mid()).mid() for g in self._falling(sign, offset, falling)], [g.mid() for g in up[6:]]

    @abstractmethod
    def _falling(self, sign: int, offset: int, count: int) -> list[arb]:
        """That many g_m at x + offset, at least two, for orders m from 3 + shift."""

    def _inner_sums(self, block: Block, sign: int, falling: list[acb], growing: list[acb]) -> arb_mat:
        """The row of coefficients of g_m(y) and then of g_{1-n}(y), from sums over n < m with m - n odd."""
        forward, backward = self._by_block[block]
        first, second = _legendre(block, self._shift_bits, sign, _rounded(self._size), self._bits)
        lower = _alternate_sums(list(map(mul, first, growing[: forward.falling - 1])))
        upper = _alternate_sums(list(map(mul, second, falling[: backward.falling]))[::-1])[-2::-1]
        ahead = [arb(0), *(z.imag for z in map(mul, second[1:], lower))]
        behind = [-z.imag for z in map(mul, first, upper[: backward.growing])]
        return arb_mat([_padded(ahead, self._ahead) + _padded(behind, self._behind)])


class _Climbing(_Twist):
    """Climbs to g_m from the lowest orders, which all spins share. The bits that this loses grow with spin."""

    def __init__(self, sums: Sequence[Sequence[Block]], x: arb, spins: Sequence[int], eta: float, nats: float) -> None:
        super().__init__(sums, x, spins, eta, nats)
        x_shifted, top = float(x) - 0.5, max(spins)
        # Going up in m, the error of g_m grows like g_{1-m}.
        loss = max(exponent(self._size + _FIRST, x_shifted), exponent(self._ahead + _FIRST, x_shifted + top + 1))
        self._step_bits = _rounded(self._bits + 2 * loss / math.log(2))
        with precision(self._step_bits):
            shift = arb(2) ** -self._shift_bits
            self._seeds = {sign: in_argument([3 + sign * shift, 4 + sign * shift], x, top + 2) for sign in (1, -1)}

    def _falling(self, sign: int, offset: int, count: int) -> list[arb]:
        steps = _steps(self._shift_bits, sign, _rounded(self._size), self._step_bits)
        with precision(self._step_bits):
            casimir = (self._x + offset) * (self._x + offset - 1)
            return run_steps(steps[7 : 5 + count], casimir, *self._seeds[sign][offset])


class _Descending(_Twist):
    """Descends to g_m from high orders, which loses nothing, but is shared by no other spin."""

    def __init__(self, sums: Sequence[Sequence[Block]], x: arb, spins: Sequence[int], eta: float, nats: float) -> None:
        super().__init__(sums, x, spins, eta, nats)
        offsets = [0, *(spin + 1 for spin in spins)]
        with precision(self._bits):
            shift, arguments = arb(2) ** -self._shift_bits, [x + offset for offset in offsets]
            self._ladders = {
                sign: dict(zip(offsets, from_high_orders(_FIRST + sign * shift, self._size, arguments), strict=True))
                for sign in (1, -1)
            }

    def _falling(self, sign: int, offset: int, count: int) -> list[arb]:
        return self._ladders[sign][offset][:count]
