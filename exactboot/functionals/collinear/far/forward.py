"""The forward part of F away from the diagonal: weights times c_m, summed over the nodes of a plan."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, mul
from typing import Any

from flint import arb

from exactboot.exact import precision
from exactboot.functionals.collinear.family import Collinear
from exactboot.functionals.collinear.far.combs import Comb, Line
from exactboot.functionals.collinear.far.matrices import Rows, dot_products, matrix
from exactboot.functionals.collinear.far.plans import Plan
from exactboot.functionals.collinear.far.weights import weights

_GUARD_BITS = 8
_STATES_AT_ONCE = 128  # bounds the memory


def on_product(members: Sequence[Collinear], xs: Sequence[arb], ys: Sequence[arb], plan: Plan) -> list[Rows]:
    """For each member, a row for each y with an entry for each x."""
    totals: list[Any] = [0] * len(members)
    for comb, users in _users(members, plan).items():
        left, right = comb.left(xs, plan.cells), comb.right(ys, plan.cells)
        with precision(plan.bits + _GUARD_BITS):
            columns = matrix(left).transpose()
            for index, row in users.items():
                doubled = row * 2
                part = matrix([list(map(mul, doubled, side)) for side in right]) * columns
                part = part.real if isinstance(comb, Line) else part
                totals[index] = part if isinstance(totals[index], int) else totals[index] + part
    return [total.tolist() for total in totals]


def on_states(members: Sequence[Collinear], xs: Sequence[arb], states: Sequence[tuple[int, arb]], plan: Plan) -> Rows:
    """For each member, an entry for each state (index into xs, y)."""
    totals: Rows = [[0] * len(states) for _ in members]
    for comb, users in _users(members, plan).items():
        left = comb.left(xs, plan.cells)
        for first in range(0, len(states), _STATES_AT_ONCE):
            chunk = states[first : first + _STATES_AT_ONCE]
            right = comb.right([y for _, y in chunk], plan.cells)
            with precision(plan.bits + _GUARD_BITS):
                half = len(right[0]) // 2
                terms = (list(map(mul, left[i], side)) for (i, _), side in zip(chunk, right, strict=True))
                products = [list(map(add, both[:half], both[half:])) for both in terms]
                for index, row in zip(users, dot_products(list(users.values()), products), strict=True):
                    for column, value in enumerate(row, first):
                        totals[index][column] += value.real if isinstance(comb, Line) else value
    return totals


def _users(members: Sequence[Collinear], plan: Plan) -> dict[Comb, dict[int, list[Any]]]:
    users: dict[Comb, dict[int, list[Any]]] = {}
    for index, member in enumerate(members):
        for comb, row in weights(member, plan).items():
            users.setdefault(comb, {})[index] = row
    return users
