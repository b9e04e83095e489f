"""X and P on one state of high spin by the sum over double twists, which is far shorter there than (C.27)."""

import math
from collections.abc import Sequence

from flint import arb, fmpq

from exactboot.exact import bits_for, precision
from exactboot.functionals.crossing.any_spin.double_twist import state_double_twists
from exactboot.functionals.crossing.any_spin.points import Block
from exactboot.functionals.floats import smallness_bits
from exactboot.functionals.grids import SEAM, prefactor

_LEAST_SPIN = 60
_SPIN_FOR_EACH_BLOCK = 8  # the contour shares most of its work among blocks, and this sum little
_LEAST_ETA = 0.6  # the number of terms grows as spin/eta, and so do their bits
_RUNS = (6, 12)  # extra digits of the two runs whose difference measures the error


def is_short(sums: Sequence[Sequence[Block]], twist: fmpq, spin: int) -> bool:
    """Whether the sum converges, and sooner than the contour integral is done."""
    blocks = [block for each in sums for block in each]
    if spin < max(_LEAST_SPIN, _SPIN_FOR_EACH_BLOCK * len(blocks)) or not 2 < twist <= int(2 * SEAM - 2):
        return False
    return all(sums) and all(block.gram >= 0 and block.eta >= _LEAST_ETA for block in blocks)


def high_spin_actions(sums: Sequence[Sequence[Block]], twist: fmpq, spin: int, digits: int) -> list[arb]:
    """Each sum of blocks on the state, sized for `digits`, with its measured error in the radius."""
    blocks = list(dict.fromkeys(block for each in sums for block in each))
    to_double_zero = twist / 2 - ((twist + 1) / 2).floor()

    def run(goal: int) -> list[arb]:
        with precision(bits_for(goal) + 32 + smallness_bits(to_double_zero)):
            x = arb(twist / 2 + 1).mid()
            scale = prefactor(x, x + spin + 1)
            return [(scale * reduced).mid() for reduced in state_double_twists(blocks, x, spin, goal * math.log(10))]

    # Each block has its own error. Where they cancel, two runs of their sum could agree on the rounding alone.
    runs, floor = [run(digits + extra) for extra in _RUNS], arb(10) ** -(digits + _RUNS[0])
    balls = {
        block: fine + arb(0, (abs(rough - fine) + abs(fine) * floor).upper())
        for block, rough, fine in zip(blocks, *runs, strict=True)
    }
    return [sum((balls[block] for block in each), arb(0)) for each in sums]
