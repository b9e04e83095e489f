"""All that depends only on the coupling and the cutoffs: sample points and tables of powers."""

from functools import cache
from math import comb

import numpy as np
from flint import acb, arb, fmpq

from exactboot.integrability.qsc.ansatz import P_EXPONENTS
from exactboot.integrability.qsc.arrays import Array, array, complex_matrix, from_matrix, powers
from exactboot.integrability.qsc.cutoffs import Cutoffs


@cache
def ballot(k: int, order: int) -> int:
    """The coefficient of t^order in (u / (g x))^k, with t = (g/u)^2, for k >= -1."""
    if order <= 0:
        return int(order == 0)
    return k * comb(k + 2 * order - 1, order - 1) // order


class Grid:
    """Above each sample u of the right half of the cut, a ladder u+i0, u-i0, u+i, ..., u+i*height.

    Build and use it at the precision of its cutoffs.
    """

    def __init__(self, coupling: fmpq, cutoffs: Cutoffs) -> None:
        self.coupling, self.cutoffs = coupling, cutoffs
        g = arb(coupling).mid()
        ladders = []
        tops = []
        for m in range(cutoffs.samples):
            on_cut = acb(fmpq(2 * m + 1, 4 * cutoffs.samples)).exp_pi_i()
            ladders += [on_cut, on_cut.conjugate()]
            for n in range(1, cutoffs.height + 1):
                y = acb(on_cut.real, n / (2 * g))
                ladders.append(y + (y - 1).sqrt() * (y + 1).sqrt())
            tops.append(acb(2 * g * on_cut.real, cutoffs.height))
        x = array(ladders, cutoffs.samples, cutoffs.height + 2)
        gx = x * g
        inverse = 1 / gx
        inverse_square = inverse * inverse
        #: (g x)^M_a, indexed [a, sample, rung]
        self.prefactors = np.stack([inverse_square, inverse, np.full(x.shape, acb(1)), gx])
        #: x^(-2n): for each sample a matrix [rung, n]
        self.x_powers = [complex_matrix(t) for t in powers(inverse_square * (g * g), cutoffs.terms + 1)]
        self.tops = array(tops)
        #: u^(-2k) at the top of each ladder, [sample, k]
        self.top_powers = complex_matrix(powers(1 / (self.tops * self.tops), cutoffs.orders))
        g_powers = powers(array([g * g]), cutoffs.orders)[0]
        #: the coefficient of u^(M_a - 2k) in (g x)^M_a x^(-2n), indexed [a, k, n]
        self.expansions = array(
            [
                g_powers[k] * ballot(2 * n - exponent, k - n)
                for exponent in P_EXPONENTS
                for k in range(cutoffs.orders)
                for n in range(cutoffs.terms + 1)
            ],
            4,
            cutoffs.orders,
            cutoffs.terms + 1,
        )

    def p_values(self, coefficients: Array) -> Array:
        """p_a on the ladders, indexed [a, sample, rung]."""
        columns = complex_matrix(coefficients.T)
        sums = np.stack([from_matrix(table * columns) for table in self.x_powers])
        values: Array = sums.transpose(2, 0, 1) * self.prefactors
        return values

    def p_series(self, coefficients: Array) -> Array:
        """The coefficient of u^(M_a - 2k) in p_a, indexed [a, k]."""
        return np.stack([self.expansions[a].dot(coefficients[a]) for a in range(4)])
