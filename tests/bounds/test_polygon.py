"""Convex polygons in exact arithmetic."""

from flint import fmpq
from hypothesis import given, settings, strategies as st

from exactboot.bounds.polygon import Edge, corners, next_normals, rounded_outward, with_whole_shadows

AXES = [(fmpq(a), fmpq(b)) for a, b in ((1, 0), (-1, 0), (0, 1), (0, -1))]
POINTS = st.lists(st.tuples(*[st.builds(fmpq, st.integers(-999, 999), st.integers(1, 97))] * 2), min_size=1, max_size=8)


def supporting(normals, points):
    return [Edge(normal, max(normal[0] * x + normal[1] * y for x, y in points)) for normal in normals]


def holds(vertices, point):
    (x, y), (xs, ys) = point, zip(*vertices, strict=True)
    sides = zip(vertices, [*vertices[1:], vertices[0]], strict=True)
    in_box = min(xs) <= x <= max(xs) and min(ys) <= y <= max(ys)
    return in_box and all((c - a) * (y - b) >= (d - b) * (x - a) for (a, b), (c, d) in sides)


@settings(max_examples=60)
@given(POINTS)
def test_the_polygon_holds_the_set_at_each_step_and_after_rounding(points):
    edges = supporting(AXES, points)
    for _ in range(3):
        vertices = corners(edges)
        assert all(edge.excess(vertex) <= 0 for edge in edges for vertex in vertices)
        assert all(holds(vertices, point) for point in points)
        assert all(holds(rounded_outward(vertices, 2), vertex) for vertex in vertices)
        edges += supporting(next_normals(vertices, edges, 4), points)


def test_new_edges_close_in_on_a_thin_diagonal_set():
    points = [(fmpq(0), fmpq(1, 1000)), (fmpq(10), fmpq(0))]
    edges = supporting(AXES, points)
    edges += supporting(next_normals(corners(edges), edges, 4), points)
    assert corners(edges) == points


def test_half_planes_with_no_common_point_give_no_polygon():
    box = supporting(AXES, [(fmpq(0), fmpq(0)), (fmpq(1), fmpq(1))])
    assert corners([*box, Edge((fmpq(1), fmpq(1)), fmpq(-1, 10))]) == []


@settings(max_examples=60)
@given(POINTS, POINTS)
def test_slanted_edges_of_a_smaller_set_leave_the_shadows_whole(points, others):
    slanted = [(fmpq(a), fmpq(b, 2)) for a in (1, -1) for b in (1, -1, 5, -5)]
    edges = [*supporting(AXES, points + others), *supporting(slanted, points)]
    vertices = corners(with_whole_shadows(edges))
    assert supporting(AXES, vertices) == edges[:4]
    assert all(holds(vertices, vertex) for vertex in corners(edges))
    exact = supporting(AXES + slanted, points)
    assert with_whole_shadows(exact) == exact
