"""Options that several commands share. A command gives the default: `workers: Workers = None`."""

from typing import Annotated

import typer

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Digits = Annotated[int, typer.Option("--digits", metavar="N", help="Significant digits.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Local processes.  [default: one for each core]")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
