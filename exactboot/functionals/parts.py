"""The real and imaginary parts of a complex functional, each a real sum rule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_mat, arb_mat, fmpq

from exactboot.exact import Ball, Exact, Gaussian, InputError, Kind
from exactboot.functionals.base import Combination, Functional, Member
from exactboot.functionals.grids import Grid


@dataclass(frozen=True, repr=False)
class Part(Member):
    whole: Member
    imaginary: bool

    @property
    def name(self) -> str:
        return f"{'Im' if self.imaginary else 'Re'}({self.whole.name})"

    @property
    def version(self) -> int:
        return self.whole.version

    @property
    def action_kind(self) -> Kind:
        return self.whole.action_kind

    @property
    def protected_kind(self) -> Kind:
        return self.whole.protected_kind

    @property
    def batch_key(self) -> str:
        return f"parts of {self.whole.batch_key}"

    @property
    def twist_power(self) -> int:
        return self.whole.twist_power

    @property
    def envelope(self) -> Member:
        return self.whole

    def sum_rule_error(self) -> str | None:
        return self.whole.sum_rule_error()

    def pole_error(self, twist: fmpq, spin: int) -> str | None:
        return self.whole.pole_error(twist, spin)

    def far_range_error(self) -> str | None:
        return self.whole.far_range_error()

    def within_reach(self, twist: fmpq, spin: int) -> bool:
        return self.whole.within_reach(twist, spin)

    def guard_bits(self, twist: fmpq, spin: int) -> int:
        return self.whole.guard_bits(twist, spin)

    def protected_part(self, g: fmpq | None) -> Exact | Ball:
        return self._of_number(self.whole.protected_part(g))

    @classmethod
    def actions(cls, members: Sequence[Part], twist: fmpq, spin: int, digits: int) -> list[Exact | Ball]:
        wholes = list(dict.fromkeys(part.whole for part in members))
        values = dict(zip(wholes, wholes[0].actions(wholes, twist, spin, digits), strict=True))
        return [part._of_number(values[part.whole]) for part in members]

    @classmethod
    def tabulate(cls, members: Sequence[Part], grid: Grid, digits: int) -> list[arb_mat]:
        wholes = list(dict.fromkeys(part.whole for part in members))
        tables: dict[Member, Any] = dict(zip(wholes, wholes[0].tabulate(wholes, grid, digits), strict=True))
        return [getattr(acb_mat(tables[part.whole]), "imag" if part.imaginary else "real") for part in members]

    def _of_number(self, number: Exact | Ball) -> Exact | Ball:
        if isinstance(number, Gaussian | acb):
            return number.imag if self.imaginary else number.real
        return fmpq(0) if self.imaginary else number


def Re(functional: Functional) -> Functional:
    """The real part of a functional with complex Mellin parameters, such as `Re(Bt("5+2i"))`."""
    return Combination.of([(c, Part(m, False) if m.is_complex else m) for c, m in _terms(functional)])


def Im(functional: Functional) -> Functional:
    """The imaginary part of a functional with complex Mellin parameters; zero for a real one."""
    return Combination.of([(c, Part(m, True)) for c, m in _terms(functional) if m.is_complex])


def _terms(functional: object) -> tuple[tuple[fmpq, Member], ...]:
    if not isinstance(functional, Functional):
        raise InputError(f"Re and Im take a functional, not {type(functional).__name__}")
    return functional.terms
