"""The interface of every functional, and of the families that supply them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from flint import fmpq

from exactboot.exact import InputError, Value, carried, rational
from exactboot.functionals import evaluation
from exactboot.functionals.interface import FamilyInterface

Route = Literal["auto", "mellin", "position", "any-spin"]


class Functional(ABC):
    """A finite linear combination of sum rules: 0 = protected + sum of lambda^2 action.

    Functionals are immutable. They add, subtract, and scale by exact numbers.
    """

    @property
    @abstractmethod
    def name(self) -> str:
        """The text that the command line and certificates use."""

    @property
    @abstractmethod
    def terms(self) -> tuple[tuple[fmpq, Member], ...]:
        """The coefficient and the member of each term."""

    def action(
        self, *, spin: object, twist: object = None, delta: object = None, digits: int = 30, route: Route = "auto"
    ) -> Value:
        """The action on the long multiplet (Delta, J), with its factor 2 sin^2(pi twist/2).

        Give `twist` or `delta`; the twist is at least 2 and the spin is even. `route` is `mellin` (Mack
        polynomials), `any-spin` (an estimate), `position` (the dispersion integral, an estimate), or `auto`:
        `mellin` within its reach, else `any-spin`; for X and P at high spin it takes a shorter sum to the same
        digits. Warns if the functional is not a sum rule. Raises `InputError` on a pole or past a limit, and
        `NoResultError` if the digits are out of reach.

        A twist or dimension that is a `Value` carries its radius into the result, which is then an estimate.
        """
        act = partial(evaluation.action, self.terms, digits=digits, route=route)
        return evaluation.on_state(act, spin, twist, delta)

    def protected(self, *, g: object = None, digits: int = 30) -> Value:
        """The protected part of the sum rule. Only I2 and I4 need the coupling `g`."""
        return carried(lambda coupling: evaluation.protected(self.terms, coupling, digits), g, "g")

    def __add__(self, other: Functional) -> Functional:
        if not isinstance(other, Functional):
            return NotImplemented
        return Combination.of(self.terms + other.terms)

    def __radd__(self, other: int) -> Functional:
        return self if other == 0 else NotImplemented  # lets sum() start from 0

    def __sub__(self, other: Functional) -> Functional:
        return self + -other if isinstance(other, Functional) else NotImplemented

    def __neg__(self) -> Functional:
        return self * -1

    def __mul__(self, factor: object) -> Functional:
        scale = rational(factor, "a functional's coefficient")
        return Combination.of([(scale * coefficient, member) for coefficient, member in self.terms])

    __rmul__ = __mul__

    def __truediv__(self, divisor: object) -> Functional:
        scale = rational(divisor, "a functional's divisor")
        if not scale:
            raise InputError("a functional cannot be divided by zero")
        return self * (1 / scale)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return self.name


class Member(Functional, FamilyInterface):
    """One member of a family. A family is a frozen dataclass (`repr=False`) that derives from this class.

    It must supply `name`, `twist_power`, `protected_part` and `tabulate`. The class methods take many members
    at once, so that they can share work: all those of equal `batch_key`.
    """

    @property
    def terms(self) -> tuple[tuple[fmpq, Member], ...]:
        return ((fmpq(1), self),)


@dataclass(frozen=True, repr=False)
class Combination(Functional):
    """A sum of distinct members with nonzero rational coefficients."""

    summands: tuple[tuple[fmpq, Member], ...]

    @staticmethod
    def of(terms: Sequence[tuple[fmpq, Member]]) -> Functional:
        totals: dict[Member, fmpq] = {}
        for coefficient, member in terms:
            totals[member] = totals.get(member, fmpq(0)) + coefficient
        kept = sorted(((total, member) for member, total in totals.items() if total), key=lambda t: t[1].name)
        return kept[0][1] if len(kept) == 1 and kept[0][0] == 1 else Combination(tuple(kept))

    @property
    def terms(self) -> tuple[tuple[fmpq, Member], ...]:
        return self.summands

    @property
    def name(self) -> str:
        pieces = [
            ("- " if coefficient < 0 else "+ ") + (f"{abs(coefficient)}*" * (abs(coefficient) != 1)) + member.name
            for coefficient, member in self.summands
        ]
        return " ".join(pieces).removeprefix("+ ") or "0"
