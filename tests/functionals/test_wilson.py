import mpmath
import pytest
from flint import acb, arb

from exactboot.exact import precision
from exactboot.functionals.wilson import powers_of, step_in_m, wilson

XS = [arb(2.001), arb(5.25), arb(55.5), arb(56.5), arb(300.125), arb((1, 200))]


def legendre_q(m, r):
    """Q_{m-1}(1 + 2/r)."""
    return mpmath.gamma(m) ** 2 / (2 * mpmath.gamma(2 * m)) * r**m * mpmath.hyp2f1(m, m, 2 * m, -r)


@pytest.mark.parametrize(("m", "x", "beta"), [(1.25, 4.25, 2), (2.25 + 1j, 3.75, 1)])
def test_the_defining_integral(m, x, beta):
    """The trapezoid rule in log r, where the integrand is analytic in a strip and falls exponentially."""
    with mpmath.workdps(15):
        radii = [mpmath.exp(k / 2) for k in range(-30, 22)]
        expected = sum(r**-beta * legendre_q(m, 1 / r) * legendre_q(x, r) for r in radii) / 2
    found = wilson([acb(m)], [arb(x)], beta, 60)[0, 0]
    assert abs(complex(found) / complex(expected) - 1) < 1e-10


@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.parametrize("m", [arb(0.25), arb(-3.375), acb(-3.25, 2), acb(6.5, 20)], ids=str)
def test_the_recurrence_in_m_which_the_evaluation_does_not_use(m, beta):
    with precision(200):
        values = wilson([m - 1, m, m + 1], XS, beta, 130).tolist()
        slope, constant, other = step_in_m(m, beta, up=False)
        for x, (below, here, above) in zip(XS, values, strict=True):
            assert abs(((slope * x * (x - 1) + constant) * here + other * above) / below - 1) < 2.0**-120


def test_exchanging_m_and_x_reverses_beta():
    with precision(200):
        first = wilson([arb(3.25)], [arb(7.5)], 2, 130)[0, 0]
        second = wilson([arb(7.5)], [arb(3.25)], -2, 130)[0, 0]
        assert abs(first / second - 1) < 2.0**-120


def test_powers_of_a_huge_number_keep_their_digits():
    with precision(100):
        (root,) = powers_of(arb((1, 2**100)), [arb(0.5)])
        assert abs(root / arb((1, 2**99)) - 1) < 2.0**-90
