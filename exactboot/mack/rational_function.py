"""The field of rational functions of one variable over the rationals, on FLINT polynomials."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly, fmpz


@dataclass(frozen=True, eq=False, repr=False)
class RationalFunction:
    """numerator/denominator in lowest terms, the denominator monic. Build one from `variable()` or `of`.

    >>> x = RationalFunction.variable()
    >>> ((x * x - 1) / (2 * x + 2))(fmpq(-1))
    -1
    """

    numerator: fmpq_poly
    denominator: fmpq_poly

    @staticmethod
    def variable() -> RationalFunction:
        return RationalFunction(fmpq_poly([0, 1]), fmpq_poly([1]))

    @staticmethod
    def of(numerator: fmpq_poly, denominator: fmpq_poly) -> RationalFunction:
        if denominator.is_zero():
            raise ZeroDivisionError("division by the zero function")
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        return RationalFunction(numerator // common, denominator // common)

    def __call__(self, point: fmpq) -> fmpq:
        return self.numerator(point) / self.denominator(point)

    def factored(self) -> tuple[fmpq, list[tuple[fmpq_poly, int]]]:
        """A rational, and irreducible integer polynomials with their powers, in a fixed order."""
        coefficient, factors = fmpq(1), []
        for polynomial, sign in ((self.numerator, 1), (self.denominator, -1)):
            content, parts = polynomial.numer().factor()
            coefficient *= fmpq(content, polynomial.denom()) ** sign
            factors += [(fmpq_poly(base), sign * power) for base, power in parts]
        return coefficient, sorted(factors, key=lambda item: (item[0].degree(), item[0].coeffs()[::-1]))

    def __add__(self, other: Operand) -> RationalFunction:
        other = _lift(other)
        top = self.numerator * other.denominator + other.numerator * self.denominator
        return RationalFunction.of(top, self.denominator * other.denominator)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.numerator, self.denominator)

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __mul__(self, other: Operand) -> RationalFunction:
        other = _lift(other)
        return RationalFunction.of(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: Operand) -> RationalFunction:
        other = _lift(other)
        return RationalFunction.of(self.numerator * other.denominator, self.denominator * other.numerator)

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return _lift(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Operand):
            return NotImplemented
        other = _lift(other)
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        if self.numerator.degree() < 1 and self.denominator.is_one():
            return hash(self.numerator[0])
        return hash((*self.numerator.coeffs(), *self.denominator.coeffs()))

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def __reduce__(self) -> tuple[Any, ...]:  # FLINT's polynomials do not pickle
        return _from_coefficients, (self.numerator.coeffs(), self.denominator.coeffs())


Operand = RationalFunction | fmpq | fmpz | int


def _lift(value: Operand) -> RationalFunction:
    if isinstance(value, RationalFunction):
        return value
    return RationalFunction(fmpq_poly([value]), fmpq_poly([1]))


def _from_coefficients(numerator: list[fmpq], denominator: list[fmpq]) -> RationalFunction:
    return RationalFunction(fmpq_poly(numerator), fmpq_poly(denominator))
