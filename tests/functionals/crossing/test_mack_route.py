import pickle

import mpmath
import pytest
from flint import acb, arb, fmpq
from hypothesis import given, settings, strategies as st

import exactboot as eb
from exactboot.exact import bits_for, endpoints, precision, rational
from exactboot.functionals.crossing import contour, descendants
from exactboot.functionals.crossing.descendants import descendant_means, pole_sums
from exactboot.functionals.crossing.transform import by_recurrence, by_series, transforms
from exactboot.functionals.names import parse_functional
from exactboot.mack.coefficients import mack_matrix
from exactboot.mack.prefactors import k_prefactor
from exactboot.theory.correlators import one_loop_correlator, strong_correlator
from exactboot.theory.series import one_loop_data

pytestmark = pytest.mark.filterwarnings("ignore:.*not a sum rule")

U, V = fmpq(2, 3), fmpq(5, 4)
TWISTS = st.builds(lambda n: 2 + fmpq(2 * n + 1, 14), st.integers(0, 300))


def actions(members, twist, spin, digits):
    with precision(bits_for(digits) + 8 + members[0].guard_bits(twist, spin)):
        return members[0].actions(members, twist, spin, digits)


@pytest.mark.parametrize("route", ["mellin", "auto"])
def test_the_example_at_spin_150_is_printed_without_its_sine(route):
    value = eb.X(U, V).action(delta="154+1/19", spin=150, digits=40, route=route)
    with precision(200):
        reduced = value.ball() / (2 * arb.sin_pi_fmpq(fmpq(1, 38)) ** 2)
        assert abs(reduced - arb("1.9476073488634737739526678531298896365e78")) < arb("1e41")  # (C.28)


@pytest.mark.parametrize(
    ("last_spin", "expected"),
    [
        (20, [3.18e-7, -1.54e-6, 1.75e-5, -3.41e-5]),
        pytest.param(80, [1.43e-10, -5.85e-10, 2.70e-8, -9.20e-8], marks=pytest.mark.slow),
    ],
)
def test_free_and_one_loop_data_satisfy_crossing_and_rebuild_the_correlator(last_spin, expected):
    """The remainders at a cutoff in spin, against those of a separate implementation."""
    members, step = [eb.P(U, V), eb.X(U, V)], fmpq(1, 10**14)
    with precision(150):
        sums = [strong_correlator(U, V), arb(0), -one_loop_correlator(U, V), arb(0)]
        for spin in range(0, last_spin + 1, 2):
            free, correction, anomalous = one_loop_data(spin)
            at_two, above = (actions(members, 2 + k * step, spin, 26) for k in (0, 1))
            for i in (0, 1):
                sums[i] += free * at_two[i]
                sums[i + 2] += correction * at_two[i] + free * anomalous * (above[i] - at_two[i]) / step
    assert [float(total) for total in sums] == pytest.approx(expected, rel=4e-3)


def test_descendant_sum_is_its_plain_series():
    twist, spin, y = fmpq(16, 3), 16, complex(-2.25, 1.5)
    with precision(120):
        (mean,) = descendant_means([acb(y)], twist, spin)
    assert mean.rel_accuracy_bits() > 90
    with mpmath.workdps(25):
        a, c = mpmath.mpf(5) / 3, mpmath.mpf(73) / 3
        terms = (mpmath.rf(a, m) ** 2 / (mpmath.rf(c, m) * mpmath.fac(m) * (m + y)) for m in range(200))
        expected = mpmath.fsum(terms) / mpmath.hyp2f1(a, a, c, 1)
        assert abs(mpmath.mpc(mean.real.mid(), mean.imag.mid()) / expected - 1) < 1e-20


