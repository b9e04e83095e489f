"""Gauss-Newton iteration on the gluing conditions, keeping a Jacobian for as long as it contracts."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import numpy as np
from flint import arb, arb_mat, fmpq

from exactboot.exact import NoResultError, precision, short_text
from exactboot.integrability.qsc.ansatz import Ansatz
from exactboot.integrability.qsc.arrays import Array, array, from_matrix, real_matrix
from exactboot.integrability.qsc.descent import Descent, descend
from exactboot.integrability.qsc.gluing import Mismatch, mismatch
from exactboot.integrability.qsc.grid import Grid
from exactboot.integrability.qsc.jacobian import jacobian
from exactboot.integrability.qsc.states import QscState

DELTA_COLUMN = 6
FIRST_C_COLUMN = 7
GAUGE_COLUMN = FIRST_C_COLUMN + 3
MAX_STEPS = 60
MAX_JACOBIANS = 5
MAX_DRIFT = 0.5
MAX_RESIDUAL = 1e-5
MAX_ADMIXTURE = 1e-2
MAX_CONDITION = 1e11
#: A Jacobian costs about eight residuals, so an old one is kept if it promises to finish in this many steps.
PATIENCE = 12

Differentiator = Callable[[Grid, Ansatz, Descent, Mismatch], Array]


class NoConvergence(NoResultError):
    """The iteration did not reach a solution of the QSC."""

    @staticmethod
    def of(state: QscState, g: fmpq, cause: "NoConvergence") -> "NoConvergence":
        return NoConvergence(f"the QSC did not converge for {state} at g = {short_text(g)}: {cause}")


@dataclass(frozen=True)
class Step:
    delta: arb
    c: Array
    #: the rms of the part of the residuals that the step removes
    removed: float

    def settles(self, gluing: Mismatch, tolerance: float) -> bool:
        return abs(float(self.delta)) < tolerance and self.removed < max(gluing.rms / 2, tolerance)

    def is_slow(self, previous: float, gluing: Mismatch, tolerance: float) -> bool:
        """Whether steps that go on shrinking as this one did from `previous` would take too long."""
        if self.settles(gluing, tolerance) or not self.removed:
            return False
        rate = min(self.removed / previous, 1.0) if previous else 1.0
        return rate > 0.3 or self.removed * rate**PATIENCE > tolerance


class LeastSquares:
    """The normal equations of one Jacobian, in all unknowns or in all but Delta.

    If they are inverted `in_doubles`, the steps lead to the same point, but each gains fewer digits.
    """

    def __init__(self, matrix: Array, *, hold_delta: bool, in_doubles: bool = False) -> None:
        held = (GAUGE_COLUMN, DELTA_COLUMN) if hold_delta else (GAUGE_COLUMN,)
        self.columns = matrix.shape[1]
        self.free = [n for n in range(self.columns) if n not in held]
        matrix = matrix[:, self.free]
        # FLINT's fast product wants entries of one size.
        sizes = np.abs(matrix[::3]).sum(axis=0)
        self.scales = array([arb(1) if s.mid().is_zero() else (1 / s.mid()).mid() for s in sizes])
        matrix = matrix * self.scales
        self.transposed = real_matrix(matrix.T)
        self.inverse_factors = (in_doubles and _inverse_roots(matrix.astype(float))) or [_inverse(self.transposed)]

    def step(self, residuals: Array) -> Step:
        gradient = (self.transposed * real_matrix(residuals[:, None])).mid()
        solution = reduce(lambda vector, factor: factor * vector, self.inverse_factors, gradient)
        removed = abs((gradient.transpose() * solution)[0, 0].mid()) * 2 / len(residuals)
        change = np.full(self.columns, arb(0), dtype=object)
        change[self.free] = -from_matrix(solution)[:, 0] * self.scales
        return Step(change[DELTA_COLUMN], change[FIRST_C_COLUMN:].reshape(-1, 4).T, float(removed.sqrt()))


def _inverse(transposed: arb_mat) -> arb_mat:
    normal = (transposed * transposed.transpose()).mid()
    try:
        return normal.solve(arb_mat(np.eye(normal.nrows(), dtype=int).tolist()), algorithm="approx").mid()
    except ZeroDivisionError:
        raise NoConvergence("the Jacobian is singular") from None


def _inverse_roots(matrix: Array) -> list[arb_mat]:
    """The inverses of R^T and of R, where R^T R is the normal matrix; none if doubles are too short for them."""
    triangle = np.linalg.qr(matrix, mode="r")
    if not np.linalg.cond(triangle, 1) < MAX_CONDITION:
        return []
    root = arb_mat(np.linalg.inv(triangle).tolist())
    return [root.transpose(), root]


@dataclass(frozen=True)
class Solution:
    """Where the iteration settled. It solves the QSC only if `gluing` holds."""

    ansatz: Ansatz
    #: the gluing before the last step
    gluing: Mismatch
    #: the rms residual at the start
    first_residual: float
    #: the last change of Delta
    last_step: float

    def require_gluing(self) -> None:
        """Refuse a minimum of the residual that is not a zero, up to truncation."""
        delta = float(self.ansatz.delta)
        # What truncation leaves of the admixtures has a pole at integer Delta.
        admixture = self.gluing.admixture * abs(delta - round(delta))
        small = self.gluing.rms < MAX_RESIDUAL and self.gluing.ratio_error < MAX_RESIDUAL
        if not (small and admixture < MAX_ADMIXTURE):
            raise NoConvergence("the iteration settled where the gluing conditions do not hold")


def iterate(
    grid: Grid,
    start: Ansatz,
    tolerance: float,
    *,
    held_steps: int = 0,
    differentiate: Differentiator = jacobian,
    in_doubles: bool = False,
) -> Solution:
    """Iterate at the ambient precision until Delta has settled and the residual can fall no further.

    Delta is held during the first `held_steps` steps, which lets a rough start find its c. Raises
    `NoConvergence`.
    """
    ansatz, jacobians = start.resized(grid.cutoffs.terms), 0
    system: LeastSquares | None = None
    first_residual = previous = math.inf
    for count in range(MAX_STEPS):
        descent = descend(grid, ansatz)
        gluing = _finite_mismatch(ansatz, descent)
        if count == 0:
            first_residual = gluing.rms
        step = system.step(gluing.residuals) if system and count > held_steps else None
        if step is None or step.is_slow(previous, gluing, tolerance):
            jacobians += 1
            if jacobians > MAX_JACOBIANS + held_steps:
                break
            with precision(grid.cutoffs.step_bits):
                matrix = differentiate(grid, ansatz, descent, gluing)
                system = LeastSquares(matrix, hold_delta=count < held_steps, in_doubles=in_doubles)
            step = system.step(gluing.residuals)
        ansatz, previous = ansatz.moved(step.delta, step.c), step.removed
        if not abs(float(ansatz.delta - start.delta)) < MAX_DRIFT:
            raise NoConvergence("Delta ran away from its starting value")
        if count >= held_steps and step.settles(gluing, tolerance):
            return Solution(ansatz, gluing, first_residual, abs(float(step.delta)))
    raise NoConvergence("the iteration stalled")


def _finite_mismatch(ansatz: Ansatz, descent: Descent) -> Mismatch:
    with suppress(ZeroDivisionError):
        gluing = mismatch(ansatz, descent.on_cut)
        if math.isfinite(gluing.rms):
            return gluing
    raise NoConvergence("the gluing conditions are singular at this Delta")
