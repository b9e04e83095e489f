"""Remake this folder, and the README's figure: `python tables/bounds/remake.py [NAME ...]`.

Each scan resumes from its file, so delete the files that you want computed afresh.
"""

import csv
import sys
from pathlib import Path

import exactboot as eb

FOLDER = Path(__file__).parent
COUPLINGS = "0.05:0.5:0.05, 0.57, 0.6:1:0.1, 1.2, 1.5, 1.75, 2"
SCANS = {
    "konishi": {"certificates": FOLDER / "certificates"},
    "konishi-minimal": {"spectrum": "minimal"},
    "spin2": {"spin": 2},
    "spin4": {"spin": 4},
    "correlator": {"correlator": (1, 1)},
}


def write_summary():
    rows = {}
    for name in SCANS:
        for point in eb.Scan.load(FOLDER / f"{name}.json").to_json()["points"]:
            sides = {f"{name} {side}": point[side] for side in ("lower", "upper")}
            rows.setdefault(point["value"], {"g": point["value"]}).update(sides)
    with (FOLDER / "bounds.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(next(iter(rows.values()))), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())
    for g in rows:
        (FOLDER / "spectra" / f"g={g}.csv").write_text(eb.Spectrum.compute(g=g).to_csv())
    eb.plot(eb.Scan.load(FOLDER / "konishi.json"), path=FOLDER / "konishi.png")


if __name__ == "__main__":
    for folder in ("certificates", "spectra"):
        (FOLDER / folder).mkdir(exist_ok=True)
    for name in sys.argv[1:] or SCANS:
        print(eb.scan("g", COUPLINGS, functionals="best", output=FOLDER / f"{name}.json", **SCANS[name]))
    if all((FOLDER / f"{name}.json").exists() for name in SCANS):
        write_summary()
