"""F of the collinear functionals on a grid: which method each state takes, and to what accuracy."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from flint import acb_mat, arb, arb_mat, fmpq

from exactboot.exact import Gaussian, InputError, bits_for, precision, real_part
from exactboot.functionals.collinear.family import Bt, Bv, Collinear, Phi, Psi
from exactboot.functionals.collinear.far import backward, forward, limit, recurrence
from exactboot.functionals.collinear.far.matrices import Rows, bits_of
from exactboot.functionals.collinear.far.plans import Plan, choose_plan, gauss_count
from exactboot.functionals.grids import SEAM, Grid, ProductGrid, RayGrid, SpinGrid
from exactboot.functionals.wilson import log_of

MAX_ELL = 24
MAX_IMAGINARY_T = 40
MAX_V = 10**12
EDGE_OF_STRIP = fmpq(1, 10**9)
DIAGONAL_RATIO = 2
"""The series about the diagonal serves y - 1/2 below this multiple of x - 1/2."""
ROW_EDGES = (3.0, 7.0, 14.0, 28.0)
"""The rows of a product grid between two edges share their plans."""
_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)
_Place = tuple[int, int]


class _Needs(NamedTuple):
    """What members must have in common to share a computation."""

    family: str
    guard: float
    """Nats lost to cancellation and to the growth of the weights."""
    ell: int = 0
    growth: float = 0.0


def range_error(member: Collinear) -> str | None:
    """Why `tabulate` refuses this member, or None."""
    reason = None
    if isinstance(member, Bt):
        if not 4 + EDGE_OF_STRIP <= real_part(member.t) <= 6 - EDGE_OF_STRIP:
            reason = "4 < Re t < 6, by a margin of 1e-9"
        elif isinstance(member.t, Gaussian) and abs(member.t.imag) > MAX_IMAGINARY_T:
            reason = f"|Im t| <= {MAX_IMAGINARY_T}"
    elif isinstance(member, Bv):
        if not fmpq(1, MAX_V) <= member.v <= MAX_V:
            reason = "1e-12 <= v <= 1e12"
    elif _highest_spin(member) > MAX_ELL:
        reason = f"projectors on spins up to {MAX_ELL}"
    return reason and f"{member.name} is outside the range of the any-spin route, which needs {reason}"


def tabulate(members: Sequence[Collinear], grid: Grid, digits: int) -> list[arb_mat | acb_mat]:
    """F of each member on the grid, as floating-point estimates with about `digits` digits.

    Raises `InputError` for a member that `range_error` refuses.
    """
    for member in members:
        if reason := range_error(member):
            raise InputError(reason)
    with precision(bits_for(digits) + 64):
        states = [[(x, y) for y in grid.ys_at(x)] for x in grid.xs]
        values = {member: [[None] * len(row) for row in states] for member in members}
        _fill(values, grid, states, digits * math.log(10))
    with precision(bits_for(digits) + 32):
        return [((acb_mat if m.is_complex else arb_mat)(values[m]) * 1).mid() for m in members]


def _fill(values: dict[Collinear, Rows], grid: Grid, states: Rows, nats: float) -> None:
    def store(members: Sequence[Collinear], places: Sequence[_Place], rows: Rows) -> None:
        for member, row in zip(members, rows, strict=True):
            for (i, j), value in zip(places, row, strict=True):
                values[member][i][j] = value

    bands = _grouped(range(len(grid.xs)), lambda i: _band(grid.xs[i]))
    if isinstance(grid, SpinGrid):
        pole = max(extra for _, extra in bands)
        for (guard, _), members in _grouped(values, lambda m: (_needs(m).guard, m.is_complex)).items():
            for j, spin in enumerate(grid.spins):
                places = [(i, j) for i in range(len(grid.xs))]
                store(members, places, recurrence.at_spin(members, grid.xs, spin, nats + guard + pole))
        return
    far: dict[int, list[int]] = {}
    near = []
    for i, row in enumerate(states):
        for j, (x, y) in enumerate(row):
            if (y - 0.5).mid() < (DIAGONAL_RATIO * (x - 0.5)).mid():
                near.append((i, j))
            else:
                far.setdefault(i, []).append(j)
    if near:
        for (guard, ell, _), members in _grouped(values, lambda m: (*_needs(m)[1:3], m.is_complex)).items():
            chosen = [states[i][j] for i, j in near]
            store(members, near, recurrence.near_diagonal(members, chosen, nats + guard, ell))
    for needs, members in _grouped(values, _needs).items():
        if isinstance(grid, RayGrid):
            _on_rays(store, members, needs, grid, states, far, nats + needs.guard)
            continue
        for (edge, extra), rows in bands.items():
            if columns := sorted({j for i in rows for j in far.get(i, ())}):
                goal = nats + needs.guard + extra * (needs.family == "projector")
                xs, ys = [grid.xs[i] for i in rows], [grid.ys[j] for j in columns]
                block = _on_product(members, needs, xs, ys, edge, goal)
                kept = [(a, b) for a, i in enumerate(rows) for b, j in enumerate(columns) if j in far.get(i, ())]
                places = [(rows[a], columns[b]) for a, b in kept]
                store(members, places, [[table[b][a] for a, b in kept] for table in block])


def _plan(needs: _Needs, low: float, high: float, log_y: float, nats: float) -> Plan | None:
    """The plan for x from low to high, or None for the limit."""
    if needs.family != "projector":
        return choose_plan(high, log_y, nats, growth=needs.growth)
    if log_y - math.log(high) > nats / 2:
        return None
    return choose_plan(high, log_y, nats, ell=needs.ell, gauss=gauss_count(log_y - math.log(low), nats - 2 * needs.ell))


def _on_rays(store: Any, members: Any, needs: _Needs, grid: RayGrid, states: Rows, far: Any, nats: float) -> None:
    logs = [float(log_of(ratio)) for ratio in grid.ratios]
    plans = [_plan(needs, SEAM, SEAM, math.log(SEAM) + max(log, 0.69), nats) for log in logs]
    places = [(i, j) for i, columns in far.items() for j in columns]
    for plan, group in _grouped(places, lambda place: plans[place[1]]).items():
        chosen = [(i, states[i][j][1]) for i, j in group]
        if plan:
            store(members, group, forward.on_states(members, grid.xs, chosen, plan))
        else:
            store(members, group, limit.of_projectors(members, grid.xs, chosen, nats))


def _on_product(members: Any, needs: _Needs, xs: list[arb], ys: list[arb], edge: float, nats: float) -> list[Rows]:
    logs = [float(log_of(y)) for y in ys]
    low = max([1.5, *(other for other in ROW_EDGES if other < edge)])
    tables: list[Rows] = [[[] for _ in ys] for _ in members]
    plans = [_plan(needs, low, min(edge, 0.51 * math.exp(min(log, 9))), log, nats) for log in logs]
    for plan, columns in _grouped(range(len(ys)), plans.__getitem__).items():
        if plan:
            found = forward.on_product(members, xs, [ys[j] for j in columns], plan)
        else:
            rows = limit.of_projectors(members, xs, [(i, ys[j]) for j in columns for i in range(len(xs))], nats)
            found = [[row[k : k + len(xs)] for k in range(0, len(row), len(xs))] for row in rows]
        for table, part in zip(tables, found, strict=True):
            for j, row in zip(columns, part, strict=True):
                table[j] = row
    columns = [j for j, plan in enumerate(plans) if plan]
    if not columns:
        return tables
    parts: dict[str, Any] = {"projector": backward.of_projectors, "position": backward.of_position}
    part_of = parts.get(needs.family, backward.of_mellin)
    with precision(bits_of(nats) + 16):
        for i, x in enumerate(xs):
            rows = part_of(members, x, [ys[j] for j in columns], [logs[j] for j in columns], nats)
            for table, row in zip(tables, rows, strict=False):
                for j, value in zip(columns, row, strict=True):
                    table[j][i] += value
    return tables


def _band(x: arb) -> tuple[float, int]:
    """The upper edge of x's rows, and the nats lost where a projector's two parts cancel their poles."""
    edge = next((edge for edge in ROW_EDGES if x <= edge), SEAM)
    return edge, 9 * max(0, math.ceil((-2 * float(log_of(x - 2)) - 4) / 9))


def _needs(member: Collinear) -> _Needs:
    if isinstance(member, Bv):
        if member.v <= 1:
            return _Needs("position", 12, 8)
        top = 64
        while top < member.v:
            top *= 64
        return _Needs("position", 12, 8, math.log(4 * top))
    if isinstance(member, Bt):
        t = member.t if isinstance(member.t, Gaussian) else Gaussian(member.t, fmpq(0))
        margin = float(min(t.real - 4, 6 - t.real))
        loss = 2 * max(0.0, -math.log(10 * margin)) + 2 * abs(float(t.imag))
        return _Needs("complex" if member.is_complex else "mellin", 10 + 8 * math.ceil(loss / 8), 8)
    ell = max(8, 4 * math.ceil(_highest_spin(member) / 4))
    return _Needs("projector", 8 + 2.3 * ell, ell)


def _highest_spin(member: Collinear) -> int:
    assert isinstance(member, Phi | Psi)
    return member.ell if isinstance(member, Psi) else max(member.ell1, member.ell2)


def _grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
