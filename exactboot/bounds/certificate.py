"""The certificate of a bound, and its file."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactboot.bounds.targets import Target, read_target
from exactboot.exact import InputError, quoted, rational, short_text
from exactboot.functionals.base import Combination, Functional, Member
from exactboot.functionals.names import parse_functional
from exactboot.functionals.presets import MAX_FUNCTIONALS
from exactboot.panels.table import DEFAULT_DIGITS, read_table_digits
from exactboot.runtime import read_text, write_atomically
from exactboot.spectrum.model import Spectrum

FORMAT = "exactboot-certificate/1"
MAX_FILE_BYTES = 5_000_000
_MAX_COEFFICIENT = fmpq(10) ** 100


@dataclass(frozen=True)
class Claim:
    """One side of a bound: its value, and the functional that gives it."""

    value: fmpq
    functional: Functional


@dataclass(frozen=True, repr=False)
class Certificate:
    """All that `verify` needs to check a bound: the spectrum, the target, and a functional for each side.

    The upper functional's action is at least 1 on the target's window, the lower one's at least -1, and both are
    positive on every other allowed state. For a correlator they are at least P(u,v) and -P(u,v) everywhere.
    """

    target: Target
    spectrum: Spectrum
    upper: Claim | None
    lower: Claim | None
    table_digits: int = DEFAULT_DIGITS

    @property
    def g(self) -> fmpq:
        return self.spectrum.g

    @property
    def claims(self) -> dict[str, Claim]:
        """The sides that exist, under the names `upper` and `lower`."""
        return {name: claim for name, claim in (("upper", self.upper), ("lower", self.lower)) if claim}

    @property
    def members(self) -> list[Member]:
        return list(dict.fromkeys(m for claim in self.claims.values() for _, m in claim.functional.terms))

    def to_json(self) -> dict[str, Any]:
        sides = {
            name: {
                "value": short_text(claim.value),
                "coefficients": {member.name: str(coefficient) for coefficient, member in claim.functional.terms},
            }
            for name, claim in self.claims.items()
        }
        return {
            "format": FORMAT,
            "g": short_text(self.g),
            "target": self.target.to_json(),
            "upper": sides.get("upper"),
            "lower": sides.get("lower"),
            "table_digits": self.table_digits,
            "spectrum": self.spectrum.to_json(),
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file, whole or not at all."""
        write_atomically(path, json.dumps(self.to_json(), indent=1) + "\n")

    @staticmethod
    def load(path: str | os.PathLike[str], *, functionals: Iterable[Functional] = ()) -> Certificate:
        """Read a file, without checking its bound. `functionals` are the members of your own families that it uses.

        Raises `InputError` for a truncated or foreign file. Nothing is imported because the file names it.
        """
        known = {member.name: member for functional in functionals for _, member in functional.terms}
        data = read_json(path, MAX_FILE_BYTES)
        try:
            return _from_json(data, known)
        except InputError as error:
            raise InputError(f"{os.fspath(path)} is not a usable certificate: {error}") from None

    def __repr__(self) -> str:
        return f"<Certificate for {self.target.label} at g = {short_text(self.g)}>"


CertificateSource = Certificate | str | os.PathLike[str]


def as_certificate(source: CertificateSource, functionals: Iterable[Functional]) -> Certificate:
    if isinstance(source, Certificate):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a certificate or its path is needed, not {type(source).__name__}")
    return Certificate.load(source, functionals=functionals)


def read_json(path: str | os.PathLike[str], limit: int) -> object:
    """The data of a JSON file. Decimals stay text, so that they are read exactly."""
    text = read_text(path, limit=limit)
    try:
        return json.loads(text, parse_float=str, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError(f"{os.fspath(path)} is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{os.fspath(path)} is not complete JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise InputError("a key is repeated")
    return found


def fields(data: object, what: str, *keys: str) -> list[Any]:
    """The values of `keys` in a JSON object."""
    if not isinstance(data, dict):
        raise InputError(f"{what} must be a JSON object")
    for key in keys:
        if key not in data:
            raise InputError(f"{what} lacks the key {key!r}")
    return [data[key] for key in keys]


def require_format(data: object, expected: str) -> None:
    (found,) = fields(data, "the file", "format")
    if found != expected:
        raise InputError(f"its format is {quoted(found)}, and this release reads {expected!r}")


def target_from_json(data: object) -> Target:
    (quantity,) = fields(data, "the target", "quantity")
    if quantity == "H":
        return read_target(None, fields(data, "the target", "u", "v"))
    if quantity != "lambda^2":
        raise InputError(f"the target's quantity is {quoted(quantity)}, not 'lambda^2' or 'H'")
    return read_target(rational(fields(data, "the target", "spin")[0], "the target's spin"), None)


def _from_json(data: object, known: Mapping[str, Member]) -> Certificate:
    require_format(data, FORMAT)
    g, target, stored, upper, lower, digits = fields(
        data, "the file", "g", "target", "spectrum", "upper", "lower", "table_digits"
    )
    spectrum = Spectrum.from_json(stored)
    if rational(g, "g") != spectrum.g:
        raise InputError("its coupling g differs from that of its spectrum")
    if upper is None and lower is None:
        raise InputError("it has neither an upper nor a lower bound")
    return Certificate(
        target_from_json(target),
        spectrum,
        _claim(upper, "upper", known),
        _claim(lower, "lower", known),
        read_table_digits(digits),
    )


def _claim(data: object, side: str, known: Mapping[str, Member]) -> Claim | None:
    if data is None:
        return None
    value, coefficients = fields(data, side, "value", "coefficients")
    if not isinstance(coefficients, dict) or not 0 < len(coefficients) <= MAX_FUNCTIONALS:
        raise InputError(f"{side} must have between 1 and {MAX_FUNCTIONALS} coefficients")
    terms: list[tuple[fmpq, Member]] = []
    for name, text in coefficients.items():
        terms += (parse_functional(name, known=known) * rational(text, f"the coefficient of {quoted(name)}")).terms
    if len(terms) > MAX_FUNCTIONALS or any(abs(coefficient) > _MAX_COEFFICIENT for coefficient, _ in terms):
        raise InputError(f"{side} is past the limits of {MAX_FUNCTIONALS} terms and coefficients up to 1e100")
    functional = Combination.of(terms)
    if not functional.terms:
        raise InputError(f"the {side} functional is zero")
    return Claim(rational(value, f"the {side} value"), functional)