def test_mellin_block_is_its_sum_over_poles():
    twist, spin, s, t = fmpq(5, 2), 2, fmpq(31, 3), fmpq(-3, 2)
    matrix = mack_matrix(twist + spin + 4, spin)
    with precision(100):
        total = arb(0)
        for m in range(200):  # the terms fall as m^-7
            polynomial = sum(
                entry * arb(-m).rising(q) * arb((s + t - 8) / 2).rising(k)
                for q, row in enumerate(matrix)
                for k, entry in enumerate(row)
            )
            poles = sum(1 / (z - twist - 4 - 2 * m) for z in (s, t))
            total += k_prefactor(spin, m, [4] * 4).ball(twist + spin + 4) * polynomial * poles
        value = eb.Pst(s, t).action(twist=twist, spin=spin)
        assert value.kind == "enclosure" and abs(total / value.real - 1) < 1e-10


@pytest.mark.parametrize("s", ["11/2", "11/2+i"])
def test_the_exact_mellin_action_at_twist_two_is_the_limit(s):
    exact, near = (eb.Xst(s, "21/4").action(twist=twist, spin=8) for twist in (2, "2+1e-20"))
    assert exact.kind == "exact"
    assert abs(complex(near) / complex(exact) - 1) < 1e-15


@pytest.mark.parametrize("v", ["1/25", "9/10", "1", "2", "5/2", "25"])
def test_the_series_in_rho_agrees_with_the_recurrence(v):
    halves = [acb(1.5), acb(1.5, 3.25)]
    with precision(260):
        rows = pole_sums(halves, fmpq(7, 2), 12)
        (series,) = by_series(halves, rows, [rational(v)], 100)
        for x, row, fast in zip(halves, rows, series, strict=True):
            plain = by_recurrence(x, row, rational(v))
            assert fast.overlaps(plain)
            assert min(fast.rel_accuracy_bits(), plain.rel_accuracy_bits()) > 70


@pytest.mark.parametrize("spin", [0, 2, 30])
def test_the_series_for_far_points_agree_with_the_hypergeometric_function(spin):
    halves, vs = [acb(1.5), acb(2.75, 3.25), acb(8, 20)], [fmpq(1, 10**8), fmpq(1, 26), fmpq(26), fmpq(660)]
    with precision(300):
        rows = pole_sums(halves, fmpq(7, 2), spin)
        for v, column in transforms(halves, rows, vs, 100).items():
            for x, row, fast in zip(halves, rows, column, strict=True):
                plain = by_recurrence(x, row, v)
                assert fast.overlaps(plain)
                assert min(fast.rel_accuracy_bits(), plain.rel_accuracy_bits()) > 100


def test_the_lower_entry_of_c31_lacks_a_factor():
    """The paper's recursion for its two-vector holds only with the lower entry divided by s + 1."""
    s, rho = arb(3.25), arb(0.25)

    def mismatch(divide):
        def vector(s):
            scale = (s / 2).gamma() ** 2 / s.gamma() * (1 + rho) ** s
            lower = (rho**2).hypgeom_2f1(1.5, s / 2, (s + 3) / 2) / (s + 1 if divide else 1)
            return scale * (rho**2).hypgeom_2f1(0.5, s / 2, (s + 1) / 2), scale * lower

        (upper, lower), (first, second), factor = vector(s), vector(s + 2), 4 / (s * (1 + rho) ** 2)
        return abs(factor * ((s + 1) * first - rho**2 * second) / upper - 1) + abs(
            factor * (first + (s - 1) * rho**2 * second) / lower - 1
        )

    assert mismatch(divide=True) < 1e-12 and mismatch(divide=False) > 0.1


def test_xst_outgrows_bt_at_large_spin_against_figure_6():
    crossing, collinear = eb.Xst("5.01", "5.01"), eb.Bt(5)
    ratios = [
        float(crossing.action(twist="2.001", spin=j, digits=5).real / collinear.action(twist="2.001", spin=j).real)
        for j in (60, 80, 200)
    ]
    assert ratios[0] < 0 < ratios[1] and ratios[2] > 90


@settings(max_examples=5)
@given(TWISTS, st.integers(0, 12), st.integers(2, 60), st.integers(2, 60))
def test_the_measured_error_holds_the_true_one(twist, half_spin, p, q):
    members = [eb.P(fmpq(p, 13), fmpq(q, 13))]
    (rough,), (fine,) = (actions(members, twist, 2 * half_spin, digits) for digits in (6, 22))
    assert rough.contains(fine)
    assert rough.rel_accuracy_bits() > bits_for(5) and fine.rel_accuracy_bits() > bits_for(21)


