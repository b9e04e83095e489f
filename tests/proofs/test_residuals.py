"""`check_one_loop` on right, rescaled, wrong and symbolic data."""

import pickle
from fractions import Fraction

import pytest
import sympy as sp

import exactboot as eb

# Published one-loop data of the twist-two operators.
GAMMA = {0: 12, 2: "50/3", 4: Fraction(98, 5)}
C1 = {0: -4, 2: "-205/441", 4: sp.Rational(-1106, 27225)}
x, epsilon = sp.symbols("x epsilon")


def test_the_known_data_pass():
    check = eb.check_one_loop(gamma=GAMMA, c1=C1)
    assert check.residuals == dict.fromkeys(["Phi(0,2)", "Phi(2,4)", "Psi(0)", "Psi(2)", "Psi(4)"], 0)
    assert check
    assert check.scale == 1
    assert pickle.loads(pickle.dumps(check)) == check


def test_another_normalisation_passes_and_shows_in_the_scale():
    unit = 1 / (16 * sp.pi**2)
    check = eb.check_one_loop(gamma={0: 12 * unit, 2: 50 * unit / 3}, c1={0: -4 * unit})
    assert check
    assert check.scale == unit


def test_a_wrong_datum_shows_in_its_own_rules_only():
    check = eb.check_one_loop(gamma=GAMMA | {4: "19.7"}, c1=C1)
    assert not check
    assert [name for name, residual in check.residuals.items() if residual] == ["Phi(2,4)", "Psi(4)"]


def test_residuals_are_the_sum_rules_at_order_g_squared():
    gamma, c1, tree = {2: x, 6: 5}, {2: 7}, {2: sp.Rational(1, 35), 6: sp.Rational(1, 6435)}
    check = eb.check_one_loop(gamma=gamma, c1=c1)
    assert check.scale is None
    assert list(check.residuals) == ["Phi(2,6)", "Psi(2)"]
    for name, residual in check.residuals.items():
        series = {spin: eb.exact_action(name, spin=spin).expansion(1).removeO() for spin in gamma}
        terms = (c1.get(j, 0) * s.subs(epsilon, 0) + tree[j] * gamma[j] * s.coeff(epsilon) for j, s in series.items())
        assert sp.expand(residual - sum(terms)) == 0


def test_symbolic_residuals_can_be_solved():
    check = eb.check_one_loop(gamma={0: 12, 2: x})
    assert sp.solve(check.residuals["Phi(0,2)"], x) == [sp.Rational(50, 3)]
    assert "Phi(0,2)" in check._repr_markdown_()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"gamma": [12, 16]}, "must map spins"),
        ({"gamma": {0: 12}}, "close no rule"),
        ({"gamma": {0: 12, 1: 14}}, "even"),
        ({"gamma": {0: 12, 10**6: 14}}, "limit"),
        ({"gamma": {0: 12, "0": 13}}, "twice"),
        ({"gamma": {0: 12}, "c1": {2: 1}}, "needs both"),
        ({"gamma": {0: 12, 2: "__import__('os')"}}, "not a finite number"),
        ({"gamma": {0: 12, 2: 16.5 * x}}, "exact"),
        ({"gamma": {0: 12, 2: sp.oo}}, "finite"),
        ({"gamma": {0: 12, 2: sp.oo * x}}, "finite"),
        ({"gamma": {0: 12, 2: sp.ImmutableMatrix([1])}}, "scalar"),
        ({"gamma": {0: 12, 2: sp.Lambda(x, x)}}, "scalar"),
    ],
)
def test_bad_input(data, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.check_one_loop(**data)
