"""How long the quick commands take from a cold interpreter, beside Python itself and what they must import.

Run `python benchmarks/startup.py`. Each figure is the median of several runs.
"""

import resource
import shlex
import statistics
import subprocess
import sys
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
    for name, words in rows.items():
        cpu, wall = map(statistics.median, zip(*(seconds(words) for _ in range(RUNS)), strict=True))
        print(f"| `{name}` | {cpu:.3f} | {wall:.3f} |")


if __name__ == "__main__":
    main()
