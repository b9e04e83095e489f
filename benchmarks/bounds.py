"""How long bounds take from the command line, beside an older release in the same run.

    python benchmarks/bounds.py [--baseline PYTHON] [default] [couplings] [best] [targets] [crossing]

PYTHON is the interpreter of an environment that has release b6c1f6e installed. Every run is a fresh process.
"""

import argparse
import compileall
import shlex
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import print_table, run_exactboot

import exactboot

NEW_COUPLINGS = (0.12, 0.23, 0.37, 0.52, 0.75, 1.3)
REPEATS = 5
SECTIONS = {
    "default": [
        ("nothing", "bound --g 0.3 --certificate first.json"),
        ("the same", "verify first.json"),
    ],
    "best": [
        ("nothing", "bound --g 0.3 --functionals best --certificate first.json"),
        ("the same", "verify first.json"),
        ("another coupling", "bound --g 0.37 --functionals best"),
    ],
    "targets": [
        ("nothing", "bound --g 0.3 --spin 2"),
        ("the sum rules", "bound --g 0.3"),
        ("the sum rules", "bound --g 0.3 --target c(2)"),
        ("the sum rules", "bound --g 0.3 --target c(3)"),
        ("the sum rules", "bound --g 0.3 --target H(1,1)"),
        ("the sum rules", "scan target H(1.3,1)..H(4,1):10 --g 0.3"),
    ],
    "crossing": [
        ("nothing", f"eval X(2/3,5/4) --spin {spin} --twist 4+1/19 --digits 38 --route {route}")
        for route in ("auto", "mellin")
        for spin in (150, 150, 150, 400)  # a run of a second is noisy
    ],
}
NEW_SECTIONS = {"targets"}


def measure(runs, python):
    """The runs share one cache, which starts empty."""
    with tempfile.TemporaryDirectory() as name:
        for _, line in runs:
            yield run_exactboot(shlex.split(line), Path(name), Path(name, "cache"), python).cells()


def new_couplings(baseline):
    """Medians over neighbouring couplings, which the two take in turn. Only the baseline needs `verify` to decide."""
    with tempfile.TemporaryDirectory() as name:

        def bound(g, python, cache):
            words = ["bound", "--g", f"{g:.3f}", "--certificate", "c.json"]
            return run_exactboot(words, Path(name), Path(name, cache), python)

        def pair(g):
            ours = bound(g, sys.executable, "ours")
            if not baseline:
                return ours.wall, ours.megabytes
            theirs = bound(g, baseline, "theirs").wall
            theirs += run_exactboot(["verify", "c.json"], Path(name), Path(name, "theirs"), baseline).wall
            return ours.wall, ours.megabytes, theirs, theirs / ours.wall

        pair(0.3)
        for g in NEW_COUPLINGS:
            columns = zip(*(pair(g + k / 1000) for k in range(REPEATS)), strict=True)
            yield str(g), *(f"{median(column):.1f}" for column in columns)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("sections", nargs="*", default=[*SECTIONS, "couplings"])
    options = parser.parse_args()
    compileall.compile_dir(Path(exactboot.__file__).parent, quiet=1)  # as pip has done for an installed baseline
    for name in options.sections:
        if name == "couplings":
            header = ("g", "wall s", "peak MB", *(("Baseline: wall s", "Ratio") if options.baseline else ()))
            print_table(header, new_couplings(options.baseline))
            continue
        runs, pythons = SECTIONS[name], {"": sys.executable}
        if options.baseline and name not in NEW_SECTIONS:
            pythons["Baseline: "] = options.baseline
        header = [f"{who}{unit}" for who in pythons for unit in ("wall s", "CPU s", "peak MB")]
        results = zip(runs, *(measure(runs, python) for python in pythons.values()), strict=True)
        rows = ((f"`{line}`", state, *(cell for cells in each for cell in cells)) for (state, line), *each in results)
        print_table(("Command", "In the cache", *header), rows)


if __name__ == "__main__":
    main()
