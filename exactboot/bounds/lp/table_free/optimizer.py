"""Cutting planes: solve the program on some states, find where the action dips, add those, and solve again.

Every row asks for a margin, in proportion to the size of the rules on its state. So each zero of the optimum is
lifted, in the limits too, and the multipliers say what that costs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import cos, inf
from typing import Literal, NamedTuple

import numpy as np
from flint import arb, fmpq
from threadpoolctl import threadpool_limits

from exactboot.bounds.lp.simplex import InfeasibleError, minimise
from exactboot.bounds.lp.table_free.dependence import warn_of_idle
from exactboot.bounds.lp.table_free.interpolants import Floats, Interpolants
from exactboot.bounds.lp.table_free.patches import Patch
from exactboot.bounds.lp.table_free.program import Given, Program, series_for
from exactboot.bounds.prover import Demands, Obstacle
from exactboot.exact import NoResultError, precision
from exactboot.functionals.base import Functional
from exactboot.spectrum.model import Spectrum

MARGIN = 2e-7
"""About the share of the bound that the margin costs, until the prover refuses."""
BITS = 192
_WIDENING = 5  # of the margin and the noise, for each refusal
_NOISE = 1e-13  # of a row, relative to the largest variable
_CEILING = 1e11  # on the variables, in units of the demands
_NEGLIGIBLE = 1e-25
_MAX_ROUNDS = 100


class Place(NamedTuple):
    patch: Patch
    point: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """The last program: minimise cost.z with rows.z >= floors. The last variable bounds the others.

    `places` are the states of the last rows, and `touching` those in the basis, with their multipliers.
    """

    program: Program
    cost: list[arb]
    rows: list[list[arb]]
    floors: list[arb]
    point: Floats
    places: list[Place]
    touching: list[tuple[Place, float]]


@dataclass(frozen=True)
class Proposal:
    """`alpha` for the rules and `multipliers` for the given ranges; both are empty if no functional meets the demands.

    If the status is `unbounded` they exclude the spectrum: they meet demands of zero at a negative cost.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    alpha: tuple[fmpq, ...] = ()
    multipliers: tuple[fmpq, ...] = ()
    solution: Solution | None = field(default=None, compare=False, repr=False)


def propose(
    rules: Sequence[Functional],
    protected: Sequence[arb],
    spectrum: Spectrum,
    demands: Demands,
    refused: Sequence[Obstacle] = (),
    given: Given = (),
    series: Interpolants | None = None,
) -> Proposal:
    """The best combination of `rules`, with a margin for the prover. Raises `NoResultError` if the search stalls.

    `refused` holds every obstacle that the prover has found so far. Give the prover a demand, if only of zero, on
    each window that `demands` or `given` name: it then covers the same states as the search.
    A rule that depends on the others gets the coefficient 0, with a warning on the first call.
    `series` are those of `series_for`, if the caller has them.
    """
    # One BLAS thread makes the doubles, and so the certificate, the same in every process.
    with precision(BITS), threadpool_limits(1):
        program_for = partial(
            Program, rules, series or series_for(rules, spectrum, demands, given), protected, spectrum
        )
        program = program_for(demands, given)
        if not refused:
            warn_of_idle(rules, program.kept)
        if not given and any(demand > 0 and _holds_double_twist(spectrum, *key) for key, demand in demands.items()):
            return Proposal("infeasible")
        proposal = _solve(program, refused)
        if proposal.status == "unbounded" and any(demands.values()):
            ray = _solve(program_for(dict.fromkeys(demands, fmpq(0)), given), refused)
            return ray if ray.status == "unbounded" else replace(proposal, status="optimal")
    return proposal


def _holds_double_twist(spectrum: Spectrum, spin: int, index: int) -> bool:
    """Whether the window holds a twist 4, 6, ..., where every action is zero."""
    window = spectrum.sector(spin).windows[index]
    return bool(max(2 * int((window.low / 2).ceil()), 4) <= window.high)


