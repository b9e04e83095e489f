"""The preset `default` on every kind of target. Expected intervals are those of an independent program."""

from dataclasses import replace

import pytest

import exactboot as eb
from exactboot.functionals.presets import FORMER_PRESETS, read_functionals

pytestmark = pytest.mark.slow
COUPLINGS = [*(f"{n / 20:g}" for n in range(1, 11)), "0.57", "0.6", "0.7", "0.8", "0.9", "1", "1.2", "1.5", "1.75", "2"]


def marathon(*case):
    return pytest.param(*case, marks=pytest.mark.marathon)


def ends(result):
    return float(result.lower or 0), float(result.upper)


def test_konishi_is_proved_without_a_table(empty_cache):
    result = eb.bound("paper", g="0.3")
    assert (result.kind, result.positivity) == ("enclosure", "proved")
    assert not list(empty_cache.glob("panels/*"))
    assert "best" in result.larger_sets[0]


@pytest.mark.parametrize("g", ["0.5", marathon("0.2"), marathon("2")])
def test_the_shorter_tower_widens_konishi_by_under_three_percent(g):
    short, whole = eb.bound(g=g), eb.bound(g=g, functionals="proved")
    assert (len(short.functionals), len(whole.functionals), short.positivity) == (12, 14, "proved")
    (low, high), (least, most) = ends(short), ends(whole)
    assert low < least < most < high < low + 1.03 * (most - least)
    assert "best" in short.larger_sets[0]


@pytest.mark.parametrize(
    ("target", "g", "low", "high"),
    [
        ("c(2)", "0.05", 0.95257, 0.95287),
        ("c(2)", "0.3", 0.33299, 0.33990),
        marathon("c(2)", "0.1", 0.83205, 0.83287),
        marathon("c(2)", "1", 0.04066, 0.04713),
        marathon("c(2)", "2", 0.01067, 0.01392),
        marathon("c(3)", "0.3", 0.08435, 0.09590),
        marathon("c(3)", "1", 0.00972, 0.01729),
        marathon("c(4)", "0.3", 0.18787, 0.19989),
        marathon("c(4)", "1", 0.00652, 0.01312),
        marathon("EECmean(4)", "0.1", 0.11580, 0.11769),
        marathon("EECmean(4)", "0.3", 0.55628, 0.56667),
        marathon("EECmean(4)", "1", 0.92551, 0.93408),
        marathon("w(0,0)", "0.3", 2.6863, 2.7265),
        marathon("w(0,0)", "1", 0.075009, 0.075339),
        marathon("w(0,0)", "2", 0.009185, 0.009617),
        marathon("w(1,0)", "0.3", 0.52181, 0.53218),
        marathon("w(1,0)", "1", 0.001407, 0.001515),
    ],
)
def test_an_observable_meets_the_interval_of_the_papers_set_and_is_no_wider(target, g, low, high):
    lower, upper = ends(eb.bound(g=g, target=target))
    assert max(lower, low) < min(upper, high)
    assert upper - lower <= high - low


def test_the_quadrupole_holds_its_two_loop_value_within_the_next_order():
    """The third loop is taken as at most 1.5 times the geometric continuation."""
    (lower, upper), slack = ends(eb.bound(g="0.05", target="c(2)")), 1.5 * 350.49**2 / 19.74 * 0.05**6
    assert lower - slack < 0.95284 < upper + slack
    assert upper - lower < slack


@pytest.mark.parametrize(("g", "low", "high"), [("1", 0.9110, 0.9171), marathon("0.3", 0.4634, 0.5668)])
def test_the_eec_at_a_right_angle(g, low, high):
    result = eb.bound(g=g, target="EEC(1/2)")
    lower, upper = ends(result)
    assert low - 1.5 * (high - low) < lower < (low + high) / 2 < upper < high + 1.5 * (high - low)
    assert any("envelope" in sentence for sentence in result.assumptions)
    assert eb.verify(result.certificate).valid


def test_an_observables_certificate_is_taken_by_every_command(cli, tmp_path):
    path = tmp_path / "c2.json"
    shown = cli("bound", "--g", "0.3", "--target", "c(2) - lambda2(0)", "--certificate", path, "--json").json
    assert cli("verify", path, "--json").json["upper"] == shown["upper"]
    assert cli("extremal", path, "--json").json["zeros"][0]["spin"] == 0
    assert cli("export", path, "-o", tmp_path / "c2.xml").code == 0
    assert cli("plot", "certificate", path, "--spins", 0, "-o", tmp_path / "c2.png").code == 0
    stored = eb.Certificate.load(path)
    assert not eb.verify(replace(stored, lower=None, upper=replace(stored.upper, value=stored.lower.value))).valid


@pytest.mark.marathon
def test_the_mellin_amplitude_at_the_symmetric_point_is_w00_and_needs_a_slow_rule():
    assert ends(eb.bound(g="1", target="M(16/3,16/3)")) == pytest.approx(
        [end - 27 for end in ends(eb.bound(g="1", target="w(0,0)"))], abs=2e-8
    )
    assert "add a Bt(t)" in eb.bound(g="1", target="w(0,0)", functionals="proved; Bt(5)").notes[0]


def test_the_shadows_of_a_region_are_the_targets_own_intervals():
    xs, ys = zip(*eb.region("lambda2(0)", "lambda2(2)", g="0.3").vertices, strict=True)
    for values, spin in (xs, 0), (ys, 2):
        own = eb.bound(g="0.3", spin=spin)
        assert (min(values), max(values)) == (own.lower.real, own.upper.real)


def test_fixing_spin_two_narrows_konishi_and_a_value_just_outside_its_interval_is_excluded():
    (low, high), konishi = ends(eb.bound(g="0.3", spin=2)), ends(eb.bound(g="0.3"))
    lower, upper = ends(eb.bound(g="0.3", given=f"lambda2(2) = {(low + high) / 2:.6f}"))
    assert konishi[0] <= lower < upper <= konishi[1]
    assert upper - lower < 0.8 * (konishi[1] - konishi[0])
    with pytest.raises(eb.NoResultError, match="exclude"):
        eb.bound(g="0.3", given=f"lambda2(2) = {low - 2e-5:.6f}")


@pytest.mark.marathon
def test_a_scan_begun_with_the_former_default_goes_on_with_it(tmp_path):
    options = {"spectrum": "paper", "output": tmp_path / "scan.json"}
    begun = eb.scan("g", "0.2", functionals=FORMER_PRESETS["default"], **options)
    resumed = eb.scan("g", "0.2, 0.3", **options)
    assert (resumed.settings, resumed.points[0]) == (begun.settings, begun.points[0])
    assert ends(resumed.points[1]) == pytest.approx((0.27644, 0.28018), abs=1e-5)


@pytest.mark.marathon
@pytest.mark.parametrize("target", ["lambda2(0)", "lambda2(2)", "lambda2(4)", "H(1,1)"])
def test_default_is_nowhere_wider_than_the_former_one(target):
    sets = "default", read_functionals(FORMER_PRESETS["default"])
    now, former = (eb.scan("g", COUPLINGS, target=target, functionals=each).points for each in sets)
    for (low, high), (former_low, former_high) in zip(map(ends, now), map(ends, former), strict=True):
        assert max(low, former_low) < min(high, former_high)
        assert high - low <= former_high - former_low
