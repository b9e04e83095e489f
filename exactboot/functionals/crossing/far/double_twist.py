"""Blocks at small y, as a sum over the double-twist operators of the crossed channel.

Each term is the residue at a double pole, taken as the sum of its values at two tiny shifts of the orders.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, count
from operator import mul

from flint import acb, arb, arb_mat

from exactboot.exact import precision
from exactboot.functionals.crossing.far.ladders import BETA, in_argument
from exactboot.functionals.crossing.far.legendre import Legendre
from exactboot.functionals.crossing.far.points import Block
from exactboot.functionals.crossing.far.sizes import exponent, power, result_size
from exactboot.functionals.grids import SpinGrid
from exactboot.functionals.wilson import step_in_m

_FIRST = 3
"""The lowest order of a double twist."""


def _term_size(n: float, m: float, growing: float, falling: float, eta: float) -> float:
    """log |q_n q_m g_{1-n}(growing + 1/2) g_m(falling + 1/2)| relative to F."""
    wilson = exponent(n, growing) + power(n, growing) - exponent(m, falling) + power(m, falling)
    weight = 0.5 * math.log(n * m) - eta * (n + m)
    return wilson + weight - result_size(min(growing, falling), max(growing, falling), eta)


def _cutoffs(growing: float, falling: float, eta: float, nats: float) -> tuple[int, int, float]:
    """How many orders n and m matter in the sum of g_{1-n} g_m, and the size of its largest term."""
    peak = max(_FIRST, (growing + 4) / math.sinh(eta / 2))
    largest, last_n = 0.0, 2
    for size in count(4, 4):
        m = size + _FIRST
        diagonal = _term_size(m, m, growing, falling, eta)
        largest = max(largest, diagonal)
        if diagonal > -nats:
            last_n = size + 4
        elif _term_size(min(m, peak), m, growing, falling, eta) < -nats:
            return min(last_n + 2, size), size, largest
    raise AssertionError


@lru_cache(maxsize=512)
def _legendre(block: Block, shift_bits: int, sign: int, size: int, bits: int) -> tuple[list[acb], list[acb]]:
    """The conjugates of q_n = (2n - 1) Q_{n-1}(a), and q_m times the constants, for orders from 3 + shift."""
    with precision(bits + math.ceil(2 * block.eta * size / math.log(2))):
        shift, a = sign * arb(2) ** -shift_bits, block.argument(2 * shift_bits)
        ladder, _ = Legendre(a).ladder(acb(2 + shift), 1, size)
        scale = 32 * block.coefficient * shift * shift.tan_pi() / (arb.pi() ** 3 * a.imag)
    with precision(bits):
        waves = [(q * (2 * (i + _FIRST + shift) - 1)).mid() for i, q in enumerate(ladder)]
        return [q.conjugate() for q in waves], [(q * scale).mid() for q in waves]


@lru_cache(maxsize=16)
def _steps(shift_bits: int, sign: int, size: int, bits: int) -> list[tuple[arb, arb, arb]]:
    """The steps up from each order m, from -3 + shift on. They also take g_{1-m} to g_{-m}."""
    with precision(bits):
        shift = sign * arb(2) ** -shift_bits
        return [step_in_m(i + shift, BETA, up=True) for i in range(-3, size + _FIRST)]


def _climb(below: arb, here: arb, steps: list[tuple[arb, arb, arb]], casimir: arb) -> list[arb]:
    values = [below, here]
    for a, b, c in steps:
        below, here = here, (a * casimir + b) * here + c * below
        values.append(here)
    return values


def _alternate_sums(terms: list[acb]) -> list[acb]:
    """Entry i is terms[i] + terms[i - 2] + terms[i - 4] + ..."""
    sums = list(terms)
    sums[::2], sums[1::2] = accumulate(terms[::2]), accumulate(terms[1::2])
    return sums


@dataclass(frozen=True)
class _Plan:
    """The cutoffs (n, m) of the sums of g_{1-n}(x) g_m(y) and of g_{1-n}(y) g_m(x), at one x."""

    forward: tuple[int, int]
    backward: tuple[int, int]
    largest: float

    @staticmethod
    def of(wide: float, spins: Sequence[int], eta: float, nats: float) -> _Plan:
        *forward, ahead = _cutoffs(wide, wide + min(spins) + 1, eta, nats)
        *backward, behind = _cutoffs(wide + max(spins) + 1, wide, eta, nats)
        return _Plan((forward[0], forward[1]), (backward[0], backward[1]), max(ahead, behind))


def _rounded(size: float, unit: int) -> int:
    """Sizes are rounded up so that neighbouring x share the memoised sequences."""
    return unit * math.ceil(size / unit)


def tabulate_double_twists(
    sums: Sequence[Sequence[Block]], grid: SpinGrid, least_eta: float, nats: float
) -> list[arb_mat]:
    """F of each sum of blocks, all of which have eta >= least_eta."""
    rows = [_at_twist(sums, x, grid.spins, least_eta, nats).tolist() for x in grid.xs]
    return [arb_mat([row[i] for row in rows]) for i in range(len(sums))]


def _at_twist(sums: Sequence[Sequence[Block]], x: arb, spins: Sequence[int], eta: float, nats: float) -> arb_mat:
    """F at one x, with a row for each sum and a column for each spin."""
    wide = float(x) - 0.5
    goal, nats = math.ceil(nats / math.log(2)), nats + 1.5 * math.log(wide)  # X is small at large x and spin 0
    plans = {spin: _Plan.of(wide, [spin], eta, nats) for spin in spins}
    plan, shift_bits = _Plan.of(wide, spins, eta, nats), goal // 2 + 20
    ahead, behind = plan.forward[1], plan.backward[0]
    size = max(ahead, plan.backward[1])
    boundary = max(block.boundary_bits(2 * shift_bits) for blocks in sums for block in blocks)
    bits = _rounded(goal + shift_bits + boundary + plan.largest / math.log(2) + 16, 64)
    # Going up in m, the error of g_m grows like g_{1-m}.
    loss = 2 * exponent(size + _FIRST, wide), 2 * exponent(ahead + _FIRST, wide + max(spins) + 1)
    climb_bits = _rounded(bits + max(loss) / math.log(2), 64)
    own_plans = {block: _Plan.of(wide, spins, max(eta, block.eta), nats) for blocks in sums for block in blocks}
    total = arb_mat(len(sums), len(spins))
    with precision(climb_bits):
        seeds = {
            sign: in_argument([i + sign * arb(2) ** -shift_bits for i in (3, 4)], x, max(spins) + 2) for sign in (1, -1)
        }
    for sign in (1, -1):
        steps = _steps(shift_bits, sign, _rounded(size, 64), climb_bits)

        def sequences(offset: int, falling: int, growing: int) -> tuple[list[arb], list[arb]]:
            """g_m and g_{1-m} at x + offset, for orders m from 3 + shift."""
            with precision(climb_bits):
                casimir = (x + offset) * (x + offset - 1)
                down = _climb(*seeds[sign][offset], steps[7 : 5 + falling], casimir)
            with precision(bits):
                up = _climb(*seeds[-sign][offset][::-1], steps[1 : 5 + growing], +casimir)
                return [(+g).mid() for g in down], [g.mid() for g in up[6:]]

        falling_x, growing_x = sequences(0, size, ahead)
        columns = []
        for spin in spins:
            falling_y, growing_y = sequences(spin + 1, plans[spin].forward[1], plans[spin].backward[0])
            columns.append(_padded(falling_y, ahead) + _padded(growing_y, behind))
        rows = []
        with precision(bits):
            falling, growing = [acb(g) for g in falling_x], [acb(g) for g in growing_x]
            for blocks in sums:
                parts = []
                for block in blocks:
                    own = own_plans[block]
                    first, second = _legendre(block, shift_bits, sign, _rounded(size, 64), bits)
                    lower = _alternate_sums(list(map(mul, first, growing[: own.forward[1] - 1])))
                    upper = _alternate_sums(list(map(mul, second, falling[: own.backward[1]]))[::-1])[-2::-1]
                    forward = [z.imag for z in map(mul, second[1:], lower)]
                    backward = [-z.imag for z in map(mul, first, upper[: own.backward[0]])]
                    parts.append(arb_mat([_padded([arb(0), *forward], ahead) + _padded(backward, behind)]))
                rows.append(sum(parts[1:], parts[0]).entries())
            total += arb_mat(rows).mid() * arb_mat(columns).transpose()
    return total.mid()


def _padded(values: list[arb], size: int) -> list[arb]:
    return values[:size] + [arb(0)] * (size - len(values))
