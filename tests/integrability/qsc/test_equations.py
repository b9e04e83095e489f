"""The pieces of the solver, each against something that does not use it."""

from dataclasses import replace

import numpy as np
import pytest
from flint import acb, arb, fmpq

from benchmarks.difference_jacobian import difference_jacobian
from exactboot.exact import precision
from exactboot.integrability.qsc.ansatz import P_EXPONENTS, Ansatz, lowered
from exactboot.integrability.qsc.arrays import array
from exactboot.integrability.qsc.cutoffs import Cutoffs, cutoffs_for
from exactboot.integrability.qsc.descent import descend
from exactboot.integrability.qsc.gluing import mismatch
from exactboot.integrability.qsc.grid import Grid
from exactboot.integrability.qsc.jacobian import jacobian
from exactboot.integrability.qsc.newton import LeastSquares, NoConvergence, iterate
from exactboot.integrability.qsc.nodes import nearest_nodes, predict
from exactboot.integrability.qsc.seeds import shipped_nodes
from exactboot.integrability.qsc.series import summation_rows
from exactboot.integrability.qsc.states import QscState

G = fmpq(2, 5)
CUTOFFS = Cutoffs(terms=4, samples=5, orders=20, height=20, bits=256, step_bits=256)


@pytest.fixture(autouse=True)
def working_precision():
    with precision(CUTOFFS.bits):
        yield


def arbitrary_ansatz(spin=2):
    c = array([(arb(a + 1) / (-7) ** n).mid() for a in range(4) for n in range(4)], 4, 4)
    return Ansatz(spin, arb(spin + 3.3125), c)


def largest(values):
    return max(float(abs(value.mid())) for value in np.ravel(values))


def solved(state, g, decimals):
    start = predict(state, nearest_nodes(shipped_nodes(state), g), g)
    grid = Grid(g, cutoffs_for(g, state.spin, state.twist, float(start.delta), decimals))
    return grid, iterate(grid, start, 10.0**-decimals)


def test_the_series_of_p_sums_to_its_values():
    grid, coefficients = Grid(G, CUTOFFS), arbitrary_ansatz().coefficients()
    u, series = grid.tops[1], grid.p_series(coefficients)
    sums = [sum(c * u ** (m - 2 * k) for k, c in enumerate(series[a])) for a, m in enumerate(P_EXPONENTS)]
    assert largest(grid.p_values(coefficients)[:, 1, -1] - sums) < 1e-50


@pytest.mark.parametrize("exponent", [2.75, -3.25, 4, -4])
def test_the_summation_operator_gives_the_hurwitz_zeta_function(exponent):
    s, u = arb(exponent), acb(1, 30)
    rows = summation_rows(array([s]), 20)
    mean = sum(row[0, 0] * u ** (s + 1 - 2 * k) for k, row in enumerate(rows))
    # X(u + i/2) = -i sum_{n >= 1} (u + i n)^s, continued in s.
    expected = acb(0, -1) * (acb(0, 1) ** s * acb(-s).zeta(u / acb(0, 1)) - u**s / 2)
    assert largest([mean / expected - 1]) < 1e-35


def test_q_on_the_cut_does_not_depend_on_where_the_descent_starts():
    ansatz = arbitrary_ansatz()
    low, high = (descend(Grid(G, replace(CUTOFFS, height=h)), ansatz).on_cut for h in (20, 27))
    assert largest(low / high - 1) < 1e-20


def test_the_symplectic_form_on_the_cut_is_that_at_infinity():
    descent = descend(Grid(G, CUTOFFS), arbitrary_ansatz())
    q, leading = descent.below[0][:, :, 2], descent.series.mean[:, :, 0]
    at_infinity = lowered(leading).T.dot(leading) * np.eye(4, dtype=int)[::-1].astype(object)
    assert largest(at_infinity) > 0.1
    assert largest(lowered(q).T.dot(q) - at_infinity) < 1e-20


@pytest.mark.parametrize("spin", [0, 2])
def test_the_analytic_jacobian_matches_finite_differences(spin):
    grid, ansatz = Grid(G, CUTOFFS), arbitrary_ansatz(spin)
    descent = descend(grid, ansatz)
    gluing = mismatch(ansatz, descent.on_cut)
    analytic, plain = (f(grid, ansatz, descent, gluing).astype(float) for f in (jacobian, difference_jacobian))
    assert np.abs((analytic - plain)[:, 7:] / np.abs(plain[:, 7:]).max(axis=0)).max() < 1e-14


