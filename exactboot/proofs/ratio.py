"""Rational functions of several variables over the rationals, on FLINT polynomials."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx


@dataclass(frozen=True, eq=False)
class Ratio:
    """top/bottom without a common factor. It is false exactly when it is the zero function.

    >>> x, y = Ratio.variables(2)
    >>> bool((x * x - y * y) / (x - y) - x - y)
    False
    """

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def variables(count: int) -> list[Ratio]:
        ring = fmpq_mpoly_ctx.get(("x", count), "lex")
        return [Ratio(generator, ring.constant(1)) for generator in ring.gens()]

    def _lift(self, other: Operand) -> Ratio:
        if isinstance(other, Ratio):
            return other
        ring = self.top.context()
        return Ratio(ring.constant(other), ring.constant(1))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: Operand) -> Ratio:
        other = self._lift(other)
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        top = self.top * theirs + other.top * mine
        common = top.gcd(shared)
        return Ratio(top / common, mine * (other.bottom / common))

    def __mul__(self, other: Operand) -> Ratio:
        other = self._lift(other)
        first, second = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        return Ratio((self.top / first) * (other.top / second), (self.bottom / second) * (other.bottom / first))

    def __pow__(self, exponent: int) -> Ratio:
        if exponent >= 0:
            return Ratio(self.top**exponent, self.bottom**exponent)
        if not self:
            raise ZeroDivisionError("division by the zero function")
        return Ratio(self.bottom**-exponent, self.top**-exponent)

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Operand) -> Ratio:
        return self + -other

    def __rsub__(self, other: Operand) -> Ratio:
        return -self + other

    def __truediv__(self, other: Operand) -> Ratio:
        return self * self._lift(other) ** -1

    __radd__ = __add__
    __rmul__ = __mul__


Operand = Ratio | fmpq | int
