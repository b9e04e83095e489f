"""From a start to a dimension with a measured error."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq
from threadpoolctl import threadpool_limits

from exactboot.exact import midpoint, precision
from exactboot.integrability.qsc.ansatz import Ansatz
from exactboot.integrability.qsc.cutoffs import Cutoffs, cutoffs_for
from exactboot.integrability.qsc.grid import Grid
from exactboot.integrability.qsc.newton import NoConvergence, Solution, iterate
from exactboot.integrability.qsc.states import QscState

#: The cutoffs are raised by this many decimals at a time, this many times at most.
RAISE = 3
MAX_RAISES = 4
#: Below this the residual of a true solution is too large to tell it from a false one.
MIN_DECIMALS = 9
#: Below this, steps that are solved for in doubles would be too many.
LEAST_DOUBLE_TOLERANCE = 1e-15
#: For each twist, the decimals by which `cutoffs_for` falls short per unit of g past 2. Asking for them saves solves.
SHORTFALL = {2: 0.9, 4: 2.5}


def refine(state: QscState, g: fmpq, start: Ansatz, decimals: int) -> tuple[Solution, fmpq]:
    """Solve at rising cutoffs until the error is below 10^-decimals / 2.

    The error is twice the change of Delta from the cutoffs before, plus the last steps. Each set of cutoffs has
    its own Jacobian, so a solve that a stale one had stalled shows up in the error. Raises `NoConvergence`.
    """
    decimals = max(decimals, MIN_DECIMALS)
    tolerance = 10.0**-decimals / 50
    shortfall = SHORTFALL[state.twist] * max(float(g) - 2, 0)
    ladder = _rising_cutoffs(state, g, float(start.delta), decimals + 0.5 + shortfall)
    coarse = _solve(g, next(ladder), start, tolerance)
    for cutoffs in ladder:
        fine = _solve(g, cutoffs, coarse.ansatz, tolerance)
        fine.require_gluing()
        change = abs(midpoint(fine.ansatz.delta) - midpoint(coarse.ansatz.delta))
        error = 2 * change + fmpq(*(fine.last_step + coarse.last_step).as_integer_ratio())
        # At a false minimum the residual does not fall when the cutoffs rise.
        falls = fine.gluing.rms < max(coarse.gluing.rms / 2, 10.0**-decimals)
        if falls and error < fmpq(1, 2 * 10**decimals):
            return fine, error
        coarse = fine
    raise NoConvergence(f"{decimals} decimals were not reached by raising the cutoffs")


def _solve(g: fmpq, cutoffs: Cutoffs, start: Ansatz, tolerance: float) -> Solution:
    # One BLAS thread makes the doubles the same in every process.
    with precision(cutoffs.bits), threadpool_limits(1):
        return iterate(Grid(g, cutoffs), start, tolerance, in_doubles=tolerance > LEAST_DOUBLE_TOLERANCE)


def _rising_cutoffs(state: QscState, g: fmpq, delta: float, decimals: float) -> Iterator[Cutoffs]:
    """Sets of cutoffs, each above the one before in everything that the error depends on."""
    terms = bits = 0
    for raises in range(MAX_RAISES + 1):
        cutoffs = cutoffs_for(g, state.spin, state.twist, delta, decimals + RAISE * raises)
        terms, bits = max(cutoffs.terms, terms + 2), max(cutoffs.bits, bits + 16)
        yield replace(cutoffs, terms=terms, samples=terms + 1, bits=bits)
