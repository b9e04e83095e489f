"""The reduced action F of X, P, Xst and Pst on a grid of states, and the range in which it is accurate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb_mat, arb, arb_mat, fmpq

from exactboot.exact import InputError, bits_for, midpoint, precision, to_ball, to_digits
from exactboot.functionals.crossing.far.double_twist import tabulate_double_twists
from exactboot.functionals.crossing.far.points import Block
from exactboot.functionals.crossing.far.position import tabulate_product, tabulate_rays
from exactboot.functionals.grids import Grid, ProductGrid, RayGrid, SpinGrid, prefactor

MAX_SIDES = 70
"""The limit on sqrt(u) + sqrt(v) in each block."""
MIN_DISTANCE_FROM_ZERO = fmpq(1, 10**12)
"""X vanishes at u = 1, where its two blocks cancel."""
_USUAL_ETAS = (0.95, 2.25)
_LEAST_DOUBLE_TWIST_ETA = 0.3
_GUARD_NATS = 4.0


class _Method(NamedTuple):
    """Members with equal methods share their work. The etas bound those of every block."""

    least_eta: float
    greatest_eta: float
    nats: float


def range_error(member: Any) -> str | None:
    """Why `tabulate` cannot do this member accurately, or None if it can."""
    if not hasattr(member, "u"):
        return f"{member.name} has no any-spin route"
    blocks = _blocks(member)
    if any(block.gram < 0 for block in blocks):
        return f"the any-spin route needs a Euclidean point, 4uv >= (1 - u - v)^2, and {member.name} is not at one"
    if any(math.cosh(block.eta) > MAX_SIDES for block in blocks):
        crossed = " and (1 + sqrt(v))/sqrt(u)" * (len(blocks) > 1)
        return f"the any-spin route cannot do {member.name}: sqrt(u) + sqrt(v){crossed} must be at most {MAX_SIDES}"
    if len(blocks) > 1 and abs(member.u - 1) < MIN_DISTANCE_FROM_ZERO:
        return f"the any-spin route cannot do {member.name}: u is within 1e-12 of 1, where X vanishes"
    return None


def tabulate(members: Sequence[Any], grid: Grid, digits: int) -> list[arb_mat | acb_mat]:
    """F of each member on the grid, as floats with about `digits` digits: estimates, not enclosures.

    Raises `InputError` for a member with a `range_error`.
    """
    for member in members:
        if reason := range_error(member):
            raise InputError(reason)
    groups: dict[_Method, list[Any]] = {}
    tables: dict[Any, arb_mat | acb_mat] = {}
    with precision(bits_for(digits) + 64):
        for member in dict.fromkeys(members):
            if member.blocks:
                groups.setdefault(_method(member, grid, digits), []).append(member)
            else:
                tables[member] = arb_mat(len(grid.xs), len(grid.ys_at(grid.xs[0])))
        for method, group in groups.items():
            tables.update(zip(group, _tabulate_group(group, grid, method, digits), strict=True))
    return [tables[member] for member in members]


def _blocks(member: Any) -> tuple[Block, ...]:
    return tuple(Block(*term) for term in member.blocks)


def _method(member: Any, grid: Grid, digits: int) -> _Method:
    etas = [block.eta for block in _blocks(member)]
    nats = digits * math.log(10) + _GUARD_NATS
    if len(etas) > 1:
        nats += 4 * math.ceil(max(0.0, -math.log(8 * float(abs(member.u - 1)))) / 4)
    low, high = _USUAL_ETAS
    if isinstance(grid, SpinGrid):
        return _Method(min(low, math.floor(20 * min(etas)) / 20), 0, nats)
    return _Method(0, max(high, math.ceil(2 * max(etas)) / 2 if max(etas) > high else high), nats)


def _tabulate_group(members: Sequence[Any], grid: Grid, method: _Method, digits: int) -> list[arb_mat]:
    sums = [_blocks(member) for member in members]
    if isinstance(grid, ProductGrid):
        return tabulate_product(sums, grid, method.greatest_eta, method.nats)
    if isinstance(grid, RayGrid):
        return tabulate_rays(sums, grid, method.greatest_eta, method.nats)
    if method.least_eta >= _LEAST_DOUBLE_TWIST_ETA:
        return tabulate_double_twists(sums, grid, method.least_eta, method.nats)
    rows = [[_by_mack(members, x, spin, digits) for spin in grid.spins] for x in grid.xs]
    return [arb_mat([[entry[i] for entry in row] for row in rows]) for i in range(len(members))]


def _by_mack(members: Sequence[Any], x: arb, spin: int, digits: int) -> list[Any]:
    """F by the reference route. Where the action has its double zero, F is taken a hair away."""
    twist = 2 * midpoint(x) - 2
    if (twist / 2).q == 1:
        twist += fmpq(1, 2 ** (bits_for(digits) + 8))

    def compute() -> list[Any]:
        half = arb(twist / 2 + 1)
        scale = prefactor(half, half + spin + 1)
        return [to_ball(action) / scale for action in members[0].actions(members, twist, spin, digits + 2)]

    guard_bits = members[0].guard_bits(twist, spin) + twist.height_bits()
    return [value.mid() for value in to_digits(compute, digits, guard_bits=guard_bits)]
