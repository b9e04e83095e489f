"""The search and the prover together, on real spectra."""

import gc
import random
import weakref
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from flint import arb, ctx, fmpq

import exactboot as eb
from exactboot.bounds.lp.table_free import interpolants as series_module, propose, report
from exactboot.bounds.lp.table_free.interpolants import SHIFT, interpolants, last_pole_of, log_action_over_h
from exactboot.bounds.prover import Obstacle, covers, decide, find_obstacle
from exactboot.exact import InputError, precision, to_ball
from exactboot.functionals.closed_form.family import X1, X2, C, Xpoly
from exactboot.functionals.localization import I2, I4
from exactboot.runtime import cache
from exactboot.spectrum.sectors import Sector, Window
from tests.bounds.prover import by_mpmath

SPECTRA = Path(__file__).parents[3] / "tables" / "bounds" / "spectra"
SLOW, MARATHON = [pytest.mark.slow], [pytest.mark.slow, pytest.mark.marathon]


def rules_of(count):
    return [C, X1, X2, I2, I4, *map(Xpoly, range(1, count - 4))]


def spectrum_at(g):
    return eb.Spectrum.read(SPECTRA / f"g={g}.csv")


def solved(rules, spectrum, demands, **options):
    """The proposal, its functional, and minus its protected part."""
    with precision(128):
        protected = [sum(c * to_ball(one.protected_part(spectrum.g)) for c, one in rule.terms) for rule in rules]
    proposal = propose(rules, protected, spectrum, demands, **options)
    pairs = list(zip(proposal.alpha, rules, protected, strict=False))
    with precision(128):
        cost = -float(sum(alpha * part for alpha, _, part in pairs))
    return proposal, sum((alpha * rule for alpha, rule, _ in pairs), 0 * C), cost


def proved_interval(rules, spectrum, spin=0):
    """The first proposal must pass."""
    ends = []
    for side in (-1, 1):
        demands = {(spin, 0): fmpq(side)}
        _, functional, cost = solved(rules, spectrum, demands)
        assert find_obstacle(functional, spectrum, demands) is None
        ends.append(side * cost)
    return ends


@pytest.mark.slow
def test_five_rules_hold_the_weak_coupling_series():
    low, high = proved_interval(rules_of(5), spectrum_at(0.05))
    series = 1 / 3 - 4 * 0.05**2 + (56 + 24 * float(mp.zeta(3))) * 0.05**4  # the next term is 2e-5
    assert low < series < high < low * 1.006


@pytest.mark.parametrize(
    ("count", "g", "percent"),
    [
        pytest.param(10, 0.3, 0.27, marks=SLOW),
        *(pytest.param(10, g, width, marks=MARATHON) for g, width in ((0.1, 0.015), (1, 1.3), (2, 2.0))),
        *(pytest.param(14, g, w, marks=MARATHON) for g, w in ((0.1, 0.007), (0.3, 0.26), (1, 1.23), (2, 1.80))),
    ],
)
def test_the_width_for_konishi(count, g, percent):
    low, high = proved_interval(rules_of(count), spectrum_at(g))
    assert 0.9 * percent * (g != 0.1) < 200 * (high - low) / (high + low) <= percent


@pytest.mark.slow
@pytest.mark.marathon
@pytest.mark.parametrize(("g", "spin"), [(0.1, 2), (0.3, 2), (0.05, 0)])
def test_other_intervals(g, spin):
    """At weak coupling the action has narrow dips just above twist 2."""
    low, high = proved_interval(rules_of(10), spectrum_at(g), spin)
    assert 0.9 * high < low < high


@pytest.mark.slow
def test_the_search_reaches_the_floor_of_a_shallow_valley():
    """The lower functional has one near spin 34, from twist 10.7 to 11, which is about 1e-7 deep."""
    low, high = proved_interval(rules_of(14), spectrum_at(0.8))
    assert 0.98 * high < low < high


def random_state(generator, spectrum):
    spin = 2 * int(10 ** (generator.uniform(0, 1) * generator.choice([1.5, 3, 30])) - 1)
    sector = spectrum.sector(spin)
    if sector.windows and generator.random() < 0.3:
        window = generator.choice(sector.windows)
        return spin, generator.choice([window.low, window.centre, window.high])
    rise = 10 ** (generator.uniform(0, 1) * generator.choice([1, 2, 30])) - 1
    return spin, sector.continuum + fmpq(*rise.as_integer_ratio())


@pytest.mark.parametrize(
    ("count", "g", "states", "side"),
    [
        (5, 0.3, 150, 1),
        pytest.param(10, 1, 40, -1, marks=SLOW),
        *(pytest.param(14, 0.2, 150, side, marks=MARATHON) for side in (-1, 1)),
    ],
)
def test_a_proved_functional_is_positive_at_random_states(count, g, states, side):
    spectrum, demands, generator = spectrum_at(g), {(0, 0): fmpq(side)}, random.Random(count + side)
    proposal, functional, _ = solved(rules_of(count), spectrum, demands)
    assert find_obstacle(functional, spectrum, demands) is None
    form, konishi = decide._combined(functional), spectrum.sector(0).windows[0]
    inner = [zero for zero in report.zeros(proposal)[0] if not zero.pinned]
    for spin, twist in [random_state(generator, spectrum) for _ in range(states)] + [(z.spin, z.twist) for z in inner]:
        if spin or twist > konishi.high:
            assert by_mpmath.reduced(form, spin, twist) > 0, (spin, twist)
    assert all(0 < by_mpmath.action(form, 0, twist) - side < 1e-6 for twist in (konishi.low, konishi.high))


