"""The interface of every functional, and of the families that supply them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from flint import acb_mat, arb_mat, fmpq

from exactboot.exact import Ball, Exact, InputError, Kind, Value, rational
from exactboot.functionals import evaluation
from exactboot.functionals.grids import Grid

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
        `mellin` within its reach, else `any-spin`. Warns if the functional is not a sum rule. Raises
        `InputError` on a pole or past a limit, and `NoResultError` if the digits are out of reach.
        """
        return evaluation.action(self.terms, evaluation.read_state(spin, twist, delta), digits, route)

    def protected(self, *, g: object = None, digits: int = 30) -> Value:
        """The protected part of the sum rule. Only I2 and I4 need the coupling `g`."""
        return evaluation.protected(self.terms, g, digits)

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


class Member(Functional):
    """One member of a family. A family is a frozen dataclass (`repr=False`) that derives from this class.

    It must supply `name`, `twist_power`, `protected_part` and `tabulate`. The class methods take many members
    at once, so that they can share work: all those of equal `batch_key`.
    """

    @property
    def version(self) -> int:
        """Part of the cache key. Raise it when `tabulate` changes its results."""
        return 1

    @property
    def action_kind(self) -> Kind:
        """What the balls of `actions` are."""
        return "enclosure"

    @property
    def protected_kind(self) -> Kind:
        """What a ball from `protected_part` is."""
        return "enclosure"

    @property
    def terms(self) -> tuple[tuple[fmpq, Member], ...]:
        return ((fmpq(1), self),)

    @property
    def batch_key(self) -> str:
        return type(self).__qualname__

    @property
    @abstractmethod
    def twist_power(self) -> int:
        """The even p with F ~ x^-p f(y/x) at large x; corrections come in powers of 1/(x - 1/2)^2."""

    @property
    def is_complex(self) -> bool:
        return False

    @property
    def envelope(self) -> Member | None:
        """If F oscillates in log y at large spin, a complex member whose modulus bounds it."""
        return None

    def sum_rule_error(self) -> str | None:
        """Why this is not a sum rule (Table 3), or None if it is one."""
        return None

    def pole_error(self, twist: fmpq, spin: int) -> str | None:
        """Which pole the action has on this state, or None."""
        return None

    def far_range_error(self) -> str | None:
        """Why `tabulate` cannot do this member accurately, or None if it can."""
        return None

    @abstractmethod
    def protected_part(self, g: fmpq | None) -> Exact | Ball:
        """The protected part, exact or as a ball at the ambient precision."""

    @classmethod
    @abstractmethod
    def tabulate(cls, members: Sequence[Any], grid: Grid, digits: int) -> Sequence[arb_mat | acb_mat]:
        """F of each member on the grid (one row for each x), as floats with about `digits` digits.

        The limits of large spin and twist are taken from grids with x up to 2^200 and log y up to 2^100.
        """

    def within_reach(self, twist: fmpq, spin: int) -> bool:
        """Whether `actions` can do this state in reasonable time. A family without it leaves this False."""
        return False

    def guard_bits(self, twist: fmpq, spin: int) -> int:
        """About how many bits `actions` loses on this state."""
        return 32

    @classmethod
    def actions(cls, members: Sequence[Any], twist: fmpq, spin: int, digits: int) -> Sequence[Exact | Ball]:
        """The reference route: each member's action, exact or as a ball at the ambient precision.

        `digits` is the caller's goal, for sizing a quadrature. A zero must be exact.
        """
        raise InputError(f"{members[0].name} has no Mellin route")

    def position_action(self, twist: fmpq, spin: int, digits: int) -> Ball:
        """The action from the position-space dispersion integral, with its measured error as the radius."""
        raise InputError(f"{self.name} has no position-space route; P, X and Bv have one")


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
