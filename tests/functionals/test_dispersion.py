import pytest
from flint import arb, fmpq

import exactboot as eb
from exactboot.exact import precision
from exactboot.functionals.dispersion import integrals
from exactboot.functionals.dispersion.block import Superblock
from exactboot.functionals.dispersion.quadrature import Decay, integrate
from exactboot.functionals.names import parse_functional
from exactboot.theory.blocks import block

pytestmark = pytest.mark.filterwarnings("ignore:.*not a sum rule")


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "twist", "spin", "digits"),
    [
        ("P(2/3,5/4)", "2.4", 2, 7),
        ("Bv(3/2)", "5", 2, 7),
        slow("P(2/3,5/4)", "5", 0, 12),
        slow("P(2/3,5/4)", "2.4", 2, 12),
        slow("P(1/4,1/4)", "2.01", 0, 12),
        slow("P(3,1)", "3.5", 10, 12),
        slow("P(1e4,1e4)", "3", 0, 6),
        slow("X(2/3,5/4)", "3", 4, 12),
        slow("Bv(3/2)", "4+1/19", 2, 12),
        slow("Bv(1/2)", "2.4", 2, 12),
        slow("Bv(1)", "2.01", 0, 12),
        slow("Bv(3/2)", "4+1/19", 150, 8),
    ],
)
def test_the_two_routes_agree(name, twist, spin, digits):
    functional = parse_functional(name)
    position = functional.action(twist=twist, spin=spin, digits=digits, route="position")
    mellin = functional.action(twist=twist, spin=spin, route="mellin")
    assert position.kind == "estimate"
    assert abs(position.real - mellin.real) < position.radius < abs(mellin.real) / 10**digits


@pytest.mark.parametrize("offset", [fmpq(7), fmpq(1, 9), fmpq(0), fmpq(-1, 2), fmpq(-9, 10)])
def test_the_fast_block_is_the_block(offset):
    a, twist, spin = fmpq(1, 3), fmpq(7, 3), 6
    with precision(150):
        fast = Superblock(twist, spin, complex_roots=offset < 0)(arb(a), arb(offset))
        assert abs(fast / block(a * a, (1 + a + offset) ** 2, twist, spin) - 1) < 1e-25


def test_the_rule_reaches_further_when_the_proposed_decay_is_wrong():
    with precision(100):
        total = integrate(lambda a, e: (a * e).rsqrt() * (-a - e).exp(), Decay(1, 2, 2), 5)
        assert total.contains(arb.pi()) and total.rad() < 1e-5


def test_more_digits_than_the_route_gives_are_announced(monkeypatch):
    monkeypatch.setattr(integrals, "MAX_DIGITS", 2)
    with pytest.warns(eb.ExactbootWarning, match="at most 2 digits"):
        assert eb.Bv(2).action(twist=5, spin=0, route="position").radius > fmpq(1, 10**10)


@pytest.mark.parametrize(
    ("name", "twist", "spin", "cause"),
    [("Bv(2)", 2, 0, "2.01"), ("P(1,1)", 3, 202, "spins"), ("P(1e5,1e5)", 3, 0, "1e4"), ("I2", 3, 0, "no position")],
)
def test_bad_input(name, twist, spin, cause):
    with pytest.raises(eb.InputError, match=cause):
        parse_functional(name).action(twist=twist, spin=spin, route="position")
