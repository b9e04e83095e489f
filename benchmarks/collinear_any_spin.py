"""Time the any-spin route of the collinear functionals beside the exact route, and on the grids of a whole table.

Run `python benchmarks/collinear_any_spin.py [PRESET ...]`. It prints CPU seconds, and fails if the routes differ.
"""

import multiprocessing
import os
import sys
import tempfile
import time

from flint import arb, fmpq

from exactboot.exact import precision, to_ball
from exactboot.functionals.collinear.family import Collinear
from exactboot.functionals.grids import prefactor, state_grid
from exactboot.functionals.presets import read_functionals
from exactboot.panels.table import DEFAULT_DIGITS, load_table
from exactboot.runtime import execution

TWIST = fmpq(77, 19)


def collinear_members(preset):
    return [member for member in read_functionals(preset) if isinstance(member, Collinear)]


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def single_states(members):
    print("| J | exact route | any-spin, first call | any-spin, again |\n|---|---|---|---|")
    for spin in (100, 400, 1600):
        with precision(200 + 4 * spin):
            exact, slow = timed(Collinear.actions, members, TWIST, spin, DEFAULT_DIGITS)
        with precision(300):
            grid, x = state_grid(TWIST, spin), arb(TWIST / 2 + 1)
            _, cold = timed(Collinear.tabulate, members, grid, DEFAULT_DIGITS)
            tables, warm = timed(Collinear.tabulate, members, grid, DEFAULT_DIGITS)
            for table, action in zip(tables, exact, strict=True):
                assert abs(table[0, 0] * prefactor(x, x + spin + 1) / to_ball(action) - 1) < 10.0**-DEFAULT_DIGITS
        print(f"| {spin} | {slow:.3f} | {cold:.3f} | {warm:.3f} |", flush=True)


def whole_table(preset):
    members = collinear_members(preset)
    with tempfile.TemporaryDirectory() as folder, execution(workers=1):
        os.environ["EXACTBOOT_CACHE"] = folder
        _, seconds = timed(load_table, members, DEFAULT_DIGITS)
    return len(members), seconds


if __name__ == "__main__":
    print(f"The projectors at twist {TWIST}, to {DEFAULT_DIGITS} digits:\n")
    single_states(collinear_members("projectors"))
    print("\n| Table from an empty cache | collinear members | CPU seconds |\n|---|---|---|", flush=True)
    for name in sys.argv[1:] or ["paper40"]:
        with multiprocessing.get_context("spawn").Pool(1) as fresh:  # nothing memoised
            count, seconds = fresh.apply(whole_table, (name,))
        print(f"| {name} | {count} | {seconds:.0f} |", flush=True)
