"""How time and memory grow with the functionals, the spin and the digits, and what a second worker gains.

Run `python benchmarks/scaling.py [functionals] [spin] [digits] [workers]`; with no word it runs all four.
Each exponent is a least-squares slope of the logarithms, after the cost of the smallest possible run is taken off.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from flint import fmpq
from timing import print_table, run_exactboot

from exactboot.functionals.presets import PRESETS


def exponent(sizes, values):
    return f"{np.polyfit(np.log(sizes), np.log(np.maximum(values, 1e-2)), 1)[0]:.1f}"


def growth(title, sizes, usages, baseline):
    rows = [(size, *usage.cells()) for size, usage in zip(sizes, usages, strict=True)]
    cpu, memory = ([getattr(usage, key) - getattr(baseline, key) for usage in usages] for key in ("cpu", "megabytes"))
    rows += [("baseline", *baseline.cells()), ("exponent", "", exponent(sizes, cpu), exponent(sizes, memory))]
    print_table((title, "Wall s", "CPU s", "Peak MB"), rows)


def functionals(folder):
    """`paper20`, and then collinear and crossing functionals in turn."""
    points = [(fmpq(12 + 3 * (k // 4), 10), fmpq(12 + 3 * (k // 4), 10) + fmpq(4 * (k % 4) - 5, 11)) for k in range(40)]
    extra = [name for k, (a, b) in enumerate(points) for name in (f"Bv({fmpq(3, 2) ** (k - 15)})", f"X({a**2},{b**2})")]
    names, sizes = [*PRESETS["paper20"], *extra], [20, 45, 100]

    def run(g, chosen):
        words = ["bound", "--g", g, "--spectrum", "paper", "--functionals", "; ".join(chosen)]
        return run_exactboot(words, folder, folder / f"cache{len(chosen)}")

    for title, g in (("Functionals, empty cache", "0.3"), ("Functionals, tables cached", "0.2")):
        growth(title, sizes, [run(g, names[:size]) for size in sizes], run(g, ["I2"]))


def evaluate(folder, name, spin, digits):
    words = ["eval", name, "--twist", "4+1/19", "--spin", str(spin), "--digits", str(digits)]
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
    words = ["bound", "--g", "0.3", "--spectrum", "paper", "--functionals", "paper20", "--workers"]
    usages = [run_exactboot([*words, str(n)], folder, folder / f"workers{n}") for n in (1, 2)]
    rows = [(n, *usage.cells(), f"{usages[0].wall / usage.wall:.2f}") for n, usage in enumerate(usages, 1)]
    print_table(("Workers, empty cache", "Wall s", "CPU s", "Peak MB", "Speed-up"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for part in (spin, digits, workers, functionals):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(name))