@pytest.mark.parametrize(("density", "height"), [(7, 30), (30, 4)])
def test_a_poor_rule_shows_in_the_radius(monkeypatch, density, height):
    (true,) = actions([eb.X(U, V)], fmpq(5, 2), 20, 20)
    nodes = contour._nodes
    monkeypatch.setattr(contour, "_nodes", lambda rule: nodes(rule._replace(density=density, height=height)))
    (poor,) = actions([eb.X(U, V)], fmpq(5, 2), 20, 20)
    assert poor.contains(true) and not true.contains(poor.mid())


def test_points_computed_together_agree_with_each_alone():
    members = [eb.X(U, V), eb.P("1/30", 1), eb.X(1, 2), eb.X(4, "25/4")]
    together = actions(members, fmpq(9, 2), 4, 10)
    assert together[2] == 0
    for index in (0, 1, 3):
        (alone,) = actions([members[index]], fmpq(9, 2), 4, 10)
        assert alone.overlaps(together[index]) and together[index].rel_accuracy_bits() > bits_for(10)


@pytest.mark.slow
def test_a_hundred_digits():
    rough, fine = (eb.X(U, V).action(twist="5/2", spin=2, digits=n) for n in (60, 100))
    assert fine.kind == "estimate" and fine.radius < abs(fine.real) / 10**100
    assert abs(rough.real - fine.real) < rough.radius


def test_identical_zeros_are_exact():
    for member in (eb.X(1, "3/2"), eb.Xst("5.3+i", "5.4-2i")):
        assert str(member.action(twist=3, spin=2)) == "0 (exact)"


@pytest.mark.parametrize("member", [eb.X(U, V), eb.P(U, V), eb.Xst("5.2+i", "5.4"), eb.Pst(5, "-1/3")])
def test_members_are_values_with_names(member):
    assert parse_functional(member.name) == pickle.loads(pickle.dumps(member)) == member
    assert eb.X(U, V) != eb.P(U, V)


@pytest.mark.parametrize(
    ("member", "is_rule"),
    [
        (eb.X("1/4", "1/4"), True),
        (eb.X("1/4", "0.24"), False),
        (eb.P(1, 1), False),
        (eb.Xst("5.5+9i", "5.25"), True),
        (eb.Xst(5, 5), False),
        (eb.Pst("5.5", "5.25"), False),
    ],
)
def test_the_ranges_of_table_3(member, is_rule):
    assert (member.sum_rule_error() is None) == is_rule


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: eb.X(0, 1), "positive"),
        (lambda: eb.X("1+i", 1), "real"),
        (lambda: eb.P("1e-9", 1), "limits"),
        (lambda: eb.Xst("1e4i", 5), "limit"),
        (lambda: eb.Pst(9, 5).action(twist=3, spin=0), "pole at 9"),
        (lambda: eb.Xst(5, 4).action(twist=3, spin=0), "pole at 7"),
        (lambda: eb.Pst(5, 5).protected(), "pole"),
        (lambda: eb.X(U, V).action(twist=3, spin=402, route="mellin"), "reach"),
        (lambda: eb.X(U, V).action(twist=3, spin=0, digits=501), "500 digits"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(eb.InputError, match=cause):
        call()


@pytest.mark.parametrize(("twist", "spin"), [(fmpq(77, 19), 30), (fmpq(2), 12), (fmpq(3001, 2), 6), (fmpq(6), 4)])
def test_the_ball_matrix_encloses_the_exact_one(twist, spin):
    with precision(100):
        triangle = descendants.ball_matrix(twist, spin)
        for row, exact in zip(triangle, descendants.block_matrix(twist, spin), strict=True):
            assert not any(exact[len(row) :])
            for entry, value in zip(row, exact, strict=False):
                low, high = (entry, entry) if isinstance(entry, fmpq) else endpoints(entry)
                assert low <= value <= high
                assert high - low <= abs(value) / 2**98
