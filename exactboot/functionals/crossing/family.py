"""The Polyakov-Regge blocks P and Pst, and the crossing sum rules X and Xst made from them."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb_mat, arb, arb_mat, fmpq

from exactboot.exact import Ball, Exact, Gaussian, InputError, Kind, complex_rational, exact_text, quoted, real_part
from exactboot.functionals.base import Member
from exactboot.functionals.crossing.contour import PositionBlocks, position_actions
from exactboot.functionals.crossing.mellin import MellinBlocks, mellin_actions
from exactboot.functionals.dispersion.integrals import polyakov_integral
from exactboot.functionals.grids import Grid
from exactboot.theory.correlators import strong_correlator, strong_mellin
from exactboot.theory.kinematics import is_euclidean, read_cross_ratio

MAX_MACK_SPIN = 400
MAX_MACK_TWIST = 5000
MAX_MACK_SIZE = 40_000
"""The limit on the spin times the bits of the twist, which sets the length of the Mack coefficients."""
MAX_CONTOUR_DIGITS = 500
MAX_MELLIN_VARIABLE = 1000


class _Blocks(Member):
    """What the four families share."""

    @property
    def version(self) -> int:
        return 2

    @property
    def twist_power(self) -> int:
        return 12

    def within_reach(self, twist: fmpq, spin: int) -> bool:
        return spin <= MAX_MACK_SPIN and twist <= MAX_MACK_TWIST and spin * twist.height_bits() <= MAX_MACK_SIZE

    def guard_bits(self, twist: fmpq, spin: int) -> int:
        return 56 + 11 * spin // 4 + int(8 * math.log2(float(twist) / 2))

    def far_range_error(self) -> str | None:
        from exactboot.functionals.crossing.any_spin.tabulate import range_error

        return range_error(self)

    @classmethod
    def tabulate(cls, members: Sequence[Any], grid: Grid, digits: int) -> Sequence[arb_mat | acb_mat]:
        from exactboot.functionals.crossing.any_spin.tabulate import tabulate

        cls.require_far_range(members)
        return tabulate(members, grid, digits)


@dataclass(frozen=True, repr=False, init=False)
class PositionMember(_Blocks):
    """A sum of blocks at points that depend on the cross-ratios (u, v)."""

    u: fmpq
    v: fmpq

    def __init__(self, u: object, v: object) -> None:
        object.__setattr__(self, "u", read_cross_ratio(u, "u"))
        object.__setattr__(self, "v", read_cross_ratio(v, "v"))

    @property
    @abstractmethod
    def blocks(self) -> PositionBlocks:
        """The terms of the sum; none if it vanishes identically."""

    @property
    def name(self) -> str:
        return f"{type(self).__name__}({exact_text(self.u)},{exact_text(self.v)})"

    @property
    def batch_key(self) -> str:
        from exactboot.functionals.crossing.any_spin.tabulate import is_distant

        return "distant position blocks" if is_distant(self) else "position blocks"

    @property
    def action_kind(self) -> Kind:
        return "estimate"

    @classmethod
    def actions(cls, members: Sequence[Any], twist: fmpq, spin: int, digits: int) -> list[fmpq | arb]:
        if digits > MAX_CONTOUR_DIGITS:
            raise InputError(f"the contour integral of {members[0].name} is limited to {MAX_CONTOUR_DIGITS} digits")
        if twist >= 4 and (twist / 2).q == 1:
            return [fmpq(0)] * len(members)
        return position_actions([member.blocks for member in members], twist, spin, digits)

    @classmethod
    def quickest_actions(cls, members: Sequence[Any], twist: fmpq, spin: int, digits: int) -> Sequence[fmpq | arb]:
        from exactboot.functionals.crossing.any_spin import high_spin, points

        sums = [[points.Block(*term) for term in member.blocks] for member in members]
        if digits <= MAX_CONTOUR_DIGITS and high_spin.is_short(sums, twist, spin):
            return high_spin.high_spin_actions(sums, twist, spin, digits)
        return cls.actions(members, twist, spin, digits)

    def position_action(self, twist: fmpq, spin: int, digits: int) -> arb:
        return polyakov_integral(self.blocks, twist, spin, digits)


class P(PositionMember):
    """The Polyakov-Regge block P_{u,v} of (2.17): H(u,v) = H_strong(u,v) + sum of lambda^2 P, (2.18).

    It is no sum rule; its `protected` part is H_strong. The cross-ratios lie between 1e-8 and 1e8, else
    `InputError`. Actions are estimates: the error of the contour integral (C.27) is measured.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore"):
    ...     P("2/3", "5/4").action(delta=5, spin=0, digits=20)
    0.0064400115922542647911 +/- ... (estimate)
    """

    @property
    def blocks(self) -> PositionBlocks:
        return ((fmpq(1), self.u, self.v),)

    def sum_rule_error(self) -> str:
        return f"{self.name} is a block, not a sum rule: it sums to the correlator, (2.18)"

    def protected_part(self, g: fmpq | None) -> arb:
        return strong_correlator(self.u, self.v)


class X(PositionMember):
    """The crossing functional X_{u,v} = P_{u,v} - u^-4 P_{1/u,v/u} of (2.20), with no protected part.

    It is a sum rule at Euclidean points, 4uv >= (1 - u - v)^2, and vanishes at u = 1. The cross-ratios lie
    between 1e-8 and 1e8, else `InputError`. Actions are estimates, as for `P`.

    >>> X("2/3", "5/4").action(delta=7, spin=2, digits=20)
    -0.0089470109813500853556 +/- ... (estimate)
    """

    @property
    def blocks(self) -> PositionBlocks:
        u, v = self.u, self.v
        return () if u == 1 else ((fmpq(1), u, v), (-(u**-4), 1 / u, v / u))

    def sum_rule_error(self) -> str | None:
        if is_euclidean(self.u, self.v):
            return None
        return f"{self.name} is not a sum rule: the point is not Euclidean, 4uv >= (1 - u - v)^2 fails"

    def protected_part(self, g: fmpq | None) -> fmpq:
        return fmpq(0)


@dataclass(frozen=True, repr=False, init=False)
class MellinMember(_Blocks):
    """A sum of blocks at points that depend on the Mellin variables (s, t), which may be complex."""

    s: Exact
    t: Exact

    def __init__(self, s: object, t: object) -> None:
        for label, number in (("s", s), ("t", t)):
            variable = complex_rational(number, label)
            if max(abs(real_part(variable)), abs(Gaussian.of(variable).imag)) > MAX_MELLIN_VARIABLE:
                raise InputError(f"{label} {quoted(number)} is past the limit of {MAX_MELLIN_VARIABLE}")
            object.__setattr__(self, label, variable)

    @property
    @abstractmethod
    def blocks(self) -> MellinBlocks:
        """The terms of the sum; none if it vanishes identically."""

    @property
    def name(self) -> str:
        return f"{type(self).__name__}({exact_text(self.s)},{exact_text(self.t)})"

    @property
    def batch_key(self) -> str:
        return "Mellin blocks"

    @property
    def is_complex(self) -> bool:
        return isinstance(self.s, Gaussian) or isinstance(self.t, Gaussian)

    def pole_error(self, twist: fmpq, spin: int) -> str | None:
        for _, *variables in self.blocks:
            for z in variables:
                level = (z - twist - 4) / 2 if isinstance(z, fmpq) else fmpq(-1)
                if level.q == 1 and (level == 0 or (level > 0 and twist != 2)):
                    return f"a block of {self.name} is on its pole at {z} = twist + 4 + 2m, with m = {level}"
        return None

    @classmethod
    def actions(cls, members: Sequence[Any], twist: fmpq, spin: int, digits: int) -> list[Exact | Ball]:
        return mellin_actions([member.blocks for member in members], twist, spin)


class Pst(MellinMember):
    """The Polyakov-Regge block in Mellin space, (3.8): M(s,t) = M_strong + sum of lambda^2 Pst, (3.7).

    It is no sum rule; its `protected` part is M_strong. Actions are exact at twist 2, else enclosures.
    Raises `InputError` on a pole, s or t = twist + 4 + 2m, and for real or imaginary parts past 1000.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore"):
    ...     Pst(5, "16/3").action(twist=2, spin=0)
    75/2 (exact)
    """

    @property
    def blocks(self) -> MellinBlocks:
        return ((1, self.s, self.t),)

    def sum_rule_error(self) -> str:
        return f"{self.name} is a block, not a sum rule: it sums to the Mellin amplitude, (3.7)"

    def protected_part(self, g: fmpq | None) -> Exact:
        return strong_mellin(self.s, self.t)


class Xst(MellinMember):
    """The crossing functional in Mellin space, Pst(s, t) - Pst(16 - s - t, t), (3.15), with no protected part.

    It is a sum rule where s, t and 16 - s - t have real parts below 6, and vanishes on 2s + t = 16. For complex
    s or t, `Re` and `Im` make real sum rules of it. Kinds and errors are as for `Pst`.

    >>> Xst("11/2", "21/4").action(twist=2, spin=0)
    10 (exact)
    >>> Xst("11/2+i", "21/4").action(delta=7, spin=2, digits=12)
    -0.173694450058 - 1.35563139816i +/- ... (enclosure)
    """

    @property
    def blocks(self) -> MellinBlocks:
        crossed = (16 - Gaussian.of(self.s) - self.t).simplified()
        return () if crossed == self.s else ((1, self.s, self.t), (-1, crossed, self.t))

    def sum_rule_error(self) -> str | None:
        if all(real_part(z) < 6 for z in (self.s, self.t, (16 - Gaussian.of(self.s) - self.t).simplified())):
            return None
        return f"{self.name} is not a sum rule: s, t and 16 - s - t must have real parts below 6"

    def protected_part(self, g: fmpq | None) -> fmpq:
        return fmpq(0)
