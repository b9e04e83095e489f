"""Exact polynomials that lie below a positive multiple of the action, at all high spins.

With xi = x - 1/2 and eta = y - 1/2, the variables are u = 1/xi^2, rho = xi^2/eta^2, log = log(eta) - psi(x) and
Z = zeta(3, x). The bounds hold for eta >= 30, y - x >= 11 and an even order m from 16 to 80.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from math import comb, factorial

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactboot.bounds.prover.series import digamma_series, zeta_series
from exactboot.functionals.closed_form.forms import ClosedForm
from exactboot.functionals.closed_form.polynomials import substituted

_RING = fmpq_mpoly_ctx.get(("u", "rho", "log", "Z"))
_u, _rho, _log, _Z = _RING.gens()
_t = _u  # t = 1/eta^2 = u rho borrows the place of u in the long products, whose terms it packs more densely
_PLANE = fmpq_mpoly_ctx.get(("first", "second"))
_first, _second = _PLANE.gens()

MIN_ORDER, MAX_ORDER = 16, 80
_LARGEST_U = fmpq(1, 14**2)
_SPARE_POWERS = 8  # of u: the highest terms of a numerator cancel, and a combination may vanish faster than C

Terms = list[tuple[int, int, int, int, fmpq]]
"""The powers of u, rho, log and Z in each term, and its coefficient."""


@dataclass(frozen=True)
class Minorants:
    """`near` holds at every x. For xi >= 14 so does `wide`, less u^`cut` times the sum of `doubt[b, a]` rho^b log^a.

    In those two there is no Z, and log is log(eta/xi). `expected_zero` is the order of the zero at rho = 1 that the
    denominators call for; it only sizes the series.
    """

    near: Terms
    wide: Terms
    doubt: dict[tuple[int, int], arb]
    cut: int
    order: int
    expected_zero: int


def minorants(form: ClosedForm, order: int) -> Minorants:
    """The numerator times (1 - rho)^m and powers of u and rho, less a bound on what the series omit."""
    assert MIN_ORDER <= order <= MAX_ORDER and order % 2 == 0
    quarter, unused = fmpq(1, 4), [0 * _first] * 4
    parts = [part.compose(_first - quarter, _second - quarter, *unused, ctx=_PLANE) for part in form.parts]
    total, top = max(int(part.total_degree()) for part in parts), max(int(part.degrees()[1]) for part in parts)

    def compact(part: fmpq_mpoly) -> fmpq_mpoly:  # from xi^2 and eta^2
        return _RING.from_dict({(total - i - j, i, 0, 0): value for (i, j), value in part.terms()})

    # numerator = p0 + p1 L + p2 L^2 + p3 zeta(3, x) + p4 zeta(3, y) + p5 mu
    p0, p1, p2, p3, p4, p5 = map(compact, parts)
    L, zeta = _log + _at(digamma_series(order), _t), _at(zeta_series(order), _t)

    # With e = m!/(2.9 eta)^m, L and zeta(3, y) err by e, L^2 by e (2 log + 1), and mu by e eta^2.
    s1, s2, s4, s5 = (_size(parts[i]) for i in (1, 2, 4, 5))
    sizes = (substituted(size, _second, _second - _first) for size in (s1 + s2 + s4, 2 * s2, s5))
    plain, with_log, with_mu = map(compact, sizes)
    factor = (factorial(order) / fmpq(29, 10) ** order).ceil()  # its denominator would lengthen every coefficient
    error = ((plain + with_log * _log) * _t + with_mu) * _t ** (order // 2 - 1) * factor

    near = (1 - _rho) ** order * (p0 + (p1 + p2 * L) * L + p3 * _Z + p4 * zeta - error) + p5 * _alternating_sum(order)
    near = near.compose(_u * _rho, _rho, _log, _Z)
    near /= near.term_content().subs({"log": 1, "Z": 1})
    zero = order + 2 * sum(form.poles)
    cut = zero // 2 + total - top + _SPARE_POWERS
    wide, terms = _terms(_with_series_in_x(near, cut)), _terms(near)
    return Minorants(terms, wide, _doubt(terms, cut), cut, order, zero)


@cache
def _alternating_sum(order: int) -> fmpq_mpoly:
    """(1 - rho)^m times Boole's series for mu, the sum over 0 < i < m of E_i(0) f^(i)(eta) / i!.

    f^(i) = term_i / (eta (1 - rho))^(i+1), and eta d/d(eta) = d/d(log) - 2 rho d/d(rho) - 2 t d/dt.
    """
    term, total = 2 * (_log + _at(digamma_series(order), _t)) ** 2, 0 * _u
    for i in range(1, order):
        slope = term.derivative("log") - 2 * (_rho * term.derivative("rho") + _t * term.derivative("u"))
        term = (1 - _rho) * slope - i * (1 + _rho) * term
        if i % 2:
            weight = 2 * (1 - 2 ** (i + 1)) * fmpq.bernoulli(i + 1) / factorial(i + 1)
            total = total * (1 - _rho) ** 2 + weight * _t ** ((i + 1) // 2) * term
    return total


def _size(part: fmpq_mpoly) -> fmpq_mpoly:
    """A bound on |part|, in xi^2 and eta^2 - xi^2. Both are positive, and the second keeps the zero at y = x."""
    in_gap = substituted(part, _second, _first + _second)
    return _PLANE.from_dict({powers: abs(value) for powers, value in in_gap.terms()})


def _with_series_in_x(near: fmpq_mpoly, cut: int) -> fmpq_mpoly:
    """Put log(eta/xi) - (psi(x) - log xi) for log, and expand in u below u^cut. `near` is quadratic in log."""
    end = _u**cut
    near %= end
    shift, slope = -_at(digamma_series(2 * cut), _u), near.derivative("log")
    moved = shift * ((slope + shift * slope.derivative("log") / 2) % end)
    return (near.subs({"Z": 0}) + moved + near.derivative("Z") * _at(zeta_series(2 * cut), _u)) % end


def _doubt(near: Terms, cut: int) -> dict[tuple[int, int], arb]:
    """What that expansion omits, over u^cut.

    Cut below u^n, log and Z err by e = 20 (2n)! (u/36)^n, and log^2 by e (2 log + 1). A term that is left out whole
    has |log^j Z^z| <= (log + 1)^j.
    """
    sizes = cache(lambda n: arb(fmpq(20 * factorial(2 * n), 36**n) if n > 0 else _LARGEST_U**-n))
    sums, found = defaultdict[tuple[int, int, int], arb](arb), defaultdict[tuple[int, int], arb](arb)
    for k, b, j, z, value in near:
        if powers := j + z if k < cut else j + 1:
            sums[b, j, powers] += sizes(cut - k) * abs(value)
    for (b, j, powers), size in sums.items():
        for a in range(powers):
            found[b, a] += size * comb(j, a)
    return dict(found)


def _at(series: fmpq_poly, variable: fmpq_mpoly) -> fmpq_mpoly:
    return sum((value * variable**k for k, value in enumerate(series.coeffs())), 0 * variable)


def _terms(polynomial: fmpq_mpoly) -> Terms:
    pairs = zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
    return [(int(k), int(b), int(j), int(z), value) for (k, b, j, z), value in pairs]
