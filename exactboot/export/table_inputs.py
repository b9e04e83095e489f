"""Reading the options of a table, and the limits on them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq

from exactboot.exact import InputError, even_spin, integer, quoted, rational
from exactboot.mack.rational_function import RationalFunction

MAX_PARAMETER = 10_000
MAX_PARAMETER_DIGITS = 200
MAX_TABLE_DIGITS = 250_000_000
_SYMBOLS = ("Delta", "delta", "Δ", "symbolic")


class Labels(NamedTuple):
    """The spins that a table covers, and whether they were given as a range."""

    values: tuple[int, ...]
    ranged: bool


def read_labels(given: object, name: str, *, high: int, even: bool) -> Labels:
    """One spin, a list of them, or the text `0,2,6`, `0..8` or `0..8..2`. A range includes both ends."""

    def read(item: object) -> int:
        return even_spin(item, name, high=high) if even else integer(item, name, high=high)

    if isinstance(given, str) and ".." in given:
        first, last, *steps = given.split("..", 2)
        step = integer(steps[0], f"the step of {name}", low=1, high=high) if steps else 1 + even
        given = range(read(first), integer(last, name, high=high) + 1, step)
    elif isinstance(given, str) and "," in given:
        given = given.split(",")
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return Labels((read(given),), ranged=False)
    values = tuple(read(item) for item in islice(given, high + 2))
    if not values:
        raise InputError(f"the range of {name} is empty")
    if len(set(values)) < len(values):
        raise InputError(f"a value of {name} is repeated")
    return Labels(values, ranged=True)


def read_parameter(given: object, name: str) -> fmpq:
    value = rational(given, name)
    if abs(value) > MAX_PARAMETER:
        raise InputError(f"{name} {quoted(given)} is past the limit of {MAX_PARAMETER} in size")
    if max(abs(value.p), value.q) >= 10**MAX_PARAMETER_DIGITS:
        raise InputError(f"{name} is past the limit of {MAX_PARAMETER_DIGITS} digits, as a fraction")
    return value


def read_externals(given: object) -> tuple[fmpq, ...]:
    items = given.split(",") if isinstance(given, str) else given
    dimensions = list(islice(items, 5)) if isinstance(items, Iterable) else []
    if len(dimensions) != 4:
        raise InputError(f"externals must be four dimensions, like 4,4,4,4, not {quoted(given)}")
    return tuple(read_parameter(dimension, "an external dimension") for dimension in dimensions)


@dataclass(frozen=True)
class Dimension:
    """The dimension at each spin: `value` is Delta or the twist, as `name` says; None is a symbolic Delta."""

    name: str
    value: fmpq | None

    @staticmethod
    def read(delta: object, twist: object) -> Dimension:
        if (delta is None) == (twist is None):
            raise InputError("give either the dimension delta or the twist, and not both")
        if _is_symbol(twist):
            raise InputError("the twist must be a number; for a symbolic table, give delta as Delta")
        if twist is not None:
            return Dimension("twist", read_parameter(twist, "twist"))
        return Dimension("delta", None if _is_symbol(delta) else read_parameter(delta, "delta"))

    @property
    def parameter(self) -> tuple[str, str]:
        return self.name, "Delta" if self.value is None else str(self.value)

    def at(self, spin: int) -> Any:
        if self.value is None:
            return RationalFunction.variable()
        return self.value + spin if self.name == "twist" else self.value


def _is_symbol(given: object) -> bool:
    return given in _SYMBOLS if isinstance(given, str) else getattr(given, "is_Symbol", False) is True


def digits_per_spin(parameters: Iterable[fmpq | None]) -> int:
    """Roughly how many digits an entry gains with each unit of spin."""
    return 3 + sum(int(value.height_bits()) for value in parameters if value is not None) // 3


def check_size(digits: int) -> None:
    """Refuse a table whose estimated length is past the limit, before computing any of it."""
    if digits > MAX_TABLE_DIGITS:
        raise InputError(
            f"this table would take about {digits:,} digits, past the limit of {MAX_TABLE_DIGITS:,}; "
            "ask for fewer or lower spins, or simpler numbers"
        )