@pytest.mark.slow
def test_a_functional_just_past_the_optimum_is_refused_and_a_refusal_costs_little():
    spectrum, demands = spectrum_at(1), {(0, 0): fmpq(1)}
    _, functional, cost = solved(rules_of(5), spectrum, demands)
    obstacle = find_obstacle(functional - fmpq(1, 10**5) * C, spectrum, demands)
    assert obstacle.negative
    refused = [obstacle, Obstacle(40.5, 9.0, False), Obstacle(np.inf, np.inf, False)]
    assert cost < solved(rules_of(5), spectrum, demands, refused=refused)[2] < cost * (1 + 1e-4)


def test_neither_depends_on_the_callers_context(monkeypatch, empty_cache):
    spectrum, demands = spectrum_at(0.3), {(0, 0): fmpq(-1)}
    expected, functional, _ = solved(rules_of(5), spectrum, demands)
    interpolants.cache_clear()
    cache.clear_cache()
    monkeypatch.setattr(ctx, "prec", 20)
    monkeypatch.setattr(ctx, "cap", 1)
    assert solved(rules_of(5), spectrum, demands)[0] == expected
    assert find_obstacle(functional, spectrum, demands) is None
    assert (ctx.prec, ctx.cap) == (20, 1)


@pytest.mark.slow
def test_the_bound_does_not_depend_on_how_the_rules_are_written():
    spectrum, demands = spectrum_at(0.3), {(0, 0): fmpq(1)}
    mixed = [C + X1, fmpq(1, 10**400) * X1, 10**400 * X2, I2 - I4, I4, 2 * I4]
    with pytest.warns(eb.ExactbootWarning, match=r"dropped 2\*I4:"):
        proposal, functional, cost = solved(mixed, spectrum, demands)
    assert proposal.alpha[-1] == 0
    assert cost == pytest.approx(solved(rules_of(5), spectrum, demands)[2], rel=1e-6)
    assert find_obstacle(functional, spectrum, demands) is None


def test_the_zeros_solve_the_sum_rules():
    spectrum = spectrum_at(0.3)
    proposal, _, cost = solved(rules_of(5), spectrum, {(0, 0): fmpq(1)})
    zeros, reaches_limits = report.zeros(proposal)
    assert float(zeros[0].weight) == pytest.approx(cost, rel=1e-5)
    assert not reaches_limits
    for rule in rules_of(5):
        terms = [float(zero.weight) * by_mpmath.action(rule.form, zero.spin, zero.twist) for zero in zeros]
        assert abs(sum(terms) + float(rule.protected(g=spectrum.g))) < 1e-3 * max(map(abs, terms))


@pytest.mark.slow
def test_a_limitation_is_the_gain_from_a_narrower_window():
    window = spectrum_at(0.3).sector(0).windows[0]
    wide = Sector(0, (Window.around(window.centre, "0.0001"),), 4)
    spectra = [spectrum_at(0.3).replace_sector(sector) for sector in (wide, Sector(0, (window,), 4))]
    (proposal, _, loose), (_, _, tight) = (solved(rules_of(5), one, {(0, 0): fmpq(1)}) for one in spectra)
    first = report.limitations(proposal)[0]
    assert first.assumption == "the width of the window at twist 2.8269, spin 0 (if shrunk to its centre)"
    assert first.gain == pytest.approx(loose - tight, rel=0.01)


def test_the_listed_rows_are_true_and_hold_the_optimum():
    proposal, _, cost = solved(rules_of(5), spectrum_at(0.3), {(0, 0): fmpq(1)})
    for row in report.state_rows(proposal)[::9]:
        for rule, value in zip(rules_of(5), row.values, strict=True):
            true = float(by_mpmath.reduced(rule.form, float(row.spin), float(row.twist)) / mp.pi**2)
            assert value.contains(arb(true))
            assert value.rel_accuracy_bits() > 16
    objective, rows = report.scaled_program(proposal)
    point = np.array([1, *proposal.solution.point[:-1], np.abs(proposal.solution.point[:-1]).max()])
    assert np.array(objective, dtype=float) @ point == pytest.approx(-cost, rel=1e-9)
    assert (np.array(rows, dtype=float) @ point).min() > -1e-8


@pytest.mark.slow
def test_a_given_range_narrows_the_bound():
    spectrum, low, high = spectrum_at(0.3), fmpq(29, 1000), fmpq(3, 100)
    proposal, functional, cost = solved(rules_of(5), spectrum, {(0, 0): fmpq(-1)}, given=[({(2, 0): 1}, low, high)])
    (multiplier,) = proposal.multipliers
    assert find_obstacle(functional, spectrum, {(0, 0): fmpq(-1), (2, 0): multiplier}) is None
    bound = float(min(multiplier * low, multiplier * high)) - cost
    assert -solved(rules_of(5), spectrum, {(0, 0): fmpq(-1)})[2] + 1e-4 < bound < 0.2793


