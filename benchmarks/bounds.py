"""How long bounds take from the command line, beside an older release in the same run.

    python benchmarks/bounds.py [--baseline PYTHON] [default] [best] [targets] [crossing]

PYTHON is the interpreter of an environment that has release b6c1f6e installed. Every run is a fresh process.
"""

import argparse
import compileall
import shlex
import sys
import tempfile
from pathlib import Path

from timing import print_table, run_exactboot

import exactboot

NEW_COUPLINGS = ("0.12", "0.23", "0.37", "0.52", "0.75", "1.3")
SECTIONS = {
    "default": [
        ("nothing", "bound --g 0.3 --certificate first.json"),
        ("the same", "verify first.json"),
        *(
            run
            for g in NEW_COUPLINGS
            for run in (("another coupling", f"bound --g {g} --certificate {g}.json"), ("the same", f"verify {g}.json"))
        ),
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PYTHON")
    parser.add_argument("sections", nargs="*", default=list(SECTIONS))
    options = parser.parse_args()
    compileall.compile_dir(Path(exactboot.__file__).parent, quiet=1)  # as pip has done for an installed baseline
    for name in options.sections:
        runs, pythons = SECTIONS[name], {"": sys.executable}
        if options.baseline and name not in NEW_SECTIONS:
            pythons["Baseline: "] = options.baseline
        header = [f"{who}{unit}" for who in pythons for unit in ("wall s", "CPU s", "peak MB")]
        results = zip(runs, *(measure(runs, python) for python in pythons.values()), strict=True)
        rows = ((f"`{line}`", state, *(cell for cells in each for cell in cells)) for (state, line), *each in results)
        print_table(("Command", "In the cache", *header), rows)


if __name__ == "__main__":
    main()
