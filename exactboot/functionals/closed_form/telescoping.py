"""Reducing Barnes integrals to residues and the one integral mu, by exact algebra.

    I_N[P] = the integral on Re p = 1/2 of dp/(2 pi i) pi^3 cos(pi p)/sin(pi p)^3 P(p) T_N(p)
    T_N(p) = exp(2 e psi(x)) Gamma(x-N-e+p) Gamma(y-p) / (Gamma(x+N+e-p) Gamma(y+p))

Write R_N[P] for the residue of that integrand at p = 0. Everything follows from two relations:

    I_N[x_factor(N) P] = I_{N-1}[P]
    I_N[Y_FACTOR P]    = I_{N-1}[P(p+1)] - R_{N-1}[P(p+1)]

Denominators are known in advance, so no greatest common divisor is ever taken.
"""

from functools import cache
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactboot.functionals.closed_form.barnes import Monomials, half_kernel, symbols
from exactboot.functionals.closed_form.kernels import Kernel
from exactboot.functionals.closed_form.polynomials import DerivationError, coefficient, substituted
from exactboot.mack.plain import rising

WORK = fmpq_mpoly_ctx.get(("p", "e", "X", "Y", "L", "Zx", "Zy", "mu"))
p, e, X, Y, L, Zx, Zy, mu = WORK.gens()
_ZERO, _ONE = WORK.constant(0), WORK.constant(1)
Y_FACTOR = Y - p * (p - 1)
FIRST_SERIES = 1 - 2 * p * L + 2 * p * p * (L * L + e * Zx)
"""T_0 to order p^2, with L = psi(y) - psi(x) and Zx = zeta(3, x)."""


class Lowering(NamedTuple):
    """link = x_factor(N) - Y_FACTOR = slope p + start; resultant I_N[1] = ratio I_{N-1}[1] + R_{N-1}[residue]."""

    link: fmpq_mpoly
    slope: fmpq_mpoly
    resultant: fmpq_mpoly
    ratio: fmpq_mpoly
    residue: fmpq_mpoly


def x_factor(level: int) -> fmpq_mpoly:
    return _linear(X - (level + e - p) * (level - 1 + e - p))


@cache
def lowering(level: int) -> Lowering:
    link = x_factor(level) - Y_FACTOR
    slope, start = link.derivative("p"), link.subs({"p": 0})
    parts = slope**2 * Y - start * (slope + start), slope * (slope - 1), slope * (p - slope) - start
    return Lowering(link, slope, *map(_linear, parts))


def antisymmetrised_action(kernel: Kernel) -> tuple[fmpq_mpoly, int]:
    """The numerator of pi^2 F over (X(X-2) Y(Y-2))^2 (Y-X) (D_1 ... D_n)^2, and n.

    D_j is the resultant of level j + 1, up to its sign. An inexact division raises `DomainError`.
    """
    levels, polynomial_part = symbols(half_kernel(kernel), kernel.order)
    integrands = {level: _ZERO for level, _ in levels}
    for (level, has_log), symbol in levels.items():
        integrands[level] += _in_work(symbol) * (1 if has_log else e)
    top = max(integrands)
    regular, poles, denominator = _reduce(integrands, top)

    # The poles at whole x and y cancel, but for x = 2 and y = 2. Some do so only between the two halves.
    over_x, over_y = _whole_poles(X, top), _whole_poles(Y, top)
    low_x, low_y = _whole_poles(X, 2) ** 2, _whole_poles(Y, 2) ** 2
    quotient, poles = divmod(poles * low_x, over_x**4)
    regular = (regular * low_x + quotient) * low_y
    poles = (poles * over_y**2 + _polynomial_action(polynomial_part, top) * denominator * (over_x**2 * low_x)) * low_y
    poles *= over_y**2
    # The denominator is odd under the exchange of x and y, so the other half is added.
    return -(regular + _exchanged(regular) + (poles + _exchanged(poles)) / over_x**4 / over_y**4), top - 1


