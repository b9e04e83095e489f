"""Each bound on a remainder holds, and is not so loose as to be useless. Short series make the remainders show."""

from math import factorial

import mpmath as mp
import pytest
from flint import arb, fmpq

from exactboot.bounds.prover import decide, find_obstacle
from exactboot.bounds.prover.cover import Segment
from exactboot.bounds.prover.low_spins import _lower_bound, segment_obstacle
from exactboot.bounds.prover.minorant import minorants
from exactboot.bounds.prover.series import digamma_series, zeta_series
from exactboot.exact import midpoint, precision
from exactboot.functionals.closed_form.family import C, Xpoly
from exactboot.functionals.closed_form.forms import ClosedForm, L, X, Y, Zx, Zy, mu, over_common_denominator
from exactboot.functionals.closed_form.spins import at_spin
from exactboot.spectrum.model import Spectrum
from exactboot.spectrum.tails import FloorTail
from tests.bounds.prover import by_mpmath
from tests.bounds.prover.by_mpmath import real


@pytest.mark.parametrize("order", [2, 16, 80])
@pytest.mark.parametrize("z", [10, 300])
def test_the_series_of_digamma_and_zeta(order, z):
    with precision(1000):
        t, bound = fmpq(1, z * z), factorial(order) / (2 * arb.pi() * z) ** order
        assert abs(arb(z + 0.5).digamma() - arb(z).log() - digamma_series(order)(t)) < bound
        assert abs(arb(3).zeta(arb(z + 0.5)) - zeta_series(order)(t)) < bound


@pytest.mark.parametrize("function", [L, L * L, Zx, Zy, mu], ids=["L", "L^2", "Zx", "Zy", "mu"])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_minorants_lie_just_below_each_function(function, sign):
    """With XY added and nothing to divide out, they stand for the numerator times u^2 rho (1 - rho)^m."""
    order, form = 16, ClosedForm.of(X * Y + sign * function, (1,))
    with precision(256):
        found = minorants(form, order)
    with mp.workdps(90):
        for x, y in ((2, 30.5), (19.5, 30.5), (14.5, 45), (14.5, 900), (500, 511)):
            x, y = mp.mpf(x), mp.mpf(y)
            u, rho = (x - 0.5) ** -2, ((x - 0.5) / (y - 0.5)) ** 2
            true = by_mpmath.numerator(form, x, y) * u**2 * rho * (1 - rho) ** order

            def total(terms, log, zeta, u=u, rho=rho):
                return mp.fsum(real(value) * u**k * rho**b * log**j * zeta**z for k, b, j, z, value in terms)

            bounds = [total(found.near, mp.log(y - 0.5) - mp.psi(0, x), -mp.psi(2, x) / 2)]
            if x > 14 and (rho < 0.2 or x > 100):
                doubt = [(found.cut, b, a, 0, -midpoint(size)) for (b, a), size in found.doubt.items()]
                bounds.append(total(found.wide + doubt, -mp.log(rho) / 2, 0))
            for bound in bounds:
                assert -1e-70 * true <= true - bound < 1e-12 * true


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_at_one_spin_lies_just_below_the_action(sign):
    form = ClosedForm.of(sign * Xpoly(1).form.numerator, Xpoly(1).form.poles)
    for spin, x in ((0, fmpq(17, 8)), (6, fmpq(16, 3))):
        top, bottom = _lower_bound(at_spin(form, spin), spin, 10)
        with mp.workdps(40):
            true = by_mpmath.reduced(form, spin, 2 * x - 2)
            assert 0 < true - real(top(x - 2) / bottom(x - 2)) < 1e-2 * abs(true)


@pytest.mark.parametrize("indices", [(1, 2, 4), pytest.param(range(1, 10), marks=pytest.mark.slow)])
def test_one_derivation_gives_the_sum_of_the_members_forms(indices):
    functional = C / 3 + sum(Xpoly(n) * fmpq(-7, 11) ** n for n in indices)
    forms = [decide._combined(functional), *(member.form for _, member in functional.terms)]
    (combined, *numerators), _ = over_common_denominator(forms)
    assert combined == sum(value * one for (value, _), one in zip(functional.terms, numerators, strict=True))


@pytest.mark.slow
def test_a_series_that_is_too_short_leaves_doubt_and_then_grows(monkeypatch):
    functional, spectrum = C + Xpoly(1) / 100, Spectrum(fmpq(1), "test", (), FloorTail(0, fmpq(3)))
    obstacle = segment_obstacle(at_spin(decide._combined(functional), 0), Segment(0, fmpq(5, 2)), 2)
    assert "cannot decide" in str(obstacle)

    orders, prove = [], decide.high_spin_obstacle
    monkeypatch.setattr(decide, "first_attempt", lambda last_pole: (30, 2))
    monkeypatch.setattr(decide, "high_spin_obstacle", lambda *given: orders.append(given[2]) or prove(*given))
    assert find_obstacle(functional, spectrum, {}) is None
    assert min(orders) >= 16
