import math

import pytest
from flint import arb, fmpq

import exactboot as eb
from exactboot.exact import midpoint, precision
from exactboot.theory.blocks import block
from exactboot.theory.correlators import one_loop_correlator, two_loop_correlator
from exactboot.theory.series import strong_ope, weak_dimension, weak_ope


def test_the_series_rebuild_the_one_and_two_loop_correlators():
    """As u -> 0 only twist two is left, and spin J starts at (1 - v)^J: spins 0, 2, 4 err by (1 - v)^6."""
    u, v, step = fmpq(1, 10**70), 1 - fmpq(1, 10**8), fmpq(1, 10**35)

    def operators(square):
        total = arb(0)
        for spin in (0, 2, 4):
            delta, ope = (
                sum(arb(c) * square**n for n, c in enumerate(series(spin))) for series in (weak_dimension, weak_ope)
            )
            total += ope * block(u, v, midpoint(delta) - spin, spin)
        return total

    with precision(500):
        above, free, below = (operators(k * step) for k in (1, 0, -1))
        assert abs((above - below) / (2 * step) / one_loop_correlator(u, v) - 1) < 1e-48
        assert abs((above + below - 2 * free) / (2 * step**2) / two_loop_correlator(u, v) - 1) < 1e-48


def test_konishi_at_weak_coupling_meets_the_published_numbers():
    delta = eb.known_series("delta", g="0.1")
    assert abs(float(delta) - 2.115506378) < 1e-6  # Table 2
    assert abs(float(delta) - 2.115506378) < float(delta.radius) < 1e-5
    assert abs(float(eb.known_series("ope", g="0.1")) - 0.30067) < 5e-6  # section 4.2


def test_konishi_at_strong_coupling_meets_the_quantum_spectral_curve():
    delta = eb.known_series("delta", g=1, regime="strong")
    assert abs(float(delta) - 5.604071) < float(delta.radius) < 0.03  # from `exactboot qsc --g 1 --spin 0`


def test_the_two_lines_of_the_strong_series_agree_to_their_order():
    g = fmpq(10**12)
    with precision(300):
        root = (4 * arb.pi() * g).sqrt()
        delta = midpoint(2 * root - 2 + 2 / root + (0.5 - 3 * arb(3).zeta()) / root**3)
        first, second = (sum(strong_ope(g, delta, rewritten=choice)) for choice in (False, True))
        assert 19 < abs(first / second - 1) * root**3 < 20


def test_the_strong_series_at_a_given_dimension():
    root = (4 * math.pi) ** 0.5
    expected = math.pi**3 * 5**6 / 4**11 * (1 + 23 / 4 / root + (405 / 32 + 2 * 1.2020569031595942) / root**2)
    assert float(eb.known_series("ope", g=1, regime="strong", delta=5)) == pytest.approx(expected, rel=1e-14)


def test_each_strong_estimate_holds_the_other():
    first, second = (eb.known_series("ope", g=4, regime=r) for r in ("strong", "strong-rewritten"))
    assert first.kind == "estimate"
    assert abs(first.real - second.real) < min(first.radius, second.radius) < second.real / 20


@pytest.mark.parametrize(
    ("quantity", "options", "cause"),
    [
        ("twist", {"g": 1}, "quantity"),
        ("ope", {"g": 1, "delta": 5}, "only with"),
        ("ope", {"g": 1, "regime": "strong", "delta": 6}, "poles"),
        ("ope", {"g": -1}, "negative"),
        ("ope", {"g": 0, "regime": "strong"}, "limited"),
        ("ope", {"g": "1e9", "regime": "strong"}, "limit"),
        ("ope", {"g": 1, "regime": "middle"}, "regime"),
        ("ope", {"g": 1, "spin": 2, "regime": "strong"}, "Konishi"),
    ],
)
def test_bad_input(quantity, options, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.known_series(quantity, **options)