@pytest.mark.parametrize("state", [QscState(2), QscState(0, twist=4)], ids=str)
def test_the_column_of_delta_is_right_up_to_the_gluing_constants(state):
    grid, solution = solved(state, G, 10)
    descent = descend(grid, solution.ansatz)
    gluing = mismatch(solution.ansatz, descent.on_cut)
    analytic, plain = (f(grid, solution.ansatz, descent, gluing).astype(float) for f in (jacobian, difference_jacobian))
    constants = plain[:, :6] / np.linalg.norm(plain[:, :6], axis=0)

    def unexplained(column):
        return np.linalg.norm(column - constants @ np.linalg.lstsq(constants, column, rcond=None)[0])

    assert unexplained(analytic[:, 6] - plain[:, 6]) < 1e-7 * unexplained(plain[:, 6])


@pytest.mark.parametrize("state", [QscState(0), QscState(4), QscState(2, twist=4)], ids=str)
def test_a_solution_obeys_the_gluing_without_admixtures_and_with_two_constants(state):
    grid, solution = solved(state, G, 16)
    q = descend(grid, solution.ansatz).on_cut
    alpha, beta = (q[j].ravel() / np.conjugate(q[j + 2].ravel()) for j in range(2))
    assert largest(alpha / alpha[0].real - 1) < 1e-10
    assert largest(beta / beta[0].real - 1) < 1e-10
    assert largest([beta[0] / alpha[0] / solution.ansatz.gluing_ratio() - 1]) < 1e-10
    # (2.32) prints beta = -alpha, which needs another normalisation of the Q_j.
    assert largest([beta[0] / alpha[0] + 1]) > 0.5


def test_the_printed_seed_needs_a_factor_of_i_in_its_first_two_rows():
    # (A.5) at g = 0 has A = (-20/3, -36, 1, 1); the exponents n solve a quadratic in n^2 that sees A_0 A_3
    # and A_1 A_2, whose signs are flipped by the factors of i.
    def is_exponent(a0, a1, n):
        s = n - fmpq(1, 2)
        return a0 * (1 / (s - 1) - 1 / (s + 2)) - a1 * (1 / s - 1 / (s + 1)) == 1

    assert all(is_exponent(fmpq(-20, 3), fmpq(-36), fmpq(n, 2)) for n in (5, 7))
    assert not any(is_exponent(fmpq(20, 3), fmpq(36), fmpq(n, 2)) for n in (5, 7))
    assert largest(Ansatz(0, arb(4), np.empty((4, 0))).coefficients()[:2, 0] - [arb(-20) / 3, -36]) < 1e-60


def test_a_least_squares_minimum_that_is_no_solution_is_refused():
    _, solution = solved(QscState(0), G, 10)
    starved = iterate(Grid(G, replace(CUTOFFS, terms=3, samples=8)), solution.ansatz, 1e-6)
    assert starved.last_step < 1e-6
    with pytest.raises(NoConvergence, match="do not hold"):
        starved.require_gluing()


def test_an_integer_delta_is_no_result():
    with pytest.raises(NoConvergence):
        iterate(Grid(G, CUTOFFS), replace(arbitrary_ansatz(), delta=arb(6)), 1e-10)


@pytest.mark.parametrize(("gap", "in_doubles"), [(1e-6, True), (1e-20, False)])
def test_a_step_undoes_a_planted_move_whether_or_not_doubles_suffice(gap, in_doubles):
    """Two columns differ by `gap`, so the condition number is its inverse."""
    generator = np.random.default_rng(0)
    matrix = array(list(map(arb, generator.normal(size=40 * 15))), 40, 15)
    matrix[:, 7] = matrix[:, 6] + matrix[:, 7] * gap
    system = LeastSquares(matrix, hold_delta=False, in_doubles=True)
    step = system.step(2 * matrix[:, 6] + 3 * matrix[:, 8])
    assert (len(system.inverse_factors) == 2) == in_doubles
    assert [float(step.delta), *map(float, step.c[:, 0])] == pytest.approx([-2, 0, -3, 0, 0], abs=1e-3)
