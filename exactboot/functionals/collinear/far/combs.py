"""The products c_m = g_{1-m}(x) [g_m(y) + g1_m(y)] + g1_{1-m}(x) g_m(y) on sets of nodes m.

Here g and g1 are the Wilson functions with beta = 2 and 1. A comb is a set of nodes in each cell n = 1, 2, ...
of the m axis. Its `left` gives, for each x, the first factors of both terms at every node, one list after the
other, and its `right` gives the second factors for each y.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any

from flint import acb, arb, ctx, fmpq

from exactboot.exact import Exact, precision, to_ball
from exactboot.functionals.collinear.far.matrices import LOG_BITS, Rows, bits_of
from exactboot.functionals.wilson import log_of, wilson

_GUARD_BITS = 16
_EXTRA_STEPS = 2
_BAND_HEIGHT = 11
JET_ORDERS = ((0, 0), (0, 1), (1, 0), (0, 2), (1, 1), (2, 0))


@dataclass(frozen=True)
class Comb(ABC):
    bits: int

    @abstractmethod
    def left(self, xs: Sequence[arb], cells: int) -> Rows: ...

    @abstractmethod
    def right(self, ys: Sequence[arb], cells: int) -> Rows: ...


@dataclass(frozen=True)
class Ladders(Comb):
    """The nodes n + offset: all cells of the first offset, then of the second, and so on."""

    @abstractmethod
    def offsets(self) -> Sequence[Any]: ...

    def left(self, xs: Sequence[arb], cells: int) -> Rows:
        with precision(self.bits + _GUARD_BITS):
            return _left_ladders(self.offsets(), _left_seeds(self, _key(xs)), xs, cells)

    def right(self, ys: Sequence[arb], cells: int) -> Rows:
        with precision(self.bits + _GUARD_BITS):
            return _right_ladders(self.offsets(), ys, cells, self.bits, 0)


@dataclass(frozen=True)
class GaussLadders(Ladders):
    """The Gauss-Legendre nodes of each cell, for the integrals along the cuts of a projector's kernel."""

    count: int

    def offsets(self) -> Sequence[arb]:
        return [node for node, _ in gauss_rule(self.count, self.bits)]


@dataclass(frozen=True)
class MellinLadder(Ladders):
    """The poles m = n - s of the weight of B-hat_t."""

    s: Exact

    def offsets(self) -> Sequence[Any]:
        with precision(self.bits + LOG_BITS):
            return [-to_ball(self.s).mid()]


