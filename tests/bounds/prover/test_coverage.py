"""No allowed state escapes the prover, and no step passes what it has not shown."""

from itertools import pairwise
from math import inf

import pytest
from flint import arb, arb_mat, arb_poly, fmpq
from hypothesis import given, strategies as st

from exactboot.bounds.prover import bernstein, corner, descartes, high_spins, strips
from exactboot.bounds.prover.cover import cover_of
from exactboot.bounds.prover.minorant import Minorants, minorants
from exactboot.exact import precision
from exactboot.functionals.closed_form.family import C
from exactboot.spectrum.model import Spectrum
from exactboot.spectrum.sectors import Sector, Window
from exactboot.spectrum.tails import FloorTail, LargeSpinTail

TWISTS = st.integers(0, 900).map(lambda k: 2 + fmpq(k * k, 7000))


@st.composite
def spectra(draw):
    first = draw(st.sampled_from([0, 4, 30, 44]))
    tail = FloorTail(first, draw(TWISTS))
    if first >= 30 and draw(st.booleans()):
        tail = LargeSpinTail(first, fmpq(draw(st.integers(1, 40)), 8), fmpq(0), fmpq(1, 50), fmpq(1))
    sectors = {spin: Sector(spin, (), 3) for spin in range(0, first, 2)}
    for spin in draw(st.sets(st.integers(0, 70).map(lambda k: 2 * k), max_size=5)):
        *lows, last = sorted(draw(st.lists(TWISTS, min_size=1, max_size=4)))
        windows = tuple(Window(low, low + draw(TWISTS) - 2) for low in lows)
        sectors[spin] = Sector(spin, windows, last if draw(st.booleans()) else None)
    return Spectrum(fmpq(1), "test", tuple(sectors.values()), tail)


@given(spectra(), st.sampled_from([30, 34, 46]))
def test_the_cover_holds_every_allowed_state_and_every_demand(spectrum, least_split):
    demands = {(one.spin, 0): fmpq(one.spin + 1) for one in spectrum.sectors[-2:] if one.windows}
    cover = cover_of(spectrum, demands, least_split)
    listed = {(one.spin, 2 * one.low - 2, one.high and 2 * one.high - 2, one.demand) for one in cover.segments}
    near_split = range(cover.split - 4, cover.split + 6, 2)
    for spin in {0, *near_split, *(one.spin for one in spectrum.sectors), 1000, 10**6}:
        sector = spectrum.sector(spin)
        ranges = [(one.low, one.high, demands.get((spin, k), fmpq(0))) for k, one in enumerate(sector.windows)]
        for low, high, demand in ranges + [(sector.continuum, None, fmpq(0))] * (sector.continuum is not None):
            in_boxes = spin >= cover.split and low / 2 + 1 >= cover.floor and not demand
            assert in_boxes or (spin, low, high, demand) in listed


@pytest.mark.parametrize(("split", "twist"), [(30, 2), (46, 19)])
def test_the_panels_leave_no_gap_at_high_spins(split, twist):
    """The strips adjoin in twist and start at the split. The corner reaches the split, and the far strip."""
    cover = cover_of(Spectrum(fmpq(1), "test", (), FloorTail(0, twist)), {}, split)
    with precision(128):
        states = [panel.state for panel in high_spins._panels(minorants(C.form, 16), cover)]
    count = len(strips._EDGES)
    in_corner, in_strips = states[-corner._PANELS :], states[: -corner._PANELS]
    *near, far = (in_strips[k : k + count] for k in range(0, len(in_strips), count))
    for panels in (*near, far, in_corner):
        assert all(one(0.5, 1) == other(0.5, 0) for one, other in pairwise(panels))
    assert near[0][0](0, 0)[1] <= twist
    assert all(strip[0](0, 0)[0] == pytest.approx(cover.split) for strip in near)
    ends = [strip[0](1, 0)[1] for strip in near]
    assert ends == pytest.approx([*(strip[0](0, 0)[1] for strip in near[1:]), far[0](1, 0)[1]], rel=1e-12)
    assert far[0](0, 0)[1] == in_corner[0](1, 0)[1] == in_corner[0](0, 1)[0] == inf
    assert all(panel(1, q)[0] <= cover.split for panel in in_corner for q in (0, 0.5, 1))
    spin, outer_twist = in_corner[-1](1, 1)
    assert (outer_twist / 2 + spin + 1.5) / (outer_twist / 2 + 0.5) > 3


