"""The files of tables/bounds agree with each other, and a sample of their certificates is valid."""

import csv
import math
from pathlib import Path

import pytest

import exactboot as eb

FOLDER = Path(__file__).parents[2] / "tables" / "bounds"
ROWS = list(csv.DictReader((FOLDER / "bounds.csv").read_text().splitlines()))
SAMPLE = ("1",)


@pytest.mark.parametrize("name", ["konishi", "konishi-minimal", "spin2", "spin4", "correlator"])
def test_the_summary_is_that_of_the_scans(name):
    points = eb.Scan.load(FOLDER / f"{name}.json").to_json()["points"]
    assert len(points) == 20
    assert [(p["value"], p["lower"] or "", p["upper"]) for p in points] == [
        (row["g"], row[f"{name} lower"], row[f"{name} upper"]) for row in ROWS
    ]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["g"])
def test_each_certificate_has_its_spectrum_and_its_bounds(row):
    certificate = eb.Certificate.load(FOLDER / "certificates" / f"g={row['g']}.json")
    spectrum = eb.Spectrum.read(FOLDER / "spectra" / f"g={row['g']}.csv")
    assert (certificate.spectrum.sectors, certificate.spectrum.tail) == (spectrum.sectors, spectrum.tail)
    lower, upper = float(certificate.lower.value), float(certificate.upper.value)
    assert (lower, upper) == pytest.approx((float(row["konishi lower"]), float(row["konishi upper"])), rel=1e-14)
    assert 0 < float(row["konishi-minimal lower"]) <= lower < upper <= float(row["konishi-minimal upper"])


def test_the_widths_that_the_manual_states():
    widths = {row["g"]: 2 - 4 / (1 + float(row["konishi upper"]) / float(row["konishi lower"])) for row in ROWS}
    assert all(0 < width < (0.013 if float(g) <= 1 else 0.065) for g, width in widths.items())


def test_one_more_term_of_the_strong_series_fits_every_interval_from_g_one_half():
    """The manual's -7/lambda, in the bracket of the second line of (2.44)."""
    for row in (row for row in ROWS if float(row["g"]) >= 0.5):
        delta = eb.Spectrum.read(FOLDER / "spectra" / f"g={row['g']}.csv").sector(0).windows[0].centre
        series = float(eb.known_series("ope", g=row["g"], regime="strong-rewritten", delta=delta))
        coupling = 16 * math.pi**2 * float(row["g"]) ** 2
        bracket = 1 + 1.4041138 / coupling**0.5
        corrected = series * (1 - 7 / coupling / bracket)
        assert float(row["konishi lower"]) < corrected < float(row["konishi upper"]) < series


@pytest.mark.slow
@pytest.mark.parametrize(
    "g", [pytest.param(row["g"], marks=() if row["g"] in SAMPLE else pytest.mark.marathon) for row in ROWS]
)
def test_the_certificate_is_valid(g):
    assert eb.verify(FOLDER / "certificates" / f"g={g}.json").valid
