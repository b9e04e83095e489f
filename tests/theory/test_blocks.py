import mpmath
import pytest
from flint import fmpq

import exactboot as eb
from exactboot.exact import rational


@pytest.mark.parametrize("point", [("2/3", "5/4"), ("1/9", "1/16"), ("3", "1"), ("1/4", "9")])
@pytest.mark.parametrize(("twist", "spin"), [("2", 0), ("7/3", 6)])
def test_block_is_the_formula_of_the_paper(point, twist, spin):
    with mpmath.workdps(40):
        u, v, tau = (mpmath.mpf(mpmath.mpmathify(x)) for x in (*point, twist))
        z, zbar = mpmath.polyroots([1, -(1 + u - v), u])
        negative = not z.imag and z.real < 0

        def k(h, z):
            return (-z if negative else z) ** h * mpmath.hyp2f1(h, h, 2 * h, z)

        low, high = tau / 2 + 1, tau / 2 + spin + 2
        expected = u**-3 * (k(low, z) * k(high, zbar) - k(high, z) * k(low, zbar)) / (zbar - z)
        value = eb.superblock(*point, twist=twist, spin=spin)
        assert value.kind == "enclosure"
        assert abs(value.to_mpmath() / expected - (-1 if negative else 1)) < 1e-30


@pytest.mark.parametrize("point", [("1/4", "1/4"), ("4", "9")])
def test_block_at_equal_roots_continues_both_sides(point):
    u, v = map(rational, point)
    on, left, right = (eb.superblock(u, v + fmpq(k, 10**12), delta="6.5", spin=4).real for k in (0, -1, 1))
    assert abs(float((left + right) / (2 * on) - 1)) < 1e-20


def test_block_at_large_spin_and_twist_has_its_digits():
    value = eb.superblock(1, 1, twist="300.5", spin=200)
    assert value.radius < abs(value.real) / 10**30


@pytest.mark.parametrize(
    ("point", "state", "cause"),
    [
        ((9, 1), {"twist": 3, "spin": 0}, "cut"),
        ((4, 1), {"twist": 3, "spin": 0}, "cut"),
        ((1, 1), {"twist": 1, "spin": 0}, "unitarity"),
        ((1, 1), {"twist": 3, "spin": 1}, "even"),
        ((1, 1), {"spin": 0}, "either"),
    ],
)
def test_bad_input(point, state, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.superblock(*point, **state)
