import mpmath
import pytest
from flint import acb, arb, fmpq

import exactboot as eb
from exactboot.exact import precision, rational
from exactboot.functionals.collinear.constants import phi_infinity, phi_ratio


@pytest.mark.parametrize("t", ["5+3/4i", "5-7i", "4.5+2i", "5.5"])
def test_the_kernels_of_spin_0_and_2_are_the_closed_forms(t):
    with mpmath.workdps(40):
        pi, y = mpmath.pi, mpmath.mpc(complex(t.replace("3/4", ".75").replace("i", "j")) - 5) / 1j
        tanh, small = mpmath.tanh(pi * y / 2), mpmath.exp(-pi * y)
        logs = pi * y * mpmath.log(1 + small) - mpmath.polylog(2, -small) + pi**2 * (3 * y * y - 1) / 12
        first = 1j * pi / 8 * (1 + y * y) ** 2 * tanh  # (B.22)
        second = 1j * (1 + y * y) ** 2 / (448 * pi) * (28 * logs + pi**2 * (9 - 7 * y * y) * tanh)  # (B.23)
        for ell, expected in ((0, first), (2, second)):
            assert abs(eb.PhiKernel(ell).at(t).to_mpmath() / expected - 1) < 1e-28


def test_a_kernel_tends_to_its_limit_and_a_pair_cancels_it():
    y = 60
    with precision(100):
        limit = eb.PhiKernel(6).at(f"5+{y}i").imag / (arb.pi() * fmpq((1 + y * y) ** 2, 1))
        assert abs(limit / phi_infinity(6) - 1) < 1e-25
    pair, first, second = (eb.PhiKernel(*spins).at("5+9i").imag for spins in [(2, 6), (2,), (6,)])
    assert abs(float((first - phi_ratio(2, 6) * second) / pair - 1)) < 1e-22


def test_projecting_on_the_kernel_of_a_pair_gives_phi():
    value = eb.Projection(eb.PhiKernel(0, 2)).action(twist="5/2", spin=4, digits=8)
    expected = eb.Phi(0, 2).action(twist="5/2", spin=4)
    assert value.kind == "estimate" and value.imag is None
    assert abs(value.real - expected.real) < value.radius < abs(expected.real) / 10**8


def test_a_users_kernel_gives_bv():
    v = rational("3/2")
    rule = eb.Projection(lambda t: acb(v) ** (t / 2 - 4) * ((4 - t / 2).gamma() * (t / 2 - 1).gamma()) ** 2 / 2)
    pairs = [(f.action(twist="3.3", spin=20, digits=20), f.protected(digits=20)) for f in (rule, eb.Bv(v))]
    for value, expected in zip(*pairs, strict=True):
        assert abs(value.real - expected.real) < value.radius + expected.radius < abs(expected.real) / 10**20


def test_a_zero_comes_back_as_a_small_ball():
    value = eb.Projection(lambda t: (t - 5) * ((t - 5) ** 2).exp()).protected(digits=5)
    assert abs(value.real) <= value.radius < fmpq(1, 10**30)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: eb.PhiKernel(1), eb.InputError, "even"),
        (lambda: eb.PhiKernel(2, 2), eb.InputError, "zero"),
        (lambda: eb.PhiKernel(0).at(6), eb.InputError, "Re t"),
        (lambda: eb.Projection("t"), eb.InputError, "function"),
        (lambda: eb.Projection(lambda t: 0.5).protected(), eb.InputError, "float"),
        (lambda: eb.Projection(lambda t: 1 / (t - 5)).protected(), eb.InputError, "not finite"),
        (lambda: eb.Projection(eb.PhiKernel(0)).protected(digits=3), eb.NoResultError, "decayed"),
        (lambda: eb.Projection(lambda t: abs(t - 5) / (t - 5).cos()).protected(), eb.NoResultError, "settle"),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
