"""`exactboot bound`."""

from pathlib import Path
from typing import Annotated

import typer

from exactboot.cli import problem
from exactboot.cli.options import AsJson, Scheduler, Workers
from exactboot.cli.output import print_json
from exactboot.runtime import check_writable


def command(
    g: problem.Coupling = None,
    functionals: problem.Functionals = "default",
    spectrum: problem.SpectrumName = "computed",
    fill: problem.Fill = None,
    max_spin: problem.MaxSpin = None,
    spin: problem.Spin = None,
    correlator: problem.Correlator = None,
    certificate: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the certificate here.")] = None,
    table_digits: problem.TableDigits = None,
    as_json: AsJson = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Bound an OPE coefficient (by default Konishi's) or the correlator, from above and below."""
    from exactboot.bounds.bound import bound

    if certificate:
        check_writable(certificate)
    result = bound(
        spectrum,
        g=g,
        functionals=functionals,
        spin=spin,
        correlator=correlator,
        fill=fill,
        max_spin=max_spin,
        table_digits=table_digits,
        workers=workers,
        scheduler=scheduler,
    )
    if certificate:
        result.certificate.save(certificate)
    if as_json:
        print_json(result.to_json())
        return
    problem.print_statement(result)
    for side, items in (("upper", result.upper_limited_by), ("lower", result.lower_limited_by)):
        lines = [f"{item.assumption}: {item.gain:.1e}" for item in items]
        problem.print_list(f"What limits the {side} bound, and the gain to first order (estimates)", lines)
