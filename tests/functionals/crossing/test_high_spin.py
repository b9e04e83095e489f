"""The sum over double twists that `auto` takes for X and P at high spin, against the contour integral (C.27)."""

import pytest
from flint import fmpq
from hypothesis import given, settings, strategies as st

import exactboot as eb
from exactboot.exact import bits_for, precision
from exactboot.functionals.crossing import family
from exactboot.functionals.crossing.any_spin import double_twist

pytestmark = pytest.mark.filterwarnings("ignore:.*not a sum rule")

X = eb.X("2/3", "5/4")


def assert_routes_agree(functional, twist, spin, digits):
    reference = functional.action(twist=twist, spin=spin, digits=digits + 5, route="mellin")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(family, "position_actions", None)
        quick = functional.action(twist=twist, spin=spin, digits=digits)
    assert quick.kind == "estimate"
    assert abs(quick.real - reference.real) <= quick.radius <= abs(reference.real) / 10**digits


@pytest.mark.parametrize(
    ("functional", "twist"),
    [(eb.P(1, 4), "2+1e-20"), (X + eb.Psi(0) / 7 - eb.X(2, 2), "6-1e-15"), (eb.P("1/4", "1/2"), 111)],
)
def test_the_edges_of_its_range(functional, twist):
    assert_routes_agree(functional, twist, 60, 12)


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.integers(-60, 60), st.integers(10, 60), st.integers(0, 380), st.integers(30, 90), st.sampled_from([3, 20, 45])
)
def test_random_points_and_states(real, imag, step, half_spin, digits):
    u, v = (fmpq(part**2 + imag**2, 13**2) for part in (real, real - 13))
    assert_routes_agree(eb.P(u, v), 2 + fmpq(2 * step + 1, 7), 2 * half_spin, digits)


@pytest.mark.slow
@pytest.mark.parametrize(("functional", "spin", "digits"), [(X, 400, 38), (X, 60, 100), (eb.P("1e5", "1e5"), 70, 20)])
def test_the_last_spin_many_digits_and_a_far_point(functional, spin, digits):
    assert_routes_agree(functional, "4+1/19", spin, digits)


def test_blocks_that_cancel_leave_their_errors():
    """Near u = 1, X is linear in u - 1."""
    slope = eb.X("1+1e-12", "2/5").action(twist="31/2", spin=68, digits=10).real * 10**12
    member = eb.X("1+1e-25", "2/5")
    with precision(300):
        (rough,) = member.quickest_actions([member], fmpq(31, 2), 68, 1)
        assert rough.contains(slope / 10**25)
    assert abs(member.action(twist="31/2", spin=68, digits=8).real * 10**25 / slope - 1) < fmpq(1, 10**7)


def test_a_sum_that_is_cut_too_soon_shows_in_the_radius(monkeypatch):
    cutoffs = double_twist._cutoffs
    with precision(300):
        (true,) = X.quickest_actions([X], fmpq(5, 2), 60, 30)
        monkeypatch.setattr(double_twist, "_cutoffs", lambda *sizes: cutoffs(*sizes[:3], sizes[3] / 2))
        (poor,) = X.quickest_actions([X], fmpq(5, 2), 60, 30)
    assert poor.contains(true) and poor.rel_accuracy_bits() < bits_for(25) < bits_for(30) < true.rel_accuracy_bits()


@pytest.mark.parametrize(
    ("member", "twist"),
    [(eb.P(9, 1), 3), (eb.P("1/4", "1/4"), 3), (X, 2), (X, 113), (sum(eb.X(n, 2) for n in range(2, 6)), 3)],
)
def test_beyond_its_range_the_contour_serves(member, twist):
    auto, mellin = (member.action(twist=twist, spin=60, digits=4, route=route) for route in ("auto", "mellin"))
    assert (auto.real, auto.radius) == (mellin.real, mellin.radius)
