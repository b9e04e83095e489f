"""From a start to a dimension with a measured error."""

from dataclasses import dataclass, replace

from flint import fmpq

from exactboot.exact import midpoint, precision
from exactboot.spectrum.qsc.ansatz import Ansatz
from exactboot.spectrum.qsc.cutoffs import Cutoffs, cutoffs_for
from exactboot.spectrum.qsc.grid import Grid
from exactboot.spectrum.qsc.newton import NoConvergence, Solution, iterate
from exactboot.spectrum.qsc.states import QscState

#: The cutoffs are raised by this many decimals at a time, this many times at most.
RAISE = 3
MAX_RAISES = 4
#: Below this the residual of a true solution is too large to tell it from a false one.
MIN_DECIMALS = 9


@dataclass(frozen=True)
class Refined:
    solution: Solution
    #: twice the change of Delta from lower cutoffs to those of the solution, plus the last steps
    error: fmpq


def refine(state: QscState, g: fmpq, start: Ansatz, decimals: int) -> Refined:
    """Solve at two sets of cutoffs, and raise both until the error is below 10^-decimals / 2.

    The higher set is solved first, so that one Jacobian serves both. Raises `NoConvergence`.
    """
    decimals = max(decimals, MIN_DECIMALS)
    tolerance = 10.0**-decimals / 50
    for raises in range(MAX_RAISES):
        low, high = _two_cutoffs(state, g, float(start.delta), decimals + 0.5 + RAISE * raises)
        with precision(high.bits):
            fine = iterate(Grid(g, high), start, tolerance)
        fine.require_gluing()
        with precision(low.bits):
            coarse = iterate(Grid(g, low), fine.ansatz, tolerance, system=fine.system)
        change = abs(midpoint(fine.ansatz.delta) - midpoint(coarse.ansatz.delta))
        error = 2 * change + fmpq(*(fine.last_step + coarse.last_step).as_integer_ratio())
        # At a false minimum the residual does not fall when the cutoffs rise.
        falls = fine.gluing.rms < max(coarse.gluing.rms / 2, 10.0**-decimals)
        if falls and error < fmpq(1, 2 * 10**decimals):
            return Refined(fine, error)
        start = fine.ansatz
    raise NoConvergence(f"{decimals} decimals were not reached by raising the cutoffs")


def _two_cutoffs(state: QscState, g: fmpq, delta: float, decimals: float) -> tuple[Cutoffs, Cutoffs]:
    """Cutoffs that share their samples, and differ in everything else that the error depends on."""
    low, high = (cutoffs_for(g, state.spin, state.twist, delta, d) for d in (decimals, decimals + RAISE))
    terms = max(high.terms, low.terms + 2)
    high = replace(high, terms=terms, samples=terms + 1, bits=max(high.bits, low.bits + 16))
    return replace(low, samples=high.samples), high
