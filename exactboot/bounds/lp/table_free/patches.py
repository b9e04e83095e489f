"""The states that the prover will cover, as patches with coordinates in the unit square, and the search for dips."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import inf

import numpy as np
from numpy.typing import NDArray

from exactboot.bounds.lp.table_free.interpolants import DECAY, SHIFT, Floats, Interpolants
from exactboot.bounds.prover.cover import Cover

_INFINITE_LOG = 1e13  # stands for infinite spin
_LEAST_Q = 1e-8  # stands for infinite twist, where a set without C would have a row of zeros
_REACH = 0.9995  # the sheet ends at l = 19, from where the action is linear in l
_LINE_POINTS = 400
_SHEET_POINTS = (140, 70)
_ZOOMS = 8
_VALLEY_ZOOMS = 5
_ZOOM = 3
_OFFSETS = np.linspace(-1, 1, 2 * _ZOOM + 1)

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Patch:
    """A range of q = 1/(x + 3) at one spin, at infinite spin, or (`spin` None) on the sheet of high spins.

    The first coordinate runs up in twist, most slowly at first; the second, on the sheet, up in spin.
    """

    series: Interpolants
    spin: float | None
    low: float
    high: float = inf
    window: tuple[int, int] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """Of the grid on which the search starts."""
        if self.spin is None:
            return _SHEET_POINTS
        start, end = self._roots
        return 2 + int(_LINE_POINTS * (1 - end / start) ** 0.5), 1

    @property
    def _roots(self) -> tuple[float, float]:
        return (self.low + SHIFT) ** -0.5, (self.high + SHIFT) ** -0.5

    def grid(self) -> Floats:
        return np.stack(np.meshgrid(*(np.linspace(0, 1, size) for size in self.shape), indexing="ij"), -1).reshape(
            -1, 2
        )

    def values(self, points: Floats) -> Floats:
        """h of each member, with a row for each point."""
        q = np.maximum(self._q(points), _LEAST_Q)
        if self.spin is None or self.spin == inf:
            return self.series.on_sheet(q, self._logs(points))
        return self.series.on_line(int(self.spin), q)

    def states(self, points: Floats) -> list[tuple[float, float]]:
        """x and the spin."""
        with np.errstate(divide="ignore"):
            xs = 1 / self._q(points) - SHIFT
        if self.spin is not None:
            return [(x, self.spin) for x in xs.tolist()]
        first = self.series.first_spin
        pairs = zip(xs.tolist(), np.expm1(self._logs(points)).tolist(), strict=True)
        return [(x, first + (x + first + 0.5) * rise if rise else first) for x, rise in pairs]

    def points_near(self, x: float, spin: float) -> Floats:
        """The point of this state, or none if the patch does not hold it."""
        holds_spin = spin == self.spin or (self.spin is None and self.series.first_spin <= spin < inf)
        if not holds_spin or not self.low <= x <= self.high or self.low == self.high:
            return np.zeros((0, 2))
        (start, end), q = self._roots, np.array([1 / (x + SHIFT)])
        height = -np.expm1(-self.series.log_of(spin, q)[0] / DECAY) / _REACH if self.spin is None else 0
        return np.asarray(np.clip([[abs((q[0] ** 0.5 - start) / (end - start or 1)) ** 0.5, height]], 0, 1))

    def dips(self, on_grid: Floats, excess: Callable[[Floats], Floats], most: int) -> tuple[Floats, Floats]:
        """Up to `most` local minima of `excess` that may be negative, and its values there."""
        found = _low_points(on_grid, on_grid[_neighbours(*self.shape)])[:most]
        if not len(found) or self.shape == (2, 1):
            return self._points(found), on_grid[found]
        return self._zoom(found, excess, product(_OFFSETS, _OFFSETS if self.spin is None else [0]), _ZOOMS)

    def valleys(self, on_grid: Floats, excess: Callable[[Floats], Floats], most: int) -> tuple[Floats, Floats]:
        """Like `dips`, but of minima in spin alone, twist by twist: `dips` stops short in a long, shallow valley."""
        found = _low_points(on_grid, on_grid[_neighbours(*self.shape)[3:6]])
        if self.spin is not None or not len(found):
            return np.zeros((0, 2)), np.zeros(0)
        points, values = self._zoom(found, excess, product([0], _OFFSETS), _VALLEY_ZOOMS)
        lowest = np.argsort(values, kind="stable")[:most]
        return points[lowest], values[lowest]

    def _zoom(
        self, found: Indices, excess: Callable[[Floats], Floats], offsets: Iterable[tuple[float, float]], zooms: int
    ) -> tuple[Floats, Floats]:
        points, stencil = self._points(found), np.array(list(offsets)) * self._step
        for zoom in range(zooms):
            trials = np.clip(points[:, None] + stencil * 2 / _ZOOM**zoom, 0, 1)
            table = excess(trials.reshape(-1, 2)).reshape(len(points), -1)
            points = trials[np.arange(len(points)), table.argmin(axis=1)]
        return points, table.min(axis=1)

    @property
    def _step(self) -> Floats:
        return np.asarray(1 / np.maximum(np.array(self.shape) - 1, 1))

    def _points(self, indices: Indices) -> Floats:
        return np.asarray(np.stack(np.divmod(indices, self.shape[1]), axis=1) * self._step)

    def _q(self, points: Floats) -> Floats:
        start, end = self._roots
        share = points[:, 0] ** 2
        return np.asarray((start * (1 - share) + end * share) ** 2)

    def _logs(self, points: Floats) -> Floats:
        if self.spin == inf:
            return np.full(len(points), _INFINITE_LOG)
        return -DECAY * np.log1p(-_REACH * points[:, 1])


def _low_points(on_grid: Floats, around: Floats) -> Indices:
    """The grid's local minima near which the function may be negative, lowest first."""
    # Between grid points a smooth function falls by less than it rises towards the next one.
    found = np.flatnonzero((on_grid <= around.min(axis=0)) & (2 * on_grid < around.max(axis=0)))
    return found[np.argsort(on_grid[found], kind="stable")]


@lru_cache(maxsize=64)
def _neighbours(height: int, width: int) -> Indices:
    """Column i holds the indices of point i and of the eight around it, reflected at the edges."""
    grid = np.pad(np.arange(height * width).reshape(height, width), 1, mode="reflect")
    return np.stack([grid[i : i + height, j : j + width].ravel() for i, j in product(range(3), repeat=2)])


def patches_of(cover: Cover, series: Interpolants) -> list[Patch]:
    found = [
        Patch(series, spin, float(low), inf if high is None else float(high), None if index is None else (spin, index))
        for spin, low, high, _, index in cover.segments
    ]
    return [*found, Patch(series, None, float(cover.floor)), Patch(series, inf, float(cover.floor))]