def _reduce(integrands: dict[int, fmpq_mpoly], top: int) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """The term in e of the sum of the Barnes integrals is (first + second / _whole_poles(X, top)^4) / third."""
    # What is done of the sum is I_N[polynomial] + (multiple I_N[1] + R_{N-1}[series] + poles) / denominator.
    polynomial = multiple = series = poles = _ZERO
    denominator = _ONE
    for level in range(top, 1, -1):
        step = lowering(level)
        polynomial += integrands.get(level, _ZERO) * rising(1 - p, level - 1) ** 2
        quotient, rest = divmod(polynomial, Y_FACTOR)
        polynomial = substituted(quotient, p, p + 1)
        links = _linear(rest.derivative("p") * _conjugate(step.slope)) / step.slope.subs({"e": 0}) ** 2
        series += (links - polynomial % p**3) * denominator
        multiple += _linear(rest - links * step.link) * denominator

        multiple, square = _linear(multiple * _conjugate(step.resultant)), step.resultant.subs({"e": 0}) ** 2
        series = series * square + _linear(multiple * step.residue)
        multiple, denominator = _linear(multiple * step.ratio), denominator * square

        # T_N = T_{N-1} / x_factor(N). Setting the pole in X aside keeps the series short.
        series, remainder = _over_x_factor(series, level - 1)
        poles = poles * square + _residue(remainder, _series(level - 1, top))

    # I_1[x_factor(1) G(p+1) - Y_FACTOR G(p)] = R_0[G(p+1)]. For G = p^n it leads with (2e - n) p^(n+1).
    polynomial += _raised_to_level_one(integrands)
    moved = _ZERO
    for n in range(int(polynomial.degrees()[0]) - 1, 0, -1):
        factor = _linear(polynomial // p ** (n + 1) * (n + 2 * e)) / (-n * n)
        polynomial -= _linear(factor * (x_factor(1) * (p + 1) ** n - Y_FACTOR * p**n))
        moved += factor * ((p + 1) ** n % p**3)

    # What is left is linear in p. I_1[1/2 - p] = mu + O(e), and G = 1 gives (X - Y) I_1[1] = R_0[1] + 2 e mu.
    multiple += polynomial.subs({"p": fmpq(1, 2)}) * denominator
    with_mu = 2 * multiple.subs({"e": 0}) - polynomial.derivative("p") / e * (X - Y) * denominator
    regular = _residue((series + moved * denominator) * (X - Y) + multiple, FIRST_SERIES) + with_mu * mu
    return regular, poles * (X - Y), denominator * (X - Y)


def _raised_to_level_one(integrands: dict[int, fmpq_mpoly]) -> fmpq_mpoly:
    """The levels N <= 1 as one. Each has poles 1/(p)_{1-N}^2, which cancel because the half kernel is small."""
    least, total = min(1, *integrands), _ZERO
    for level in range(least, 2):
        total = _linear(total * x_factor(level))
        total += integrands.get(level, _ZERO) * rising(p + 1 - level, level - least) ** 2
    return total / rising(p, 1 - least) ** 2


def _polynomial_action(monomials: Monomials, top: int) -> fmpq_mpoly:
    """The action of the terms s^(u-1) t^(v-1), times the squares of _whole_poles in X and in Y."""
    total = _ZERO
    for v in {v for _, v, _ in monomials}:
        in_x = sum(value * power_action(X, u, log, top) for (u, w, log), value in monomials.items() if w == v)
        total += in_x * power_action(Y, v, False, top)
    return total


def power_action(casimir: fmpq_mpoly, u: int, has_log: bool, top: int) -> fmpq_mpoly:
    """The action of s^(u-1), or of s^(u-1) log(1+s), for 1 <= u <= top, times _whole_poles(casimir, top)^2."""
    plain = _whole_poles(casimir, top) ** 2 / _whole_poles(casimir, u) * factorial(u - 1) ** 2
    if not has_log:
        return plain
    # 2 psi(x) - psi(x-u) - psi(x+u) in partial fractions
    return sum((plain * (2 * i + 1) / (casimir - i * (i + 1)) for i in range(u)), 0 * plain)


def _whole_poles(casimir: fmpq_mpoly, level: int) -> fmpq_mpoly:
    """Gamma(x + level) / Gamma(x - level)."""
    return prod((casimir - i * (i + 1) for i in range(level)), start=casimir**0)


def _over_x_factor(series: fmpq_mpoly, level: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The quotient by x_factor(level), to order p^2, and the remainder, which is free of X."""
    constant = X - level * (level - 1)
    small, quotient, remainder = constant - x_factor(level), _ZERO, _ZERO
    while series := _linear(series % p**3):  # each round is of a higher order in p and e
        part, rest = divmod(series, constant)
        series, quotient, remainder = part * small, quotient + part, remainder + rest
    return quotient, remainder


@cache
def _series(level: int, top: int) -> fmpq_mpoly:
    """T_level to order p^2, times _whole_poles(X, top)^4."""
    if not level:
        return FIRST_SERIES * _whole_poles(X, top) ** 4
    quotient, remainder = _over_x_factor(_series(level - 1, top), level)
    if remainder:
        raise DerivationError(f"the series of level {level} has a pole of too high an order")
    return quotient


def _residue(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    """The coefficient of e p^2 in the product: the weight of the integrals is 1/p^3 + O(p)."""
    total = _ZERO
    for k in range(3):
        one, other = coefficient(first, "p", k), coefficient(second, "p", 2 - k)
        total += one.subs({"e": 0}) * other.derivative("e") + one.derivative("e") * other.subs({"e": 0})
    return total


def _linear(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial % e**2


def _conjugate(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    return polynomial - 2 * e * polynomial.derivative("e")


def _exchanged(polynomial: fmpq_mpoly) -> fmpq_mpoly:
    """x for y. The integral mu is symmetric."""
    swapped = polynomial.compose(p, e, Y, X, L, Zy, Zx, mu)
    return swapped - 2 * L * coefficient(swapped, "L", 1)


def _in_work(polynomial: fmpq_poly) -> fmpq_mpoly:
    return WORK.from_dict({(i, 0, 0, 0, 0, 0, 0, 0): value for i, value in enumerate(polynomial.coeffs())})
