"""`exactboot export`."""

from pathlib import Path
from typing import Annotated

import typer

from exactboot.cli import problem
from exactboot.cli.options import Scheduler, Workers


def command(
    certificate: problem.CertificatePath,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE", help="A .xml, .json or .csv file.")],
    file_format: Annotated[
        str | None, typer.Option("--format", metavar="F", help="sdpb-xml, sdpb-json or csv; by default from FILE.")
    ] = None,
    side: problem.SideName = "upper",
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Write a certificate's linear program for SDPB 1 (XML) or 3 (JSON), or its table of actions as CSV."""
    from exactboot.export.program import export_program

    export_program(certificate, output, format=file_format, side=side, workers=workers, scheduler=scheduler)
