"""The derivative of the gluing residuals in Delta and every c, by variation of constants.

The form omega_kj = <q_k, q_j> does not depend on u. When p varies, S_kj = <q_k, dq_j> obeys
S(v - i/2) - S(v + i/2) = i F(v), with F_kj = <dp, h_k> Q_j + Q_k <dp, h_j>. So S at the cut is a sum of F
up the ladder, closed by a series at its top, and dQ_j = <dp, q_j> + sum_k Q_(3-k) S_kj / omega_(k,3-k).
"""

import math

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, arb_poly

from exactboot.integrability.qsc.ansatz import Ansatz, lowered
from exactboot.integrability.qsc.arrays import Array, array, complex_matrix, from_matrix, real_matrix
from exactboot.integrability.qsc.descent import Descent
from exactboot.integrability.qsc.gluing import Mismatch
from exactboot.integrability.qsc.grid import Grid
from exactboot.integrability.qsc.series import Series, summation_rows

#: The entries of the symmetric matrices F and S. On the diagonal we keep half of each.
ENTRIES = [(k, j) for k in range(4) for j in range(k, 4)]

#: F falls as u^(2 n2 - 2n - 1) or faster for c[a, n]. Past n = n2 + TAIL_MARGIN its sum needs no closing.
TAIL_MARGIN = 5
#: Most entries of F fall faster than that. They need none once their top rung is this many decimals below their first.
TAIL_DECIMALS = 14


def jacobian(grid: Grid, ansatz: Ansatz, descent: Descent, gluing: Mismatch) -> Array:
    """Rows as the residuals; columns for the six gluing constants, Delta, then c[a, n] at 7 + 4n + a.

    The constants and weights of the gluing are held fixed. The column of Delta is right up to a
    rescaling of each Q_j, which the columns of the constants absorb.
    """
    samples, terms = grid.cutoffs.samples, grid.cutoffs.terms
    readout = gluing.readout
    to_rows = _entry_weights(descent, readout)
    sources = _sources(descent)
    direct = readout.dot(-lowered(descent.below[0]))
    tails = _tails(grid, ansatz, descent.series)
    blocks: Array = np.empty((samples, 8, 4, terms + 1), dtype=object)
    for m in range(samples):
        weights = complex_matrix(to_rows[m])
        rungs = np.full((8, 4, grid.cutoffs.height + 2), acb(0), dtype=object)
        summed = weights * acb(0, 0.5) * complex_matrix(sources[:, :, m].reshape(10, -1))
        rungs[:, :, 2:] = from_matrix(summed).reshape(8, 4, -1)
        for side in range(2):
            rungs[side::2, :, side] = direct[:, :, m]
        ladder = complex_matrix((rungs * grid.prefactors[:, m]).reshape(32, -1))
        blocks[m] = _real_product(ladder, grid.x_powers[m]).reshape(8, 4, -1)
        closing = _real_product(weights, complex_matrix(tails[:, m])).reshape(8, 4, -1)
        blocks[m, :, :, : closing.shape[2]] -= closing
    blocks = blocks.reshape(8 * samples, 4, terms + 1)
    slopes = ansatz.leading_slopes()
    by_delta = blocks[:, 0, 0] * slopes[0] + blocks[:, 1, 0] * slopes[1]
    by_c = blocks[:, :, 1:].transpose(0, 2, 1).reshape(8 * samples, -1)
    return np.column_stack([gluing.columns, by_delta + gluing.phase_slope, by_c])


def _real_product(first: acb_mat, second: acb_mat) -> Array:
    return from_matrix(first.real * second.real - first.imag * second.imag)


def _entry_weights(descent: Descent, readout: Array) -> Array:
    """How each entry of S moves the eight residuals of a sample: [sample, residual, entry]."""
    leading = descent.series.mean[:, :, 0]
    omega = lowered(leading).T.dot(leading)
    partner = [descent.on_cut[3 - k] * (1 / omega[k, 3 - k].mid()) for k in range(4)]
    weights = np.stack(
        [readout[:, j, None, None] * partner[k] + readout[:, k, None, None] * partner[j] for k, j in ENTRIES]
    )
    return weights.transpose(2, 1, 3, 0).reshape(-1, 8, len(ENTRIES))


def _sources(descent: Descent) -> Array:
    """2 dF/dp_a on the rungs, halved at the top one: [entry, a, sample, rung]."""
    below = np.stack(descent.below, axis=-1)
    twice_mean = np.concatenate([below[..., :-1] + below[..., 1:], descent.top[..., None]], axis=-1)
    dual = -lowered(twice_mean)
    big_q = np.stack(descent.big_q, axis=-1)
    return np.stack(
        [dual[:, k] * big_q[j] if k == j else dual[:, k] * big_q[j] + dual[:, j] * big_q[k] for k, j in ENTRIES]
    )


def _tails(grid: Grid, ansatz: Ansatz, series: Series) -> Array:
    """-S at the top of the ladders, for the leading coefficients of each p_a: [entry, sample, (a, n)]."""
    orders = grid.cutoffs.orders
    count = min(grid.cutoffs.terms + 1, int(float(ansatz.charges()[1])) + TAIL_MARGIN)
    dual = [[_poly(row) for row in rows] for rows in -lowered(series.mean)]
    big_q = [_poly(row) for row in series.big_q]
    basis = [[_poly(grid.expansions[a, :, n]) for n in range(count)] for a in range(4)]
    e = ansatz.q_exponents()
    # Where Delta cancels, the exponent must be an exact integer.
    integers = {(0, 2): -ansatz.spin - 2, (0, 3): -1, (1, 2): -1, (1, 3): ansatz.spin}
    exponents = [arb(integers[k, j]) if (k, j) in integers else e[k] + e[j] for k, j in ENTRIES]
    summation = np.full((len(ENTRIES), orders, orders), arb(0), dtype=object)
    for k, row in enumerate(summation_rows(array(exponents), orders)):
        summation[:, k, : k + 1] = row
    logs = array([u.log() for u in grid.tops])
    g, tails = float(grid.coupling), np.full((len(ENTRIES), len(logs), 4, count), acb(0), dtype=object)
    fall = 2 * (math.asinh(grid.cutoffs.height / (2 * g)) - math.asinh(1 / (2 * g))) / math.log(10)  # of x^-2
    for index, (k, j) in enumerate(ENTRIES):
        kept = min(count, math.ceil(max(float(exponents[index]) + 1, 0) / 2 + TAIL_DECIMALS / fall))
        at_top = grid.top_powers * acb_mat(real_matrix(summation[index]))
        if (k, j) in ((0, 3), (1, 2)):
            # F falls as 1/u when A varies: the logarithm is the change of the exponents with Delta.
            for m, log in enumerate(logs):
                at_top[m, 0] += log
        entries: list[arb] = []
        for a in range(4):
            source = dual[a][k] * big_q[j] if k == j else dual[a][k] * big_q[j] + dual[a][j] * big_q[k]
            source = source.truncate(orders)
            for column in basis[a][:kept]:
                entries += ((source * column).coeffs() + [arb(0)] * orders)[:orders]
        sums = at_top.mid() * acb_mat(arb_mat(4 * kept, orders, entries).mid().transpose())
        scales = grid.tops ** acb(exponents[index] + 1)
        tails[index, :, :, :kept] = from_matrix(sums).reshape(-1, 4, kept) * scales[:, None, None]
    return tails.reshape(len(ENTRIES), len(logs), -1)


def _poly(coefficients: Array) -> arb_poly:
    return arb_poly([c.mid() for c in coefficients])
