"""Functionals from their names: `Bt(5)`, `Re(Xst(5.2+i,5.4))`, `Psi(0) + 1/40*Phi(0,2)`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from importlib import import_module

from flint import fmpq

from exactboot.exact import InputError, quoted, rational
from exactboot.functionals.base import Combination, Functional, Member
from exactboot.functionals.parts import Im, Re

MAX_NAME_LENGTH = 100_000
MAX_NESTING = 8

# The module and the parameters of each built-in family.
_FAMILIES = {
    "Bt": ("collinear.family", ("t",)),
    "Bv": ("collinear.family", ("v",)),
    "Phi": ("collinear.family", ("l1", "l2")),
    "Psi": ("collinear.family", ("l",)),
    "X": ("crossing.family", ("u", "v")),
    "P": ("crossing.family", ("u", "v")),
    "Xst": ("crossing.family", ("s", "t")),
    "Pst": ("crossing.family", ("s", "t")),
    "I2": ("localization", ()),
    "I4": ("localization", ()),
}
_TERM = re.compile(
    r"(?:(?P<factor>[0-9.][^A-DF-Za-df-z()]*)(?:\*|(?<= )))? ?"
    r"(?P<family>[A-Za-z][A-Za-z0-9_]*) ?(?:\((?P<arguments>.*)\))? ?(?:/(?P<divisor>[^()/]+))?"
)


def parse_functional(text: str, *, known: Mapping[str, Member] | None = None) -> Functional:
    """The functional that `text` names. `known` holds a user's members, by name.

    >>> parse_functional("Psi(0) + Phi(0,2)/40")
    1/40*Phi(0,2) + Psi(0)
    """
    if known and text in known:
        return known[text]
    if len(text) > MAX_NAME_LENGTH:
        raise InputError(f"a functional's name is longer than the limit of {MAX_NAME_LENGTH} characters")
    pieces = split_outside_brackets(" ".join(text.replace("−", "-").split()), "+-")
    if len(pieces) > 1 and not pieces[0].strip():  # a leading sign
        del pieces[0]
    return Combination.of([term for piece in pieces for term in _term(piece).terms])


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """Cut `text` before each separator that stands outside brackets and is no exponent's sign."""
    pieces, depth, start = [], 0, 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth > MAX_NESTING:
            raise InputError(f"brackets are nested deeper than the limit of {MAX_NESTING}")
        if depth < 0:
            break
        in_exponent = character in "+-" and re.fullmatch(r"[0-9.][eE]|\*\^", text[max(position - 2, 0) : position])
        if not depth and character in separators and not in_exponent:
            pieces.append(text[start:position])
            start = position
    if depth:
        raise InputError(f"the brackets in {quoted(text)} do not match")
    return [*pieces, text[start:]]


def _term(text: str) -> Functional:
    match = _TERM.fullmatch(text[text.startswith(("+", "-")) :].strip())
    if not match:
        raise InputError(f"{quoted(text)} is not a functional; write it like Bt(5), Phi(0,2) or 2*Psi(0)")
    factor = rational(match["factor"], "a coefficient") if match["factor"] else fmpq(1)
    functional = _member(match["family"], match["arguments"]) * (-factor if text.startswith("-") else factor)
    return functional / match["divisor"] if match["divisor"] else functional


def _member(typed: str, arguments: str | None) -> Functional:
    family = typed.capitalize()
    if family in ("Re", "Im"):
        return (Re if family == "Re" else Im)(parse_functional(arguments or ""))
    if family not in _FAMILIES:
        raise InputError(f"unknown functional {quoted(typed)}; the families are {', '.join(_FAMILIES)}")
    module, parameters = _FAMILIES[family]
    values = arguments.split(",") if arguments and arguments.strip() else []
    if len(values) != len(parameters):
        raise InputError(f"{family} is written {family}" + f"({','.join(parameters)})" * bool(parameters))
    maker = getattr(import_module(f"exactboot.functionals.{module}"), family)
    functional: Functional = maker(*values) if parameters else maker
    return functional
