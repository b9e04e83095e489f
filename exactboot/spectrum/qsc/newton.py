"""Gauss-Newton iteration on the gluing conditions, keeping a Jacobian for as long as it contracts."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, fmpq

from exactboot.exact import NoResultError, short_text
from exactboot.spectrum.qsc.ansatz import Ansatz
from exactboot.spectrum.qsc.arrays import Array, array, from_matrix, real_matrix
from exactboot.spectrum.qsc.descent import Descent, descend
from exactboot.spectrum.qsc.gluing import Mismatch, mismatch
from exactboot.spectrum.qsc.grid import Grid
from exactboot.spectrum.qsc.jacobian import jacobian
from exactboot.spectrum.qsc.states import QscState

DELTA_COLUMN = 6
FIRST_C_COLUMN = 7
GAUGE_COLUMN = FIRST_C_COLUMN + 3
MAX_STEPS = 60
MAX_DRIFT = 0.5
MAX_RESIDUAL = 1e-5
MAX_ADMIXTURE = 1e-2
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
    """The normal equations of one Jacobian."""

    def __init__(self, matrix: Array) -> None:
        # FLINT's fast product wants entries of one size.
        sizes = np.abs(matrix[::3]).sum(axis=0)
        self.scales = array([arb(1) if s.mid().is_zero() else (1 / s.mid()).mid() for s in sizes])
        self.transposed = real_matrix((matrix * self.scales).T)
        self.normal = from_matrix(self.transposed * self.transposed.transpose())
        self.inverses: dict[tuple[int, bool], arb_mat] = {}

    def step(self, residuals: Array, terms: int, hold_delta: bool) -> Step:
        """The best change of Delta and of the first `terms` coefficients of each p_a."""
        held = (GAUGE_COLUMN, DELTA_COLUMN) if hold_delta else (GAUGE_COLUMN,)
        free = [n for n in range(FIRST_C_COLUMN + 4 * terms) if n not in held]
        if (terms, hold_delta) not in self.inverses:
            self.inverses[terms, hold_delta] = _inverse(self.normal[np.ix_(free, free)])
        gradient = real_matrix(from_matrix(self.transposed * real_matrix(residuals[:, None]))[free])
        solution = self.inverses[terms, hold_delta] * gradient
        removed = abs((gradient.transpose() * solution)[0, 0].mid()) * 2 / len(residuals)
        change = np.full(FIRST_C_COLUMN + 4 * terms, arb(0), dtype=object)
        change[free] = -from_matrix(solution)[:, 0] * self.scales[free]
        return Step(change[DELTA_COLUMN], change[FIRST_C_COLUMN:].reshape(terms, 4).T, float(removed.sqrt()))


def _inverse(matrix: Array) -> arb_mat:
    identity = arb_mat(np.eye(len(matrix), dtype=int).tolist())
    try:
        return real_matrix(matrix).solve(identity, algorithm="approx").mid()
    except ZeroDivisionError:
        raise NoConvergence("the Jacobian is singular") from None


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
    system: LeastSquares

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
    system: LeastSquares | None = None,
    held_steps: int = 0,
    max_jacobians: int = 5,
    differentiate: Differentiator = jacobian,
) -> Solution:
    """Iterate at the ambient precision until Delta has settled and the residual can fall no further.

    `system` may come from a grid with the same samples and as many terms or more. Delta is held during the
    first `held_steps` steps, which lets a rough start find its c. Raises `NoConvergence`.
    """
    terms = grid.cutoffs.terms
    ansatz, jacobians = start.resized(terms), 0
    first_residual = previous = math.inf
    for count in range(MAX_STEPS):
        descent = descend(grid, ansatz)
        gluing = _finite_mismatch(ansatz, descent)
        if count == 0:
            first_residual = gluing.rms
        rough = 0 < count <= held_steps
        step = None if system is None or rough else system.step(gluing.residuals, terms, False)
        if step is None or step.is_slow(previous, gluing, tolerance):
            jacobians += 1
            if jacobians > max_jacobians + held_steps:
                break
            system = LeastSquares(differentiate(grid, ansatz, descent, gluing))
            step = system.step(gluing.residuals, terms, count < held_steps)
        assert system is not None
        ansatz, previous = ansatz.moved(step.delta, step.c), step.removed
        if not abs(float(ansatz.delta - start.delta)) < MAX_DRIFT:
            raise NoConvergence("Delta ran away from its starting value")
        if count >= held_steps and step.settles(gluing, tolerance):
            return Solution(ansatz, gluing, first_residual, abs(float(step.delta)), system)
    raise NoConvergence("the iteration stalled")


def _finite_mismatch(ansatz: Ansatz, descent: Descent) -> Mismatch:
    with suppress(ZeroDivisionError):
        gluing = mismatch(ansatz, descent.on_cut)
        if math.isfinite(gluing.rms):
            return gluing
    raise NoConvergence("the gluing conditions are singular at this Delta")