@pytest.mark.slow
def test_a_spectrum_is_excluded():
    spectrum = spectrum_at(0.3).replace_sector(Sector(0, (Window("3.5", "3.6"),), 5))
    proposal, functional, cost = solved(rules_of(5), spectrum, {(0, 0): fmpq(1)})
    assert proposal.status == "unbounded"
    assert cost < 0
    assert find_obstacle(functional, spectrum, {}) is None


@pytest.mark.slow
def test_no_functional_and_the_zero_functional():
    spectrum = spectrum_at(0.3)
    assert solved([X1, X2], spectrum, {(0, 0): fmpq(1)})[0].status == "infeasible"
    at_four = spectrum.replace_sector(Sector(0, (Window("3.9", "4.1"),), 5))
    assert solved(rules_of(5), at_four, {(0, 0): fmpq(1)})[0].status == "infeasible"
    proposal, functional, _ = solved(rules_of(5), spectrum, {(2, 0): fmpq(-1)})
    assert proposal.alpha == (0,) * 5
    assert find_obstacle(functional, spectrum, {(2, 0): fmpq(-1)}) is None


@pytest.mark.parametrize("spin", [pytest.param(20, marks=SLOW), pytest.param(200, marks=MARATHON)])
def test_an_operator_inside_the_tail(spin):
    spectrum, demands = spectrum_at(0.1), {(spin, 0): fmpq(1)}
    _, functional, cost = solved(rules_of(5), spectrum, demands)
    assert find_obstacle(functional, spectrum, demands) is None
    free = 2 * mp.gamma(spin + 3) ** 2 / mp.gamma(2 * spin + 5)
    assert free / 10 < cost < 1e4 * free
    assert find_obstacle(functional * fmpq(99, 100), spectrum, demands).spin == spin


@pytest.mark.slow
def test_a_set_without_c():
    spectrum, demands = spectrum_at(0.3), {(0, 0): fmpq(1)}
    _, functional, cost = solved([I2], spectrum, demands)
    assert find_obstacle(functional, spectrum, demands) is None
    konishi = float(I2.action(spin=0, twist=spectrum.sector(0).windows[0].centre))
    assert cost == pytest.approx(-float(I2.protected(g=spectrum.g)) / konishi, rel=1e-6)


@pytest.mark.parametrize("count", [5, pytest.param(14, marks=MARATHON)])
def test_the_series_in_doubles_match_the_actions(count):
    series = interpolants(tuple(rules_of(count)), 14)
    for spin, twist in ((0, "2.001"), (6, "7.3"), (14, "2.9"), (60, "41.3")):
        x = float(twist) / 2 + 1
        values = series.on_line(spin, np.array([1 / (x + SHIFT)]))[0] * np.exp(log_action_over_h(x, spin))
        true = [float(rule.action(spin=spin, twist=twist, digits=15)) for rule in rules_of(count)]
        assert values == pytest.approx(true, rel=1e-8)


@pytest.mark.parametrize("count", [7, pytest.param(14, marks=SLOW)])
def test_the_last_pole_is_known_without_the_closed_form(count):
    assert [last_pole_of([rule]) for rule in rules_of(count)] == [rule.form.last_pole for rule in rules_of(count)]


def test_a_later_run_takes_its_series_from_the_cache_and_finds_the_same_bound(empty_cache, monkeypatch):
    def certificate(g):
        interpolants.cache_clear()
        return eb.bound(spectrum_at(g), functionals=rules_of(5), workers=1).certificate

    first = certificate(0.3)
    monkeypatch.setattr(series_module, "_at_twist", lambda *_: pytest.fail("the series were computed again"))
    assert certificate(0.3) == first
    assert certificate(0.1).upper.value > first.upper.value


def test_the_prover_keeps_no_functional_alive(monkeypatch):
    """A scan proves hundreds, of megabytes each."""
    forms, combined = [], decide._combined

    def watched(functional):
        forms.append(weakref.ref(form := combined(functional)))
        return form

    monkeypatch.setattr(decide, "_combined", watched)
    assert find_obstacle(2 * C, spectrum_at(0.3), {}) is None
    gc.collect()
    assert [form() for form in forms] == [None]


def test_what_the_prover_does_not_take():
    spectrum = spectrum_at(0.3)
    assert covers(C - 3 * I4)
    assert not covers(C + eb.Psi(0))
    for functional, window, words in (
        (C + eb.Psi(0), (0, 0), r"Psi\(0\) has no closed form"),
        (C, (2, 1), "no isolated operator number 2 of spin 2"),
        (C, (2, -1), "no isolated operator"),
        (C, (202, 0), "up to spin 200"),
    ):
        with pytest.raises(InputError, match=words):
            find_obstacle(functional, spectrum, {window: fmpq(1)})
