"""How long bounds take from the command line, and the optimiser beside SDPB on the exported program.

Run `python benchmarks/bounds.py`; SDPB must be installed for the second table. Every run starts a fresh process.
"""

import re
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from timing import print_table, run_exactboot

PAPER = "--spectrum paper --functionals 'paper40; I2; I4'"
SDPB_BITS = 238  # the optimiser's own precision for tables of 26 digits


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        runs = [
            ("empty", "bound --g 0.3", "first"),
            ("tables", "bound --g 0.37 --certificate default.json", "first"),
            ("tables", "verify default.json", "first"),
            ("empty", f"bound --g 0.3 {PAPER} --certificate paper.json", "second"),
            ("tables", f"bound --g 0.2 {PAPER}", "second"),
        ]
        rows = [
            (f"`{line}`", state, *run_exactboot(shlex.split(line), folder, folder / cache).cells())
            for state, line, cache in runs
        ]
        print_table(("Command", "Cache", "Wall s", "CPU s", "Peak MB"), rows)
        if shutil.which("sdpb"):
            print_table(("Side", "Rows", "exactboot, CPU s", "SDPB, CPU s"), beside_sdpb(folder))


def beside_sdpb(folder):
    """Both start cold. exactboot also has to find the rows, which SDPB is given."""
    for side in ("upper", "lower"):
        ours = run_exactboot(["extremal", "paper.json", "--side", side, "--workers", "1"], folder, folder / "second")
        run_exactboot(["export", "paper.json", "--side", side, "-o", f"{side}.xml"], folder, folder / "second")
        options = [f"--precision={SDPB_BITS}", "--maxThreads=1", "--noFinalCheckpoint", "--dualityGapThreshold=1e-11"]
        options += ["--primalErrorThreshold=1e-20", "--dualErrorThreshold=1e-20"]
        start = time.perf_counter()
        done = subprocess.run(["sdpb", "-s", f"{side}.xml", *options], cwd=folder, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        outcome = "" if re.search("found primal-dual optimal", done.stdout) else " (no optimum)"
        rows = (folder / f"{side}.xml").read_text().count("<polynomialVectorMatrix>")
        yield side, rows, f"{ours.cpu:.1f}", f"{seconds:.1f}{outcome}"


if __name__ == "__main__":
    main()
