"""The two integrated sum rules from localization, I2 and I4. See docs/methods/localization.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial, perm
from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from exactboot.exact import InputError, bits_for, harmonic, precision, quoted, short_text
from exactboot.functionals.base import Member
from exactboot.functionals.grids import Grid, gamma_factor
from exactboot.functionals.localization_bessel import bessel_integral, bessel_squares

MAX_COUPLING = 100
MIN_COUPLING = fmpq(1, 10**30)
MAX_PROTECTED_DIGITS = 300
_MAX_EXACT_SPIN = 1000  # beyond it the fraction at twist 2 is too long to be of use


def numerator(order: int, x: Any, y: Any, digamma_gap: Any) -> Any:
    """The action of I2 or I4 over N, in any ring; `digamma_gap` stands for psi(y) - psi(x).

    N = Gamma(2x) Gamma(2y) / [Gamma(x) Gamma(y) Gamma(3-x) Gamma(x+2) (y-2)_4]^2.
    """
    casimir_x, casimir_y = x * (x - 1), y * (y - 1)
    total, difference = casimir_x + casimir_y, (y - x) * (y + x - 1)
    if order == 2:
        return -3 * difference * (total - 2)
    return -96 * (difference * (total + 2) + 2 * ((total - 2) ** 2 + 2 * casimir_x * casimir_y) * digamma_gap)


@dataclass(frozen=True, repr=False)
class Integrated(Member):
    """The sum rules `I2` and `I4`, from two integrals of H(u,v) that localization fixes at every coupling.

    With x = twist/2 + 1, y = x + J + 1, X = x(x-1), Y = y(y-1) and
    N = Gamma(2x) Gamma(2y) / [Gamma(x) Gamma(y) Gamma(3-x) Gamma(x+2) Y(Y-2)]^2, the actions are

        I2 = -3 N (Y-X)(X+Y-2)
        I4 = -96 N [(Y-X)(X+Y+2) + 2((X+Y-2)^2 + 2XY)(psi(y) - psi(x))]

    The protected part is the integral of H_strong minus the exact integral; it needs the coupling g, which is
    0 or between 1e-30 and 100, else `InputError`. Actions and protected parts are exact or enclosures.

    >>> I2.action(twist=2, spin=0)
    -5/8 (exact)
    >>> I4.protected(g="0.3", digits=15)
    6.28281023909877 +/- ... (enclosure)
    """

    order: int

    @property
    def name(self) -> str:
        return f"I{self.order}"

    @property
    def twist_power(self) -> int:
        return 12

    def protected_part(self, g: fmpq | None) -> fmpq | arb:
        if g is None:
            raise InputError(f"the protected part of {self.name} depends on the coupling: give g")
        if not g:
            return fmpq(1, 4) if self.order == 2 else 48 * arb(3).zeta() - 24
        if not MIN_COUPLING <= g <= MAX_COUPLING:
            raise InputError(f"g is {quoted(short_text(g))}; {self.name} takes 0, or 1e-30 to {MAX_COUPLING}")
        if ctx.prec > bits_for(MAX_PROTECTED_DIGITS) + 64:
            raise InputError(f"the protected part of {self.name} is limited to {MAX_PROTECTED_DIGITS} digits")
        # At large g the result is of order 1/g^3; at small g the integrals are divided by g^2.
        size = int(g.p).bit_length() - int(g.q).bit_length()
        bits = ctx.prec + 24 + max(3 * size, -2 * size)
        with precision(bits):
            first = bessel_integral(1, g, bits)
            if self.order == 2:
                return fmpq(1, 4) - first + bessel_integral(2, g, bits)
            return (8 * first + 384 * bessel_squares(g, bits)) / g**2 - 24

    def within_reach(self, twist: fmpq, spin: int) -> bool:
        return True

    def guard_bits(self, twist: fmpq, spin: int) -> int:
        return 32 + twist.height_bits() + 2 * spin.bit_length()

    @classmethod
    def actions(cls, members: Sequence[Integrated], twist: fmpq, spin: int, digits: int) -> list[fmpq | arb]:
        if twist == 2 and spin <= _MAX_EXACT_SPIN:
            return [_at_twist_two(member.order, spin) for member in members]
        x, y = arb(twist / 2 + 1), arb(twist / 2 + spin + 2)
        root = arb(2 - twist / 2).rgamma() * (x + 2).rgamma() / (y - 2).rising(4)
        scale, gap = gamma_factor(x, y) * root * root, y.digamma() - x.digamma()
        return [scale * numerator(member.order, x, y, gap) for member in members]

    @classmethod
    def tabulate(cls, members: Sequence[Integrated], grid: Grid, digits: int) -> list[arb_mat]:
        rows = [_reduced_row(members, x, grid.ys_at(x), digits) for x in grid.xs]
        return [arb_mat([row[index] for row in rows]) for index in range(len(members))]


def _at_twist_two(order: int, spin: int) -> fmpq:
    y = spin + 3
    scale = fmpq(factorial(2 * y - 1), 6 * (factorial(y - 1) * perm(y + 1, 4)) ** 2)
    action: fmpq = scale * numerator(order, 2, y, harmonic(y - 1) - 1)
    return action


def _reduced_row(members: Sequence[Integrated], x: arb, ys: list[arb], digits: int) -> list[list[arb]]:
    """F = numerator / (2 pi^2 [(x-2)_4 (y-2)_4]^2) for each member and each y."""
    mantissa, exponent = x.man_exp()
    cancelled = int(mantissa.bit_length() + exponent)  # psi(y) - psi(x) is as small as 1/x
    with precision(bits_for(digits) + 96 + cancelled):
        left, psi_x = 2 * (arb.pi() * (x - 2).rising(4)) ** 2, x.digamma()
        shared = [(y, y.digamma() - psi_x, left * (y - 2).rising(4) ** 2) for y in ys]
        return [[(numerator(m.order, x, y, gap) / scale).mid() for y, gap, scale in shared] for m in members]


I2 = Integrated(2)
I4 = Integrated(4)