def _solve(program: Program, refused: Sequence[Obstacle]) -> Proposal:
    share, noise = (size * _WIDENING ** len(refused) for size in (MARGIN, _NOISE))
    cost, rows, basis = _box(program)
    boxed, margin = len(rows), 0.0
    grids = [program.rows(patch, patch.grid()) for patch in program.patches]
    places, found = list[Place](), list[Floats]()
    new = [Place(patch, point) for patch in program.patches for point in _first_points(patch, refused)]
    for _ in range(_MAX_ROUNDS):
        for place in new:
            places.append(place)
            found.append(program.rows(place.patch, place.point[None])[0])
            rows.append([*map(arb, found[-1][:-1].tolist()), arb(-noise)])
        floors = [arb(0)] * (boxed - 1) + [arb(-_CEILING)] + [arb(row[-1]) + margin for row in found]
        try:
            vertex = minimise(cost, rows, floors, np.full(len(rows), max(margin / 8, _NEGLIGIBLE)), basis)
        except InfeasibleError:
            return Proposal("infeasible")
        basis, (*point, largest) = vertex.basis, map(float, vertex.point)
        touching = [(j - boxed, float(w)) for j, w in zip(basis, vertex.multipliers, strict=True) if j >= boxed]
        weights = np.array([*point, -1.0])
        new = _dips(program, grids, weights, margin / 2)

        # The cost is the sum of multiplier times floor, so a margin costs the sum of the multipliers.
        demanded = sum(w * np.abs(found[j] * weights)[program.count :].sum() for j, w in touching)
        scale, total = max(demanded, -float(vertex.objective)), sum(w for _, w in touching)
        wanted = share * min(scale / total if total else inf, largest)
        wanted *= wanted > _NEGLIGIBLE  # the optimum may be the zero functional, which needs no margin
        settled = not new and wanted / 2 <= margin <= 2 * wanted
        if settled and not (new := _dips(program, grids, weights, margin / 2, in_valleys=True)):
            touched = [(places[j], w) for j, w in touching]
            solution = Solution(program, cost, rows, floors, weights, places, touched)
            runs_away = boxed - 1 in basis and vertex.objective < 0
            return Proposal("unbounded" if runs_away else "optimal", *program.unscaled(weights[:-1]), solution)
        margin = wanted
    raise NoResultError("the search over the closed-form sum rules did not settle; use fewer functionals")


def _box(program: Program) -> tuple[list[arb], list[list[arb]], list[int]]:
    """The cost, two rows that bound each variable, a ceiling on that bound, and a basis with no negative multiplier.

    The cost is shifted far below the noise, so that no multiplier is zero and nothing grows that has no need to.
    """
    size, tiny = len(program.cost), _NEGLIGIBLE * max(arb(1e-100), *map(abs, program.cost))
    cost = [(one + tiny * (2 + cos(k))).mid() for k, one in enumerate(program.cost)]
    rows, basis = list[list[int]](), list[int]()
    for k in range(size):
        basis.append(len(rows) + (cost[k] < 0))
        unit = [int(i == k) for i in range(size)]
        rows += [[*unit, int(k < program.count)], [*(-entry for entry in unit), 1]]
    rows.append([0] * size + [-1])
    # The ceiling's multiplier is the sum of those of the box rows that hold the bound, less the bound's own cost.
    held = sum((abs(one) for k, one in enumerate(cost) if k < program.count or one < 0), arb(0))
    return [*cost, min(4 * size * tiny, held / 2).mid()], [list(map(arb, row)) for row in rows], [*basis, len(rows) - 1]


def _first_points(patch: Patch, refused: Sequence[Obstacle]) -> Floats:
    ends = np.array([[0.0, 0], [1, 0]])
    return np.vstack([ends, *(patch.points_near(one.twist / 2 + 1, one.spin) for one in refused)])


def _dips(
    program: Program, grids: list[Floats], weights: Floats, level: float, *, in_valleys: bool = False
) -> list[Place]:
    """The local minima where a row times `weights` is below `level`."""

    def excess(patch: Patch, points: Floats) -> Floats:
        return program.rows(patch, points) @ weights - level

    found = []
    for patch, grid in zip(program.patches, grids, strict=True):
        search = patch.valleys if in_valleys else patch.dips
        points, values = search(grid @ weights - level, partial(excess, patch), len(weights))
        found += [Place(patch, point) for point in points[values < 0]]
    return found
