"""How time and memory grow with the functionals, the spin and the digits, and what a second worker gains.

Run `python benchmarks/scaling.py [functionals] [spin] [digits] [workers]`; with no word it runs all four.
Each exponent is a least-squares slope of the logarithms, after the cost of the smallest possible run is taken off.
"""

import os
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

import numpy as np
from flint import fmpq
from timing import print_table, run_exactboot

from exactboot.functionals.presets import PRESETS

BUILD_TABLE = """
import sys
from exactboot.functionals.presets import read_functionals
from exactboot.panels.table import DEFAULT_DIGITS, load_table
from exactboot.runtime import execution

with execution(workers=int(sys.argv[1])):
    load_table(read_functionals("default"), DEFAULT_DIGITS)
"""


def exponent(sizes, values):
    return f"{np.polyfit(np.log(sizes), np.log(np.maximum(values, 1e-2)), 1)[0]:.1f}"


def growth(title, sizes, usages, baseline):
    rows = [(size, *usage.cells()) for size, usage in zip(sizes, usages, strict=True)]
    cpu, memory = ([getattr(usage, key) - getattr(baseline, key) for usage in usages] for key in ("cpu", "megabytes"))
    rows += [("baseline", *baseline.cells()), ("exponent", "", exponent(sizes, cpu), exponent(sizes, memory))]
    print_table((title, "Wall s", "CPU s", "Peak MB"), rows)


def functionals(folder):
    """`paper20`, and then three crossing functionals for each collinear one."""
    sides = [(fmpq(23 + 2 * (k // 5), 20), fmpq(4 * (k % 5) - 7, 21)) for k in range(60)]
    crossing = (f"X({a**2},{(a + shift) ** 2})" for a, shift in sides)
    extra = [name for k in range(20) for name in (f"Bv({1 + fmpq(k * k, 6)})", *islice(crossing, 3))]
    names, sizes = [*PRESETS["paper20"], *extra], [20, 45, 100]

    def run(g, chosen):
        words = ["bound", "--g", g, "--spectrum", "paper", "--functionals", "; ".join(chosen)]
        return run_exactboot(words, folder, folder / f"cache{len(chosen)}")

    for title, g in (("Functionals, empty cache", "0.3"), ("Functionals, tables cached", "0.2")):
        growth(title, sizes, [run(g, names[:size]) for size in sizes], run(g, ["I2"]))


def evaluate(folder, name, spin, digits):
    words = ["eval", name, "--twist", "4+1/19", "--spin", str(spin), "--digits", str(digits), "--route", "mellin"]
    return run_exactboot(words, folder, folder / "cache")


def spin(folder):
    for name, sizes in (("Psi(0)", [60, 600, 1500, 3000]), ("X(2/3,5/4)", [60, 150, 400])):
        growth(
            f"Spin, `eval {name}`", sizes, [evaluate(folder, name, j, 30) for j in sizes], evaluate(folder, name, 0, 3)
        )


def digits(folder):
    sizes, name = [30, 100, 300], "X(2/3,5/4)"
    growth(
        f"Digits, `eval {name}`", sizes, [evaluate(folder, name, 60, n) for n in sizes], evaluate(folder, name, 0, 3)
    )


def workers(folder):
    """The tables of `default`, in a fresh process."""
    seconds = []
    for count in (1, 2):
        variables = os.environ | {"EXACTBOOT_CACHE": str(folder / f"workers{count}")}
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", BUILD_TABLE, str(count)], env=variables, check=True)
        seconds.append(time.perf_counter() - start)
    rows = [(count, f"{wall:.1f}", f"{seconds[0] / wall:.2f}") for count, wall in enumerate(seconds, 1)]
    print_table(("Workers, cold table", "Wall s", "Speed-up"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for part in (spin, digits, workers, functionals):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(name))
