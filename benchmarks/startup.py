"""How long the quick commands take from a cold interpreter, beside Python itself and what they must import.

Run `python benchmarks/startup.py`. Each figure is the least of several runs, with bytecode cached as it is
in an installed package.
"""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time

RUNS = 7
BASELINES = ["pass", "import typer, flint"]
COMMANDS = [
    "--help",
    "table psi --ell 0 --size 20",
    "table mack --delta 9/2 --spin 4",
    "eval 'Psi(0)' --twist 5/2 --spin 2",
    "eval 'Bv(3/2)' --twist 4+1/19 --spin 10",
]


def children_cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(words):
    """(CPU, wall clock) of one run."""
    cpu, wall = children_cpu(), time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)
    return children_cpu() - cpu, time.perf_counter() - wall


def main():
    rows = {f"python -c '{code}'": ["-c", code] for code in BASELINES}
    rows |= {f"exactboot {line}": ["-m", "exactboot", *shlex.split(line)] for line in COMMANDS}
    print("| Command | CPU s | Wall s |\n|---|---|---|")
    # The commands take turns, so that a busy spell of the machine falls on all of them.
    rounds = [{name: seconds(words) for name, words in rows.items()} for _ in range(RUNS)]
    for name in rows:
        cpu, wall = map(min, zip(*(times[name] for times in rounds), strict=True))
        print(f"| `{name}` | {cpu:.3f} | {wall:.3f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as bytecode:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = bytecode
        main()
