"""The options and the output that the commands about bounds share."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from exactboot.bounds.statement import Statement

CertificatePath = Annotated[Path, typer.Argument(metavar="CERTIFICATE", help="A file from `bound --certificate`.")]
SideName = Annotated[str, typer.Option("--side", metavar="SIDE", help="upper or lower.")]
Coupling = Annotated[str | None, typer.Option("--g", metavar="G", help="The coupling: g^2 = lambda/(16 pi^2).")]
Functionals = Annotated[
    str,
    typer.Option(
        metavar="SET",
        help="toy, projectors, paper20, paper40, default or best; a list like 'paper20; I2; Bv(3)'; or a file.",
    ),
]
SpectrumName = Annotated[str, typer.Option("--spectrum", metavar="S", help="computed, minimal, paper, or a file.")]
Fill = Annotated[
    str | None, typer.Option(metavar="S", help="For the spins that a file lacks: computed, minimal or paper.")
]
MaxSpin = Annotated[str | None, typer.Option(metavar="J", help="Solve the QSC up to this spin.")]
Spin = Annotated[str | None, typer.Option(metavar="J", help="Bound the leading operator of this spin.")]
Correlator = Annotated[tuple[str, str] | None, typer.Option(metavar="U V", help="Bound H(u,v).")]
TableDigits = Annotated[
    str | None, typer.Option(metavar="N", help="The accuracy of the tables, 20 to 40 digits. [default: 26]")
]


def print_statement(statement: "Statement") -> None:
    print(statement.headline())
    for side in ("upper", "lower"):
        if side not in statement.claims:
            print(f"These functionals give no {side} bound.")
    print(f"kind: {statement.kind}; positivity: {statement.positivity}")
    print_list("Assumptions", statement.assumptions)


def print_list(title: str, items: Sequence[str]) -> None:
    if items:
        print(f"\n{title}:")
    for item in items:
        print(textwrap.fill(item, 100, initial_indent="- ", subsequent_indent="  "))