@pytest.mark.parametrize("v", [-1, 0, 0.5, 1])
def test_a_cut_series_still_holds_its_function(v):
    with precision(128):
        series = arb_poly([1, 2]) + arb_poly([5, 1]).left_shift(strips._TAYLOR_TERMS)
        assert strips._cut(series)(arb(v)).contains(series(arb(v)))


def test_the_exponentials_of_the_corner_hold_at_the_shortest_length():
    fastest = 6
    with precision(128):
        for first, function in enumerate((arb.cosh, arb.sinh)):
            rows = corner._hyperbolic(range(fastest + 1), first, 3 * fastest // 2 + 2, 128).tolist()
            for rate, row in enumerate(rows):
                series = arb_poly(row)(arb(corner._END**2)) * corner._END**first
                true = function(arb(rate * corner._END))
                assert series.contains(true) and series.rad() <= true.mid()


def test_the_corner_models_its_minorant_over_the_zero():
    """4 sinh^2(l)/7 + w^2 l^3 (5 exp(-3l) - exp(l)/3), which has rates of both signs and both parities."""
    wide = [(0, b, 0, 0, fmpq(value, 7)) for b, value in enumerate((1, -2, 1))]
    wide += [(1, 3, 1, 0, fmpq(5)), (1, 1, 1, 0, fmpq(-1, 3))]
    with precision(128):
        panels = list(corner.corner_panels(Minorants([], wide, {}, 3, 16, 2), 0))
        for index, panel in enumerate(panels):
            square, log = fmpq(17, 16) ** 2 / 3, arb(corner._END * (index + fmpq(2, 5)) / len(panels))
            true = 4 * (log.sinh() / log) ** 2 / 7 + square * log * (5 * (-3 * log).exp() - log.exp() / 3)
            value = bernstein.value_at(panel.model, (fmpq(1, 3), fmpq(2, 5)))
            assert value.contains(true) and value.rad() < 1e-4


def test_powers_beyond_the_degree_of_a_model_are_enclosed():
    with precision(192):
        *_, row = bernstein.monomials(41, fmpq(0), fmpq(2)).tolist()
        model = arb_mat([[coefficient] * bernstein.SIZE for coefficient in row])
        for share in (fmpq(0), fmpq(1, 3), fmpq(1)):
            value = bernstein.value_at(model, (share, fmpq(0)))
            assert value.contains(arb((2 * share) ** 40))
            assert value.rad() < 1e-6 * 2**40


@pytest.mark.parametrize("doubt", [arb("nan"), arb(0, 1e30)], ids=["nan", "wide"])
def test_a_coefficient_in_doubt_never_passes(doubt, monkeypatch):
    monkeypatch.setattr(bernstein, "_MAX_BOXES", 50)
    with precision(128):
        model = arb_mat([[1] * bernstein.SIZE] * bernstein.SIZE)
        assert bernstein.doubtful_corner(model) is None
        model[15, 15] = doubt
        assert bernstein.doubtful_corner(model) is not None
        for high in (fmpq(3), None):
            assert descartes.doubtful_point(descartes.plain_model(arb_poly([1, 1, 1])), fmpq(2), high) is None
            assert descartes.doubtful_point(descartes.plain_model(arb_poly([1, doubt, 1])), fmpq(2), high) is not None


def test_a_spent_budget_never_passes(monkeypatch):
    """Both functions are positive, but that shows only after a bisection."""
    with precision(128):
        model = arb_mat([[1] * bernstein.SIZE] * bernstein.SIZE)
        model[15, 15] = -1
        parabola = descartes.plain_model(arb_poly([3, -8, 8])), fmpq(2), fmpq(3)
        assert (bernstein.doubtful_corner(model), descartes.doubtful_point(*parabola)) == (None, None)
        monkeypatch.setattr(bernstein, "_MAX_BOXES", 2)
        monkeypatch.setattr(descartes, "_MAX_PIECES", 2)
        assert None not in (bernstein.doubtful_corner(model), descartes.doubtful_point(*parabola))
