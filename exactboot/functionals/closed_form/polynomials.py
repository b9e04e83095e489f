"""Taking FLINT's polynomials in several variables apart, and the error of a derivation that fails."""

from functools import reduce

from flint import fmpq, fmpq_mpoly

from exactboot.exact import NoResultError


class DerivationError(NoResultError):
    """A fact that the derivation of a closed form relies on does not hold."""


def terms(polynomial: fmpq_mpoly) -> list[tuple[tuple[int, ...], fmpq]]:
    """The powers and the coefficient of each term."""
    return [(tuple(map(int, powers)), value) for powers, value in polynomial.terms()]


def coefficient(polynomial: fmpq_mpoly, variable: str, power: int) -> fmpq_mpoly:
    """The coefficient of variable^power."""
    for order in range(1, power + 1):
        polynomial = polynomial.derivative(variable) / order
    return polynomial.subs({variable: 0})


def substituted(polynomial: fmpq_mpoly, variable: fmpq_mpoly, image: fmpq_mpoly) -> fmpq_mpoly:
    """By Horner's rule, which is several times as fast as `compose` on a dense polynomial."""
    coefficients = []
    while polynomial:
        polynomial, lowest = divmod(polynomial, variable)
        coefficients.append(lowest)
    return reduce(lambda total, term: total * image + term, reversed(coefficients), polynomial)