@dataclass(frozen=True)
class Integers(Comb):
    """The triple poles at m = n + e: products of Taylor coefficients of e^3 g_{1-m}(x) and of g_m(y).

    There is one node for each pair of orders in `JET_ORDERS`. The coefficients are finite differences.
    """

    def left(self, xs: Sequence[arb], cells: int) -> Rows:
        step_bits = self.bits + _GUARD_BITS
        with precision(3 * step_bits):
            offsets = jet_offsets(step_bits)
            rows = _left_ladders(offsets, _left_seeds(self, _key(xs)), xs, cells)
            cubes = [e**3 for e in offsets for _ in range(cells)] * 2
            rows = [[value * cube for value, cube in zip(row, cubes, strict=True)] for row in rows]
            return [_spread_jets(row, cells, offsets[0], 0) for row in rows]

    def right(self, ys: Sequence[arb], cells: int) -> Rows:
        with precision(53):
            step_bits = self.bits + _GUARD_BITS + 16 * (int(float(log_of(max(ys)))).bit_length() // 16)
        with precision(3 * step_bits):
            offsets = jet_offsets(step_bits)
            rows = _right_ladders(offsets, ys, cells, self.bits, 3 * step_bits - self.bits)
            return [_spread_jets(row, cells, offsets[0], 1) for row in rows]


@dataclass(frozen=True)
class Line(Comb):
    """The nodes centre + i (k + 1/2) spacing, for k < count. It has no cells."""

    centre: fmpq
    spacing: fmpq
    count: int

    def nodes(self) -> list[acb]:
        with precision(64):  # exact, as both are dyadic
            return [acb(self.centre, (2 * k + 1) * self.spacing / 2) for k in range(self.count)]

    def left(self, xs: Sequence[arb], cells: int) -> Rows:
        return _line_left(self, _key(xs))

    def right(self, ys: Sequence[arb], cells: int) -> Rows:
        with precision(self.bits + _GUARD_BITS):
            return [_as_right(*pair) for pair in _down_from_line(self, ys, 1)]


@lru_cache(maxsize=64)
def gauss_rule(count: int, bits: int) -> tuple[tuple[arb, arb], ...]:
    """The nodes and weights of the Gauss-Legendre rule on [0, 1]."""
    with precision(bits + _GUARD_BITS):
        roots: list[Any] = [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
        return tuple((((1 + root) / 2).mid(), (weight / 2).mid()) for root, weight in roots)


def jet_offsets(step_bits: int) -> list[arb]:
    return [arb((k, -step_bits)) for k in (1, 2, 3)]


def jets(samples: Sequence[Sequence[Any]], step: arb) -> list[Sequence[Any]]:
    """Taylor coefficients 0, 1 and 2 at e = 0, to O(step), of functions given at step, 2 step and 3 step."""
    first, second, third = samples
    inverse = 1 / step
    half_square = inverse * inverse / 2
    return [
        first,
        [(b - a) * inverse for a, b in zip(first, second, strict=True)],
        [(a + c - b - b) * half_square for a, b, c in zip(first, second, third, strict=True)],
    ]


def _spread_jets(row: Sequence[arb], cells: int, step: arb, side: int) -> list[arb]:
    spread: list[arb] = []
    for term in (0, 3):
        found = jets([row[(term + k) * cells : (term + k + 1) * cells] for k in range(3)], step)
        if side == 0:  # the pole in the first cell is simple, and its errors would meet powers of log y
            found[:2] = ([arb(0), *jet[1:]] for jet in found[:2])
        for orders in JET_ORDERS:
            spread += found[orders[side]]
    return spread


def _key(xs: Sequence[arb]) -> tuple[Any, ...]:
    return tuple(x.man_exp() for x in xs)


@lru_cache(maxsize=256)
def _left_seeds(comb: Ladders | Integers, key: tuple[Any, ...]) -> Rows:
    """g_{1-offset}(x) and g_{2-offset}(x), alternating."""
    step_bits = comb.bits + _GUARD_BITS
    offsets, spare = (comb.offsets(), 0) if isinstance(comb, Ladders) else (jet_offsets(step_bits), 2 * step_bits)
    with precision(2 * step_bits):
        ms = [n - offset for offset in offsets for n in (1, 2)]
    seeds: Rows = wilson(ms, [arb(x) for x in key], 2, comb.bits, spare_bits=spare).tolist()
    return seeds


@lru_cache(maxsize=16)
def _line_left(line: Line, key: tuple[Any, ...]) -> Rows:
    """1 - m lies 2 centre - 1 whole steps below the conjugate of m."""
    with precision(line.bits + _GUARD_BITS):
        columns = _down_from_line(line, [arb(x) for x in key], int(2 * line.centre))
        return [[value.conjugate() for value in two + one] for two, one in columns]


def _down_from_line(line: Line, zs: Sequence[arb], count: int) -> list[tuple[list[acb], list[acb]]]:
    """For each z, g and g1 at count - 1 steps below each node."""
    found: list[tuple[list[acb], list[acb]]] = [([], []) for _ in zs]
    nodes, centre = line.nodes(), float(line.centre)
    for _, members in groupby(nodes, lambda m: float(m.imag) // _BAND_HEIGHT):
        band = list(members)
        height = float(band[0].imag)  # the high nodes, which cost most, weigh least
        saved = bits_of(max(0.0, math.pi * height - (2 * centre + 4) * math.log1p(height / centre)))
        seeds = wilson([m + k for m in band for k in (0, 1)], zs, 2, max(line.bits - saved, _GUARD_BITS)).tolist()
        ladders = [(_steps(m, count), 1.5 * m) for m in band]
        for z, seed, (twos, ones) in zip(zs, seeds, found, strict=True):
            shifted = (z - 2) * (z + 1)
            for (steps, slope), g, above in zip(ladders, seed[::2], seed[1::2], strict=True):
                two, one = _descend(steps, shifted, g, slope * (above - g))
                twos.append(two[-1])
                ones.append(one[-1])
    return found


def _as_right(two: list[Any], one: list[Any]) -> list[Any]:
    return [g + h for g, h in zip(two, one, strict=True)] + two


def _steps(top: Any, count: int) -> list[tuple[Any, Any, Any]]:
    ms = (top - k for k in range(count))
    return [((1 / (m + 1) ** 2).mid(), (6 * m - 3).mid(), (2 / (3 * m - 3)).mid()) for m in ms]


def _descend(steps: Sequence[tuple[Any, Any, Any]], shifted: arb, g: Any, u: Any) -> tuple[list[Any], list[Any]]:
    """g_m and g1_m for falling m, from g_m and u = (3/2) m (g_{m+1} - g_m) at the top; shifted = X - 2."""
    twos, ones = [], []
    for to_one, to_u, to_g in steps:
        one = (shifted * g + u) * to_one
        twos.append(g)
        ones.append(one)
        u -= to_u * one
        g -= to_g * u
    return twos, ones


def _left_ladders(offsets: Sequence[Any], seeds: Rows, xs: Sequence[arb], cells: int) -> Rows:
    ladders = [(_steps(1 - offset, cells + 1), 1.5 * (1 - offset)) for offset in offsets]
    rows = []
    for x, seed in zip(xs, seeds, strict=True):
        shifted, twos, ones = (x - 2) * (x + 1), [], []
        for (steps, slope), g, above in zip(ladders, seed[::2], seed[1::2], strict=True):
            two, one = _descend(steps, shifted, g, slope * (above - g))
            twos += two[1:]
            ones += one[1:]
        rows.append(twos + ones)
    return rows


def _right_ladders(offsets: Sequence[Any], ys: Sequence[arb], cells: int, bits: int, spare: int) -> Rows:
    """Miller's algorithm: g_m(y) is the solution that falls as m grows, and only the first cell is a seed."""
    top = cells + _EXTRA_STEPS
    ladders = [(_steps(top + offset, top), -1.5 * (top + offset)) for offset in offsets]
    with precision(ctx.prec + LOG_BITS):
        ms = [1 + offset for offset in offsets]
    unit, rows = arb(1), []
    for y, seed in zip(ys, wilson(ms, ys, 2, bits, spare_bits=spare).tolist(), strict=True):
        shifted, twos, ones = (y - 2) * (y + 1), [], []
        for (steps, slope), g in zip(ladders, seed, strict=True):
            two, one = _descend(steps, shifted, unit, slope)
            scale = g / two[-1].mid()
            twos += [value * scale for value in two[: _EXTRA_STEPS - 1 : -1]]
            ones += [value * scale for value in one[: _EXTRA_STEPS - 1 : -1]]
        rows.append(_as_right(twos, ones))
    return rows
