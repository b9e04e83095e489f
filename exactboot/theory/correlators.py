"""The reduced correlator H(u,v) at weak and strong coupling (2.7), and the full correlator (2.4)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal

from flint import acb, arb, ctx, fmpq

from exactboot.exact import Exact, Gaussian, InputError, Value, digit_count, precision, quoted, rational, to_digits
from exactboot.theory.kinematics import cancelled_bits, discriminant, read_cross_ratio, roots

MAX_DIGITS = 1000


def known_correlator(u: object, v: object, *, order: Literal[1, 2, "strong"], digits: int = 30) -> Value:
    """H1 or H2 in H = g^2 H1 + g^4 H2 + ..., or the limit H_strong = -Dbar_2422, of (2.7).

    H1 = -2 F_1/(uv), with the box integral F_1 of (2.9); docs/conventions.md gives H2. The result is an
    enclosure, for any u and v between 1e-8 and 1e8, on the line z = zbar too; else `InputError`.

    >>> known_correlator(1, 1, order=1, digits=15)
    -4.68781447737892 +/- ... (enclosure)
    >>> known_correlator("1/4", "1/4", order="strong", digits=15)
    -6.31738981580880 +/- ... (enclosure)
    """
    point = read_cross_ratio(u, "u"), read_cross_ratio(v, "v")
    forms = {"1": one_loop_correlator, "2": two_loop_correlator, "strong": strong_correlator}
    if str(order) not in forms:
        raise InputError(f"order must be 1, 2 or 'strong', not {quoted(order)}")
    digits = digit_count(digits, high=MAX_DIGITS)
    (ball,) = to_digits(lambda: [forms[str(order)](*point)], digits)
    return Value.of(ball, digits=digits)


def full_correlator(u: object, v: object, *, sigma: object, tau: object, c: object, reduced: object) -> Value:
    """The four-point function (2.4), times x13^4 x24^4 / (y13^4 y24^4), from the value `reduced` of H(u,v).

    It is 1 + sigma^2/u^2 + tau^2/v^2 + (sigma/u + tau/v + sigma tau/(uv) + R H)/c, where c = (N^2 - 1)/4 and
    R = (z - alpha)(z - alphabar)(zbar - alpha)(zbar - alphabar). `reduced` is a real number or `Value`, and the
    result has its kind. Raises `InputError` unless u, v and c are positive.

    >>> full_correlator(1, 1, sigma=1, tau=1, c=2, reduced="-0.3")  # z = alpha: protected
    9/2 (exact)
    """
    u, v = read_cross_ratio(u, "u"), read_cross_ratio(v, "v")
    sigma, tau, charge = rational(sigma, "sigma"), rational(tau, "tau"), rational(c, "c")
    if charge <= 0:
        raise InputError(f"the central charge c must be positive, not {quoted(c)}")
    h = reduced if isinstance(reduced, Value) else Value.of(rational(reduced, "reduced"), digits=30)
    if h.imag is not None:
        raise InputError("the reduced correlator H must be real")
    space, internal = 1 + u - v, 1 + sigma - tau  # z + zbar and alpha + alphabar
    factor = ((u - sigma) ** 2 + (space - internal) * (space * sigma - internal * u)) / charge
    free = 1 + (sigma / u) ** 2 + (tau / v) ** 2 + (sigma / u + tau / v + sigma * tau / (u * v)) / charge
    return Value(h.kind if factor else "exact", free + factor * h.real, None, abs(factor) * h.radius, h.digits)


def one_loop_correlator(u: fmpq, v: fmpq) -> arb:
    """H1, as a ball at the ambient precision."""
    return -2 * ladder(1, u, v) / (u * v)


def two_loop_correlator(u: fmpq, v: fmpq) -> arb:
    """H2, as a ball at the ambient precision."""
    ladders = ladder(2, u, v) + ladder(2, v, u) + ladder(2, u / v, 1 / v) / v
    return ((1 + u + v) * ladder(1, u, v) ** 2 + 4 * ladders) / (u * v)


def strong_correlator(u: fmpq, v: fmpq) -> arb:
    """H_strong = -Dbar_2422 for u, v > 0, as a ball at the ambient precision."""
    return -_across_diagonal(_dbar, fmpq(u), fmpq(v))


def strong_mellin(s: Exact, t: Exact) -> Exact:
    """M_strong of (3.2). Raises `InputError` on its poles."""
    total = Gaussian(fmpq(0), fmpq(0)) + s + t
    product = ((5 - total / 2) * (s / 2 - 3) * (t / 2 - 3)).simplified()
    if product == 0:
        raise InputError("M_strong has a pole where s, t or 16 - s - t is 6")
    return 1 / product


def ladder(loops: int, u: fmpq, v: fmpq) -> arb:
    """The ladder integral, a sum of log(u)^r (Li_n(z) - Li_n(zbar))/(z - zbar); F_1 of (2.9) at one loop."""
    if u > 1:  # keeps a real z off the cut of the polylogarithms
        return ladder(loops, 1 / u, v / u) / u

    def off_diagonal(u: fmpq, v: fmpq) -> arb:
        with precision(ctx.prec + cancelled_bits(u, v)):
            (z, zbar), total = roots(u, v), acb(0)
            for r in range(loops + 1):
                weight = fmpq(math.comb(2 * loops - r, loops), math.factorial(r))
                total += weight * (-arb(u).log()) ** r * (z.polylog(2 * loops - r) - zbar.polylog(2 * loops - r))
            return (total / (z - zbar)).real

    return _across_diagonal(off_diagonal, u, v)


def _dbar(u: fmpq, v: fmpq) -> arb:
    """d_u d_v (1 + u d_u + v d_v) F_1 of (2.10), with the derivatives taken, for z != zbar."""

    def log_term(u: fmpq, v: fmpq) -> arb:
        quartic = (u - v) ** 3 * v + u**3 + (16 * v - 3) * u**2 + (3 - 9 * v - 9 * v**2) * u
        return -2 * (quartic - 8 * v**3 + 18 * v**2 - 8 * v - 1) / v * arb(u).log()

    cubic, square = (u + v - 1) * ((u - v) ** 2 - 1), discriminant(u, v)
    with precision(ctx.prec + 3 * cancelled_bits(u, v)):
        total = 12 * (cubic + 2 * u * v) * ladder(1, u, v) + log_term(u, v) + log_term(v, u)
        return (total + square * (cubic / (u * v) + 12)) / square**3


def _across_diagonal(function: Callable[[fmpq, fmpq], arb], u: fmpq, v: fmpq) -> arb:
    """The function, whose closed form is 0/0 at z = zbar.

    It is a Feynman integral and so falls with u: on that line its values on either side enclose it.
    """
    if discriminant(u, v):
        return function(u, v)
    nudge = u / 2 ** (ctx.prec + 4)
    above, below = function(u + nudge, v), function(u - nudge, v)
    return above.union(below)
