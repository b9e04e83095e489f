"""`exactboot eval`: a functional's action on one state, or its protected part."""

from enum import StrEnum
from typing import Annotated

import typer

from exactboot.cli.options import AsJson, Digits
from exactboot.cli.output import print_json
from exactboot.exact import InputError
from exactboot.functionals.names import parse_functional


class RouteName(StrEnum):
    auto = "auto"
    mellin = "mellin"
    any_spin = "any-spin"
    position = "position"


def command(
    name: Annotated[
        str,
        typer.Argument(
            metavar="FUNCTIONAL",
            help="Bt(t), Bv(v), Phi(l1,l2), Psi(l), X(u,v), Xst(s,t), P(u,v), Pst(s,t), I2, I4, Re(F), "
            "Im(F), or a sum such as 'Psi(0) + Phi(0,2)/40'.",
        ),
    ],
    spin: Annotated[str | None, typer.Option(metavar="J", help="The superprimary's spin, even.")] = None,
    delta: Annotated[str | None, typer.Option(metavar="D", help="The superprimary's dimension.")] = None,
    twist: Annotated[str | None, typer.Option(metavar="T", help="D - J, in place of --delta.")] = None,
    protected: Annotated[bool, typer.Option("--protected", help="The protected part instead.")] = False,
    g: Annotated[
        str | None, typer.Option("--g", metavar="G", help="The coupling, for --protected of I2 and I4.")
    ] = None,
    digits: Digits = 30,
    route: Annotated[
        RouteName, typer.Option(help="auto is mellin within its reach, and any-spin beyond.")
    ] = RouteName.auto,
    as_json: AsJson = False,
) -> None:
    """Evaluate a functional on the state (Delta, J), or its protected part.

    An action includes the factor 2 sin^2(pi twist/2). The result says whether it is exact, an enclosure
    (a proved radius) or an estimate (a measured radius).
    """
    functional = parse_functional(name)
    if protected:
        if (spin, delta, twist, route) != (None, None, None, RouteName.auto):
            raise InputError("--protected takes no --spin, --delta, --twist or --route")
        value = functional.protected(g=g, digits=digits)
    elif spin is None:
        raise InputError("give --spin with --delta or --twist, or else --protected")
    elif g is not None:
        raise InputError("--g goes with --protected: an action does not depend on the coupling")
    else:
        value = functional.action(spin=spin, twist=twist, delta=delta, digits=digits, route=route.value)
    if as_json:
        print_json(value.to_json())
    else:
        print(value)
