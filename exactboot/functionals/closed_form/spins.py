"""A closed form at one spin, exactly: two rational functions of x, and zeta(3, y+2).

With n = y - x whole, L is a finite sum, and so is mu but for its value -zeta(3, x) at y = x. Where the form is
0/0 we take the limit eta -> 0 of x - eta/2 and y + eta/2. That keeps w = x + y - 1 fixed, and as mu is symmetric
it has no term in eta at n = 0.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial, reduce
from math import comb, factorial
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactboot.functionals.closed_form.forms import ClosedForm
from exactboot.functionals.closed_form.polynomials import DerivationError, coefficient, substituted
from exactboot.mack.plain import rising
from exactboot.mack.rational_function import RationalFunction

# z3 is zeta(3, y+2), and only it may survive a limit. z2, z4 and z5 are zeta(s, x); mu at n = 0 has `bend` eta^2.
_LINE = fmpq_mpoly_ctx.get(("w", "eta", "z2", "z3", "z4", "z5", "bend"))
_w, _eta, _z2, _z3, _z4, _z5, _bend = _LINE.gens()
_x = fmpq_poly([0, 1])


class SpinForm(NamedTuple):
    """pi^2 F = (rational + zeta * zeta(3, y+2)) / denominator, in x. The denominator is positive for x > 2."""

    rational: fmpq_poly
    zeta: fmpq_poly
    denominator: fmpq_poly


@lru_cache(maxsize=1024)
def at_spin(form: ClosedForm, spin: int) -> SpinForm:
    """The form at y = x + spin + 1, in lowest terms."""
    return _kept_by_spin(form)(spin)


def by_spin(form: ClosedForm) -> Callable[[int], SpinForm]:
    """`at_spin` for a form that is used once: no cache keeps it alive, and it may take megabytes."""
    return partial(_at_spin, _in_sum_and_gap(form), form.poles)


_kept_by_spin = lru_cache(maxsize=64)(by_spin)


def _at_spin(parts: list[fmpq_mpoly], poles: tuple[int, ...], spin: int) -> SpinForm:
    n = spin + 1
    order = poles[n] if n < len(poles) else 0
    functions = _functions(n, order) if any(parts[2:]) else _one_and_gap(n, order)
    top = sum((_near(part, n, order) * function for part, function in zip(parts, functions, strict=False)), 0 * _w)
    limit = coefficient(top, "eta", order)
    if top % _eta**order or any(degree > 0 for i, degree in enumerate(limit.degrees()) if i not in (0, 3)):
        raise DerivationError(f"the closed form has no limit of the expected kind at spin {spin}")

    # D_j = (n^2 - j^2)(w^2 - j^2), of which the first factor is 2 n eta at j = n.
    w = _x
    bottom = _in_w(functions[0]) * (rising((w - n - 3) / 2, 4) * rising((w + n - 3) / 2, 4)) ** 2
    for j, power in enumerate(poles):
        bottom *= ((n * n - j * j or 2 * n) * (w * w - j * j) if j else n * w) ** power
    rational, zeta = (_in_w(coefficient(limit, "z3", k)) for k in (0, 1))
    shared = bottom.gcd(rational).gcd(zeta) * bottom.leading_coefficient()
    found = SpinForm(*((part // shared)(2 * _x + spin) for part in (rational, zeta, bottom)))
    if min(found.denominator(_x + 2).numer().coeffs()) < 0:
        raise DerivationError(f"the closed form has a pole above twist 2 at spin {spin}")
    return found


def at_spin_together(forms: Sequence[ClosedForm], spin: int) -> list[SpinForm]:
    """The forms at one spin, over their least common denominator."""
    found = [at_spin(form, spin) for form in forms]
    denominators = sorted((one.denominator for one in found), key=len, reverse=True)
    common = reduce(lambda first, second: first * (second // first.gcd(second)), denominators)
    factors = [common // one.denominator for one in found]
    return [SpinForm(one.rational * f, one.zeta * f, common) for one, f in zip(found, factors, strict=True)]


def over_k_tilde(form: ClosedForm, spin: int) -> tuple[RationalFunction, RationalFunction]:
    """R1 and R2, functions of the twist, for which the action is K-tilde (R1 + R2 zeta(3, twist/2 + spin + 4))."""
    rational, zeta, denominator = at_spin(form, spin)
    top = (rising(_x, spin + 1) * rising(_x - 2, spin + 5)) ** 2
    bottom = (denominator * rising(2 * _x, 2 * spin + 1) * factorial(spin + 4))(_x / 2 + 1)
    first, second = (RationalFunction.of((part * top)(_x / 2 + 1), bottom) for part in (rational, zeta))
    return first, second


def _near(part: fmpq_mpoly, n: int, order: int) -> fmpq_mpoly:
    """The Taylor polynomial in eta of a part at y - x = n + eta."""
    total = part.subs({"eta": n})
    for k in range(1, order + 1):
        part = part.derivative("eta") / k
        total += part.subs({"eta": n}) * _eta**k
    return total


def _in_sum_and_gap(form: ClosedForm) -> list[fmpq_mpoly]:
    """The parts in w = x + y - 1 and y - x, which borrows the variable eta."""
    X, Y = _z2, _z3  # spare variables
    parts = (part.project_to_context(_LINE, {"X": "z2", "Y": "z3"}) for part in form.parts)
    with_gap = (substituted(part, Y, X + _w * _eta) for part in parts)
    return [substituted(part, X, ((_w - _eta) ** 2 - 1) / 4) for part in with_gap]


def _over(scale: fmpq_mpoly, base: fmpq_mpoly, shift: fmpq_mpoly, power: int, order: int) -> fmpq_mpoly:
    """scale / (base + shift)^power up to shift^order."""
    series = (comb(power + j - 1, j) * (-shift) ** j * (scale / base ** (power + j)) for j in range(order + 1))
    return sum(series, 0 * _w)


def _gaps(n: int, order: int, scale: fmpq_mpoly) -> list[fmpq_mpoly]:
    """`scale` times L, where y - x - eta is 0, 1, ..., n."""
    gaps = [_eta * _z2 * scale % _eta ** (order + 1)]
    for k in range(n):
        gaps.append(gaps[-1] + _over(scale, (_w - n + 1) / 2 + k, _eta / 2, 1, order))
    return gaps


@lru_cache(maxsize=256)
def _one_and_gap(n: int, order: int) -> list[fmpq_mpoly]:
    """The first two of `_functions`, over their own smaller denominator."""
    common = rising((_w - n + 1) / 2, n) ** (1 + order)
    return [common, _gaps(n, order, common)[-1]]


@lru_cache(maxsize=256)
def _functions(n: int, order: int) -> list[fmpq_mpoly]:
    """1, L, L^2, Zx, Zy and mu up to eta^order, times a common denominator."""
    x, cut = (_w - n + 1) / 2, _eta ** (order + 1)
    steps, sums = rising(x, n + 2), rising(2 * x - 1, n + 1)
    root = steps ** (1 + order)
    cubes, gaps = root * root * steps, _gaps(n, order, root)
    common = cubes * sums

    # mu(y+1) = f(y) - f(y+1) - mu(y), from y = x on; there f is (2y-1) eta zeta(2, x)^2 / (2x-1).
    alternating = (2 * x - 1 + _eta) * _eta * _z2**2 % cut * (sums / (2 * x - 1)) * root * root
    for k in range(1, n + 1):
        factor = (2 * x + 2 * k - 1 + _eta) * _over(sums / (2 * x + k - 1), k * x**0, _eta, 1, order)
        alternating += (-1) ** k * (1 if k == n else 2) * factor * (gaps[k] ** 2 % cut) % cut
    zeta = (_z3 * cubes + sum(cubes / (x + k) ** 3 for k in range(n + 2))) * sums  # zeta(3, x)
    mu = (-1) ** n * (_bend * _eta**2 % cut * common - zeta - alternating * steps)

    slope, curve = (3 * term % cut * common / 2 for term in (_eta * _z4, _eta**2 * _z5))
    at_y = zeta - slope + curve - sum(_over(cubes, x + k, _eta / 2, 3, order) for k in range(n)) * sums
    rest = steps * sums
    return [common, gaps[n] * root * rest, gaps[n] ** 2 % cut * rest, zeta + slope + curve, at_y, mu]


def _in_w(polynomial: fmpq_mpoly) -> fmpq_poly:
    values = [fmpq(0)] * (int(polynomial.degrees()[0]) + 1)
    for powers, value in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        values[powers[0]] = value
    return fmpq_poly(values)
