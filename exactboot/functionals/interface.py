"""What a family of functionals supplies to the routes of `evaluation` and to the tables."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from flint import acb_mat, arb_mat, fmpq

from exactboot.exact import Ball, Exact, InputError, Kind
from exactboot.exact.reading import MAX_DIGITS
from exactboot.functionals.grids import Grid


class FamilyInterface(ABC):
    """The part of `Member` that a family overrides."""

    @property
    @abstractmethod
    def name(self) -> str:
        """The text that the command line and certificates use."""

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

    def max_protected_digits(self, g: fmpq | None) -> int:
        """The most digits that may be asked of `protected_part`."""
        return MAX_DIGITS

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
    def envelope(self) -> "FamilyInterface | None":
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

    @staticmethod
    def require_far_range(members: Sequence[Any]) -> None:
        for member in members:
            if reason := member.far_range_error():
                raise InputError(reason)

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

    @classmethod
    def quickest_actions(cls, members: Sequence[Any], twist: fmpq, spin: int, digits: int) -> Sequence[Exact | Ball]:
        """As `actions`, and of the same kind, but by any formula. The route `auto` takes it."""
        return cls.actions(members, twist, spin, digits)

    def position_action(self, twist: fmpq, spin: int, digits: int) -> Ball:
        """The action from the position-space dispersion integral, with its measured error as the radius."""
        raise InputError(f"{self.name} has no position-space route; P, X and Bv have one")
