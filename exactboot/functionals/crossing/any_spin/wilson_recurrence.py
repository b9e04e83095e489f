"""The Wilson functions g_m(x) on ladders of orders or arguments that differ by integers."""

import math
from collections.abc import Sequence

from flint import acb, arb, ctx

from exactboot.exact import precision
from exactboot.functionals.wilson import run_steps, step_in_m, wilson

BETA = 2


def in_order(shifts: Sequence[acb], lines: Sequence[int], xs: Sequence[arb], bits: int) -> list[list[acb]]:
    """For each x, g_{j+1+shifts[i]}(x) for j < lines[i], with j running fastest.

    They have `bits` bits, and are analytic in the shifts to the ambient precision. Two high orders seed the
    recurrence in the order, which is stable downwards.
    """
    used = [(t, size, max(size, math.ceil(1 - float(t.real)))) for t, size in zip(shifts, lines, strict=True) if size]
    orders = [t + (top + i) for t, _, top in used for i in (0, 1)]
    seeds = wilson(orders, xs, BETA, bits, spare_bits=max(0, ctx.prec - bits)).tolist()
    steps = [[step_in_m(t + i, BETA, up=False) for i in range(top, 1, -1)] for t, _, top in used]
    values = []
    for x, pairs in zip(xs, seeds, strict=True):
        casimir, row = acb(x * (x - 1)), []
        for (_, size, _), descent, here, above in zip(used, steps, pairs[::2], pairs[1::2], strict=True):
            row += run_steps(descent, casimir, above, here)[: -size - 1 : -1]
        values.append([g.mid() for g in row])
    return values


def in_argument(orders: Sequence[arb], x: arb, size: int) -> list[list[arb]]:
    """For each i < size, g_m(x + i) at these few positive orders, to the ambient precision."""
    top = max(size, math.ceil(max(64, ctx.prec / 3) - float(x)))
    casimirs = [m * (m - 1) for m in orders]
    rows = wilson(orders, [x + (top + 1), x + top], BETA, ctx.prec).tolist()
    for i in range(top, 0, -1):
        a, b, c = step_in_m(x + i, -BETA, up=False)  # g^beta_m(x) = g^-beta_x(m)
        columns = zip(casimirs, rows[-1], rows[-2], strict=True)
        rows.append([((a * casimir + b) * here + c * above).mid() for casimir, here, above in columns])
    return list(rows[: -size - 1 : -1])


def from_high_orders(lowest: arb, size: int, xs: Sequence[arb]) -> list[list[arb]]:
    """For each x > 2, g_m(x) at `size` or more orders m from `lowest` up, to the ambient precision."""
    top = size
    while not all(sizes := [_series_size(float(lowest) + top, float(x)) for x in xs]):
        top += top // 8 + 1
    steps = [step_in_m(lowest + i, BETA, up=False) for i in range(top, 0, -1)]
    ladders = []
    for x, (terms, lost_bits) in zip(xs, filter(None, sizes), strict=True):
        with precision(ctx.prec + lost_bits):
            seeds = [_at_high_order(lowest + i, x, terms) for i in (top + 1, top)]
        ladders.append([g.mid() for g in reversed(run_steps(steps, x * (x - 1), *seeds))])
    return ladders


def _at_high_order(m: arb, x: arb, terms: int) -> arb:
    """g^beta_m(x) = g^-beta_x(m), by its asymptotic series in Gamma(m-p)/Gamma(m+p), with p from x - beta up."""
    p, total = x - BETA, arb(1)
    for k in reversed(range(terms)):
        shifted = p + k
        top = shifted * (x + k)
        total = 1 - total * top * top / ((2 * x + k) * (k + 1) * (m - shifted - 1) * (m + shifted))
    return (total * (p.gamma() * x.gamma()) ** 2 * (m - p).gamma() / (4 * (2 * x).gamma() * (m + p).gamma())).mid()


def _series_size(m: float, x: float) -> tuple[int, int] | None:
    """The terms that `_at_high_order` needs and the bits that they cancel, or None if m is too low."""
    p, bits, peak = max(x - BETA, 1), 0.0, 0.0
    for k in range(math.floor(m - p) - 2):
        bits += math.log2(((p + k) * (x + k)) ** 2 / ((2 * x + k) * (k + 1) * (m - p - k - 1) * (m + p + k)))
        peak = max(peak, bits)
        if bits + peak < -ctx.prec:  # the sum of an exponential's terms is as small as the largest is large
            return k + 1, math.ceil(2 * peak)
    return None
