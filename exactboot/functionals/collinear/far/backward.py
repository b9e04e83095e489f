"""The part of F that comes with (-1)^J, at even spin. It falls as y^(-2(x+s-1)), so only small x needs it.

For B-hat_t it is a series in S_p(y) = Gamma(y-p)/Gamma(y+p), p = x + s - 1 + n. A projector integrates that
along the cuts of its kernel at s > 1. For B_v it is exponentially small in y sqrt(v), and absent if v >= 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import mul
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx

from exactboot.exact import precision, to_ball
from exactboot.functionals.collinear.family import Bt, Bv
from exactboot.functionals.collinear.far.combs import gauss_rule
from exactboot.functionals.collinear.far.kernel import Projector, axis_rule
from exactboot.functionals.collinear.far.matrices import LOG_BITS, Rows, bits_of, dot_products
from exactboot.functionals.collinear.far.plans import gauss_count
from exactboot.functionals.wilson import powers_of

_GUARD_BITS = 16
_HUGE_LOG = 300.0


def of_mellin(members: Sequence[Bt], x: arb, ys: Sequence[arb], log_ys: Sequence[float], nats: float) -> Rows:
    """For each member, an entry for each y."""
    counts = [_term_count(float(x) - 1, log_y, nats) for log_y in log_ys]
    if not any(counts):
        return []
    rows = []
    with precision(bits_of(nats) + _GUARD_BITS + max(counts)):
        block = _block(x, max(counts))
        for member in members:
            with precision(ctx.prec + LOG_BITS):
                s = to_ball(3 - member.t / 2).mid()
                first = x + s - 1
            scale = ((2 - s).rgamma() / s) ** 2
            terms = [term * scale for term in _series(x, s, block, max(counts))]
            ladders = _ladders([first], ys, counts)
            rows.append([sum(map(mul, terms, ladder)) for (ladder,) in ladders])
    return rows


def of_projectors(
    members: Sequence[Projector], x: arb, ys: Sequence[arb], log_ys: Sequence[float], nats: float
) -> Rows:
    """For each member, an entry for each y."""
    counts = [_term_count(float(x), log_y, nats) for log_y in log_ys]
    size = max(counts)
    if not size:
        return []
    needed = [(log_y, nats + _log_size(float(x), float(x), log_y)) for log_y in log_ys]
    nodes = max(gauss_count(log_y, 4 * math.ceil(goal / 4), 3 * math.pi) for log_y, goal in needed if goal > 0)
    gauss = gauss_rule(nodes, bits_of(nats))
    with precision(bits_of(nats) + _GUARD_BITS + size):
        block, cuts = _block(x, size), [axis_rule(member, size).cuts for member in members]
        coefficients: Rows = [[] for _ in members]
        for node, weight in gauss:
            by_cell = []
            for k in range(size):
                s = 1 + k + node
                scale = -weight * (1 - s).rgamma() ** 2
                by_cell.append([arb(0)] * k + [term * scale for term in _series(x, s, block, size - k)])
            for row, part in zip(coefficients, dot_products(cuts, list(zip(*by_cell, strict=True))), strict=True):
                row += part
        states = [
            [value for ladder in ladders for value in ladder + [arb(0)] * (size - len(ladder))]
            for ladders in _ladders([x + node for node, _ in gauss], ys, counts)
        ]
        return dot_products(coefficients, states)


def of_position(members: Sequence[Bv], x: arb, ys: Sequence[arb], log_ys: Sequence[float], nats: float) -> Rows:
    """For each member, an entry for each y: the Mellin integral (3.13), by the trapezoid rule."""
    rows: Rows = []
    for member in members:
        rows.append([0] * len(ys))
        columns = [j for j, log_y in enumerate(log_ys) if _position_size(float(member.v), float(x), log_y) > -nats]
        if not columns:
            continue
        logs = [log_ys[j] for j in columns]
        saddle = math.exp(min(logs)) * math.sqrt(float(member.v))
        centre = min(max(round(saddle), 2), 12)
        loss = 4 * centre * max(0.0, math.log(centre / saddle))
        spacing = arb(2 * math.pi * centre / (nats + loss + 8))
        goal = nats + loss / 2 + max(_position_size(float(member.v), float(x), log_y) for log_y in logs)
        reach = (goal + 2 * centre * math.log(2 + goal / centre)) / math.pi + 2
        counts = [max(1, _term_count(float(x) - 1, log_y, nats)) for log_y in logs]
        size = max(counts)
        with precision(bits_of(nats + loss) + _GUARD_BITS + size):
            nodes = [acb(centre, (k + 0.5) * spacing) for k in range(math.ceil(reach / float(spacing)))]
            block, log_v, coefficients = _block(x, size), arb(member.v).log(), []
            for s in nodes:
                scale = s.gamma() ** 2 * (-(1 + s) * log_v).exp() * spacing / (2 * arb.pi())
                coefficients.append([term * scale for term in _series(x, s, block, size)])
            states = _ladders([x + s - 1 for s in nodes], [ys[j] for j in columns], counts)
            for j, ladders in zip(columns, states, strict=True):
                rows[-1][j] = sum(sum(map(mul, *pair)) for pair in zip(coefficients, ladders, strict=True)).real
    return rows


def _position_size(v: float, x: float, log_y: float) -> float:
    """About the logarithm of the part of B_v, relative to F, from the saddle point in s."""
    if v >= 1 or log_y > _HUGE_LOG:
        return -math.inf
    reach = math.exp(log_y) * math.atanh(math.sqrt(v))
    return _log_size(x, x - 1, log_y) - 2 * reach + 4 * math.log(2 + reach) - 2 * math.log(min(1, x - 2 + 1e-30))


def _log_size(x: float, p: float, log_y: float) -> float:
    """About the logarithm of the term with S_p(y), relative to F."""
    if log_y > math.log(1e6):
        ratio = -2 * p * log_y
    else:
        ratio = math.lgamma(math.exp(log_y) - p) - math.lgamma(math.exp(log_y) + p)
    return 2 * math.lgamma(p) + ratio - x * math.log(4) + 4 * (log_y + math.log(x))


def _term_count(x: float, log_y: float, nats: float) -> int:
    """The series is asymptotic, with its least term at p = y / sqrt 2."""
    least = 0.72 * math.exp(min(log_y, _HUGE_LOG))
    n = 0
    while x + n < least and _log_size(x, x + n, log_y) > -nats:
        n += 1
    return n


def _block(x: arb, count: int) -> list[arb]:
    """The coefficients of Gamma(x)^2 2F1(x, x; 2x; -z) / (pi^2 Gamma(2x))."""
    terms = [(x.gamma() / arb.pi()) ** 2 * (2 * x).rgamma()]
    for n in range(count - 1):
        terms.append(-terms[-1] * (x + n) ** 2 / ((2 * x + n) * (n + 1)))
    return terms


def _series(x: arb, s: Any, block: Sequence[arb], count: int) -> list[Any]:
    """The coefficients of S_{x+s-1+n}(y), for n < count, in (s Gamma(2-s))^2 times the part of B-hat_t."""
    polynomial = acb_poly if isinstance(s, acb) else arb_poly
    binomials, gammas = [1], [1]
    low, shifted = x - 2, x - 2 + s
    ratios = [(low.gamma() * shifted) ** 2]
    for n in range(count):
        binomials.append(binomials[-1] * (1 - n - s) / (n + 1))
        ratios.append(ratios[-1] * ((low + n) / (shifted + n)) ** 2)
        gammas.append(gammas[-1] * (shifted + (n + 1)) ** 2)
    power = polynomial(binomials[:count])
    inner = power * polynomial(block[:count])
    outer = power * polynomial([inner[n] * (ratios[n] - ratios[n + 1]) for n in range(count)])
    return [outer[n] * gammas[n] for n in range(count)]


def _ladders(ps: Sequence[Any], ys: Sequence[arb], counts: Sequence[int]) -> list[Rows]:
    """S_{p+n}(y) for each y, each p, and n below that y's count."""
    poles = [[(p + n) * (p + n + 1) for n in range(max(counts) - 1)] for p in ps]
    found = []
    for y, count in zip(ys, counts, strict=True):
        big_y, ladders = y * (y - 1), []
        for value, own_poles in zip(_gamma_ratios(ps, y) if count else [0] * len(ps), poles, strict=True):
            ladder = [value] if count else []
            for pole in own_poles[: max(0, count - 1)]:
                value /= big_y - pole
                ladder.append(value)
            ladders.append(ladder)
        found.append(ladders)
    return found


def _gamma_ratios(ps: Sequence[Any], y: arb) -> list[Any]:
    mantissa, exponent = y.man_exp()
    size = int(exponent) + mantissa.bit_length()
    if 2 * size > ctx.prec + 20:
        with precision(ctx.prec + LOG_BITS):
            exponents = [-2 * p for p in ps]
        return powers_of(y - 0.5, exponents)
    with precision(ctx.prec + size):
        return [((y - p).lgamma() - (y + p).lgamma()).exp() for p in ps]
