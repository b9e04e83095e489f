"""The weights of each family on its combs: F = (8/pi^2) int dm/(2 pi i) (2m-1) w(m) c_m, closed to the right."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import mul
from typing import Any

from flint import acb, arb, ctx, fmpq

from exactboot.exact import precision
from exactboot.functionals.collinear.family import Bt, Bv, Collinear, Phi, Psi
from exactboot.functionals.collinear.far import combs
from exactboot.functionals.collinear.far.kernel import Projector, axis_rule, pole_sums
from exactboot.functionals.collinear.far.matrices import Rows
from exactboot.functionals.collinear.far.plans import Plan

_SIZE_STEP = 12


@lru_cache(maxsize=1024)
def weights(member: Collinear, plan: Plan) -> dict[combs.Comb, list[Any]]:
    """The weight of each node of the member's combs, with the plan's window."""
    found: dict[combs.Comb, list[Any]] = {}
    offsets = combs.jet_offsets(plan.bits)
    with precision(3 * plan.bits + 32):
        if isinstance(member, Bv):
            samples = [_position_residues(member.v, offset, plan.cells) for offset in offsets]
            if plan.line:
                found[plan.line] = _position_line(member.v, plan.line)
        elif isinstance(member, Bt):
            ladder = combs.MellinLadder(plan.bits, 3 - member.t / 2)
            s = -ladder.offsets()[0]
            found[ladder] = _windowed(plan, ladder, [_mellin_poles(s, plan.cells)])
            at_integers = _mellin_residues(s, plan.cells)
            samples = [[weight * offset * offset for weight in at_integers] for offset in offsets]
        else:
            assert isinstance(member, Phi | Psi)
            gauss = combs.GaussLadders(plan.bits, plan.gauss)
            on_cuts, samples = _projector(member, gauss, plan.cells + -plan.cells % _SIZE_STEP)
            found[gauss] = _windowed(plan, gauss, on_cuts)
        windows = _integer_windows(plan)
        taylor = combs.jets([list(map(mul, *pair)) for pair in zip(samples, windows, strict=True)], offsets[0])
        found[combs.Integers(plan.bits)] = [w for i, j in combs.JET_ORDERS for w in taylor[2 - i - j]]
    with precision(plan.bits + 16):
        scale = 8 / arb.pi() ** 2
        return {comb: [(scale * weight).mid() for weight in row] for comb, row in found.items()}


def _windowed(plan: Plan, comb: combs.Ladders, ladders: Rows) -> list[Any]:
    return [w for pair in zip(ladders, _ladder_windows(plan, comb), strict=True) for w in map(mul, *pair)]


@lru_cache(maxsize=64)
def _ladder_windows(plan: Plan, comb: combs.Ladders) -> Rows:
    with precision(plan.bits + 32):
        return [[plan.window(n + offset) for n in range(1, plan.cells + 1)] for offset in comb.offsets()]


@lru_cache(maxsize=64)
def _integer_windows(plan: Plan) -> Rows:
    with precision(3 * plan.bits + 32):
        return [[plan.window(n + e) for n in range(1, plan.cells + 1)] for e in combs.jet_offsets(plan.bits)]


def _legendre(v: fmpq, m: Any) -> Any:
    """P_{m-1}(2v - 1). Its transformations cancel when m is near an integer."""
    bits, extra = ctx.prec, 32 + v.height_bits()
    while True:
        with precision(bits + extra):
            value = type(m)(1 - v).hypgeom_2f1(m, 1 - m, 1)
        if value.rel_accuracy_bits() >= bits or value.rad() < arb((1, -2 * bits)):
            return value.mid()
        extra = 2 * extra + bits // 2


def _position_residues(v: fmpq, offset: arb, cells: int) -> list[arb]:
    """-(2m-1) w(m) at m = n + offset, for w = P_{m-1}(2v - 1)/v."""
    below, here, found = _legendre(v, 1 - offset), _legendre(v, 1 + offset), []
    for n in range(1, cells + 1):
        m = n + offset
        found.append((1 - 2 * m) * here / v)
        below, here = here, (((2 * m - 1) * (2 * v - 1) * here - (m - 1) * below) / m).mid()
    return found


def _position_line(v: fmpq, line: combs.Line) -> list[acb]:
    """The trapezoid rule on the upper half of the line; the real part of the sum counts."""
    with precision(line.bits + 16):
        return [(2 * m - 1) * _legendre(v, m) * line.spacing / (arb.pi() * v) for m in line.nodes()]


def _mellin_poles(s: Any, cells: int) -> list[Any]:
    """At the poles m = n - s of w = 2 (sin(pi m)/pi)^2 Gamma(m-s) Gamma(1-m-s) / (s Gamma(2-s))^2."""
    first = 2 * (s.sin_pi() * (2 - s).rgamma() / (arb.pi() * s)) ** 2 * (2 - 2 * s).gamma()
    found, term = [first], -first
    for j in range(1, cells):
        found.append(term * (1 - 2 * s + 2 * j))
        term *= (2 * s - 1 - j) / (j + 1)
    return found


def _mellin_residues(s: Any, cells: int) -> list[Any]:
    """-(2m-1) w(m) / e^2 at m = n + e, as e -> 0."""
    term, found = 2 / (s**3 * (1 - s) ** 2), []
    for n in range(1, cells + 1):
        found.append((2 * n - 1) * term)
        term *= (s - n) / (s + n)
    return found


@lru_cache(maxsize=256)
def _projector(member: Projector, comb: combs.GaussLadders, cells: int) -> tuple[Rows, Rows]:
    """The weights on each Gauss ladder, and those at n + e whose product with c_m has the residues needed."""
    gauss = combs.gauss_rule(comb.count, comb.bits)
    cancellation = 3 * cells + 32 + 8 * (member.ell if isinstance(member, Psi) else max(member.ell1, member.ell2))
    with precision(comb.bits + cancellation):
        poles = pole_sums(member, gauss, cells)
        cuts = axis_rule(member, cells).cuts
        on_cuts = [[weight * term for term in _over_cells(cuts, node)] for node, weight in gauss]
    with precision(3 * comb.bits + cancellation):
        values = axis_rule(member, cells).values
        at_integers = [
            _over_cells([pole + value / e for pole, value in zip(poles, values, strict=True)], e)
            for e in combs.jet_offsets(comb.bits)
        ]
    return on_cuts, at_integers


def _over_cells(rule: Sequence[arb], offset: arb) -> list[arb]:
    """Weights at m = n + offset: rule_k times that of the pole of B-hat_t at s = -k - offset, summed over k."""
    cells = len(rule)
    gammas, signed = [(1 + 2 * offset).gamma()], [2 * (offset.sin_pi() / arb.pi()) ** 2]
    inverse, scaled = (1 + offset).rgamma() ** 2, []
    for k in range(1, 2 * cells):
        gammas.append(gammas[-1] * (k + 2 * offset))
    for k, coefficient in enumerate(rule, 1):
        scaled.append(coefficient * inverse)
        signed.append(signed[-1] / -k)
        inverse /= (k + offset) ** 2
    return [(2 * (j + offset) + 1) * sum(map(mul, map(mul, signed[j::-1], gammas[j:]), scaled)) for j in range(cells)]
