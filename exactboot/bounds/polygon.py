"""Convex polygons with rational vertices, listed anticlockwise."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq

from exactboot.exact import rounded

Point = tuple[fmpq, fmpq]
_NORMAL_DIGITS = 3  # a direction is only a choice, and a short one reads well in a certificate


class Edge(NamedTuple):
    """The half-plane normal . point <= reach."""

    normal: Point
    reach: fmpq

    def excess(self, point: Point) -> fmpq:
        return self.normal[0] * point[0] + self.normal[1] * point[1] - self.reach


def corners(edges: Sequence[Edge]) -> list[Point]:
    """The vertices of the half-planes' intersection. The first four are x <=, -x <=, y <= and -y <=."""
    right, left, top, bottom = (edge.reach for edge in edges[:4])
    vertices = [(-left, -bottom), (right, -bottom), (right, top), (-left, top)]
    for edge in edges:
        kept = []
        for start, end in zip(vertices, [*vertices[1:], *vertices[:1]], strict=True):
            before, after = edge.excess(start), edge.excess(end)
            if before <= 0:
                kept.append(start)
            if before * after < 0:
                share = before / (before - after)
                kept.append((start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share))
        vertices = kept
    return _hull(vertices)


def with_whole_shadows(edges: Sequence[Edge]) -> list[Edge]:
    """The same, with each later edge moved out as far as it must be to leave a point of each of the first four."""
    kept = list(edges[:4])
    for edge in edges[4:]:
        vertices = corners(kept)
        cuts = (min(edge.excess(point) for point in vertices if not side.excess(point)) for side in edges[:4])
        kept.append(Edge(edge.normal, edge.reach + max(fmpq(0), *cuts)))
    return kept


def next_normals(vertices: Sequence[Point], edges: Sequence[Edge], count: int) -> list[Point]:
    """Up to `count` new directions: for the largest corners, the normal of the chord between their neighbours."""
    tried, found = {edge.normal for edge in edges}, {}
    for k, vertex in enumerate(vertices):
        before, after = vertices[k - 1], vertices[(k + 1) % len(vertices)]
        across, up = after[1] - before[1], before[0] - after[0]
        if across and up:
            size = max(abs(across), abs(up))
            normal = rounded(across / size, _NORMAL_DIGITS), rounded(up / size, _NORMAL_DIGITS)
            if normal not in tried:
                found[normal] = _turn(before, vertex, after)
    return sorted(found, key=lambda normal: -found[normal])[:count]


def rounded_outward(vertices: Sequence[Point], digits: int) -> tuple[Point, ...]:
    """A polygon with short decimals that holds this one.

    In any direction some vertex reaches farthest, and none lies beyond it in both coordinates of that direction's
    quadrant. So it is enough to round each such vertex towards its quadrant.
    """
    moved = []
    for right, up in product((1, -1), repeat=2):
        for x, y in vertices:
            if not any(right * (a - x) >= 0 and up * (b - y) >= 0 and (a, b) != (x, y) for a, b in vertices):
                moved.append((right * rounded(right * x, digits, "up"), up * rounded(up * y, digits, "up")))
    return tuple(_hull(moved))


def _turn(first: Point, second: Point, third: Point) -> fmpq:
    """Twice the area of the triangle, if it is anticlockwise."""
    return (second[0] - first[0]) * (third[1] - first[1]) - (second[1] - first[1]) * (third[0] - first[0])


def _hull(points: Iterable[Point]) -> list[Point]:
    """Andrew's monotone chain."""
    ordered, hull = sorted(set(points)), list[Point]()
    for sweep in (ordered, ordered[::-1]):
        chain: list[Point] = []
        for point in sweep:
            while len(chain) > 1 and _turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return hull or ordered
