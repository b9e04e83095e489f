"""Time the any-spin route of the crossing functionals beside the Mack route, and on the grids of a whole table.

Run `python benchmarks/crossing_any_spin.py [SET ...]`. It prints CPU seconds, and fails if the routes differ.
"""

import multiprocessing
import os
import sys
import tempfile
import time

from flint import arb, fmpq

from exactboot.exact import precision
from exactboot.functionals.crossing.family import MellinMember, PositionMember, X
from exactboot.functionals.grids import prefactor, state_grid
from exactboot.functionals.presets import read_functionals
from exactboot.panels.table import DEFAULT_DIGITS, load_table
from exactboot.runtime import execution

TWIST = fmpq(77, 19)


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def single_states(member):
    print("| J | Mack route | any-spin, first call | any-spin, again |\n|---|---|---|---|")
    for spin in (50, 100, 200):
        with precision(128 + member.guard_bits(TWIST, spin)):
            (action,), slow = timed(member.actions, [member], TWIST, spin, DEFAULT_DIGITS + 2)
        with precision(300):
            grid, x = state_grid(TWIST, spin), arb(TWIST / 2 + 1)
            _, cold = timed(member.tabulate, [member], grid, DEFAULT_DIGITS)
            (table,), warm = timed(member.tabulate, [member], grid, DEFAULT_DIGITS)
            assert abs(table[0, 0] * prefactor(x, x + spin + 1) / action - 1) < 10.0**-DEFAULT_DIGITS
        print(f"| {spin} | {slow:.2f} | {cold:.2f} | {warm:.2f} |", flush=True)


def whole_table(functionals):
    members = [member for member in read_functionals(functionals) if isinstance(member, PositionMember | MellinMember)]
    with tempfile.TemporaryDirectory() as folder, execution(workers=1):
        os.environ["EXACTBOOT_CACHE"] = folder
        _, seconds = timed(load_table, members, DEFAULT_DIGITS)
    return len(members), seconds


if __name__ == "__main__":
    print(f"X(2/3,5/4) at twist {TWIST}, to {DEFAULT_DIGITS} digits:\n")
    single_states(X("2/3", "5/4"))
    print("\n| Table from an empty cache | crossing members | CPU seconds |\n|---|---|---|", flush=True)
    for name in sys.argv[1:] or ["paper40"]:
        with multiprocessing.get_context("spawn").Pool(1) as fresh:  # nothing memoised
            count, seconds = fresh.apply(whole_table, (name,))
        print(f"| {name} | {count} | {seconds:.0f} |", flush=True)
