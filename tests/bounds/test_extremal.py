"""The extremal weights solve the sum rules."""

from dataclasses import replace

import pytest
from flint import arb

import exactboot as eb
from exactboot.exact import midpoint, precision
from exactboot.functionals.grids import ProductGrid, prefactor


def continued(rule, zero):
    """The closed form of I2 or I4, at a spin that need not be even."""
    with precision(100):
        x = arb(zero.twist) / 2 + 1
        y = x + zero.spin + 1
        return midpoint(rule.tabulate([rule], ProductGrid((x.mid(),), (y.mid(),)), 20)[0][0, 0] * prefactor(x, y))


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_the_weights_solve_the_sum_rules(two_sided, side):
    solution = eb.extremal(two_sided.certificate, side=side)
    zeros = solution.zeros
    konishi = zeros[0]
    assert (konishi.spin, round(konishi.twist, 6), konishi.pinned) == (0, 2.826949, True)
    assert float(konishi.weight) == pytest.approx(float(getattr(two_sided, side)), rel=1e-6)
    assert not all(zero.pinned for zero in zeros)
    # States at large twist, whose weights are too small to list, carry almost nothing of these two rules.
    for rule in [eb.I2] if solution.reaches_limits else [eb.I2, eb.I4]:
        terms = [float(zero.weight.real * continued(rule, zero)) for zero in zeros if zero.weight]
        assert sum(terms) == pytest.approx(-float(rule.protected(g="0.3")), rel=1e-3)


def test_with_two_functionals_two_pinned_operators_solve_them_exactly(cli, tmp_path):
    eb.bound("paper", g="0.1", functionals="toy").certificate.save(tmp_path / "toy.json")
    zeros = cli("extremal", tmp_path / "toy.json", "--json").json["zeros"]
    assert [(zero["spin"], zero["pinned"]) for zero in zeros] == [(0, True), (2, True)]
    for rule in (eb.Psi(0), eb.Phi(0, 2)):
        terms = [float(z["weight"]) * float(rule.action(twist=z["twist"], spin=z["spin"])) for z in zeros]
        assert abs(sum(terms) + float(rule.protected())) < 1e-5 * max(map(abs, terms))
    assert cli("extremal", tmp_path / "toy.json", "--side", "lower").code == 1
    assert cli("extremal", tmp_path / "toy.json", "--side", "left").code == 2


def test_a_certificate_that_is_not_optimal_has_no_weights(two_sided):
    certificate = two_sided.certificate
    weaker = replace(certificate, upper=replace(certificate.upper, value=certificate.upper.value * 2))
    with pytest.raises(eb.NoResultError, match="not the optimum"):
        eb.extremal(weaker)
