"""I2 and I4 on a Polyakov-Regge block, from its Mellin amplitude. See docs/methods/proofs-localization.md.

Kernels are polynomials in a = s/2 - 2. With b = t/2 - 2 and c = 2 - a - b, the Mack basis is (u)_k, u = a + b.
"""

from functools import reduce
from math import factorial

from flint import fmpq, fmpq_poly, fmpz

from exactboot.exact import harmonic
from exactboot.mack.plain import rising
from exactboot.mack.rational_function import RationalFunction
from exactboot.proofs.engine import EPSILON, dot

_A = fmpq_poly([0, 1])
_HALF_TWIST = EPSILON / 2 + 1


def _barnes(beta: int, gamma: int) -> tuple[fmpq_poly, fmpq_poly, fmpq_poly]:
    """The integral over b of Gamma(b) Gamma(2-b+gamma) Gamma(u+beta) Gamma(2-u), over Gamma(a) Gamma(2-a).

    Then the same with the digammas of the first two factors, and of the last two, less e(a).
    """
    length = 2 + beta + gamma
    value = rising(_A, length) * fmpq(factorial(1 + gamma) * factorial(1 + beta), factorial(length + 1))
    shared = value.derivative() - 2 * harmonic(length + 1) * value
    return value, shared + 2 * harmonic(1 + gamma) * value, shared + 2 * harmonic(1 + beta) * value


def kernels(order: int, size: int) -> list[fmpq_poly]:
    """p_k(a) for k < size: I/K-tilde is the mean over descendants of <sum_k Q^m_k p_k(a) / (h + m - a)>."""
    plain = {beta: _barnes(beta, 0) for beta in range(-1, size + 1)}
    if order == 2:
        return [plain[k][0] / 2 for k in range(size)]
    over_b = [tuple(-part for part in _barnes(k, -1)) for k in range(size)]

    def derivative(k: int, integrals: list[fmpq_poly]) -> fmpq_poly:
        """The integral with d(u)_k/du, by which psi(u+k) differs from psi(u)."""
        return dot((fmpq(factorial(k), factorial(j) * (k - j)) for j in range(k)), integrals[:k])

    one, with_b = ([plain[k][part] for k in range(size + 1)] for part in (0, 1))
    with_c = [plain[k][2] - derivative(k, one) for k in range(size + 1)]
    result = []
    for k in range(size):
        lowering = [-factorial(k) // factorial(j) for j in range(k + 1)]  # (u)_k in the (u-1)_j
        over_c, b_over_c = (dot(lowering, (plain[j - 1][part] for j in range(k + 1))) for part in (0, 1))
        c_over_b = over_b[k][2] - derivative(k, [parts[0] for parts in over_b])
        on_pole = (1 + 2 * _A + 2 * k) * with_b[k] - (3 + 2 * k) * with_c[k] + 2 * (with_c[k + 1] - with_b[k + 1])
        on_pole -= 4 * one[k] + (2 * _A - 1) ** 2 * (over_b[k][0] + over_c) / _A
        result.append(8 * (on_pole / (_A - 1) + (2 * _A - 1) * (b_over_c + c_over_b)))
    return result


def _polynomial_part(numerator: fmpq_poly) -> fmpq_poly:
    """V(z) such that pi^2 f(a) / (sin^2(pi a) (z-a)) integrates to f(z) psi'(z) - V(z)."""
    powers = range(numerator.degree())
    return dot(((-1) ** n * fmpq.bernoulli(n) for n in powers), (numerator.right_shift(n + 1) for n in powers))


def _in_descendant_basis(matrix: list[list[fmpq_poly]], factors: list[fmpq_poly]) -> list[fmpq_poly]:
    """The coefficients of (-m)_q in the sum of (-m)_q Q_{q,k} factors[k](h + m), by Horner's rule in h + m."""
    # Integer arithmetic spares a gcd for each of the O(J^3) terms.
    unit, scale = (reduce(fmpz.lcm, (f.denom() for f in part)) for part in (factors, [f for r in matrix for f in r]))
    rows = [[(entry * scale).numer() for entry in row[: len(row) - q]] for q, row in enumerate(matrix)]
    columns = [(factor * unit).numer().coeffs() for factor in factors]
    totals: list[fmpq_poly] = [fmpq_poly()] * (len(rows) + 4)
    for power in range(max(map(len, columns)) - 1, -1, -1):
        totals = [(_HALF_TWIST + q) * total - (totals[q - 1] if q else 0) for q, total in enumerate(totals)]
        for q, row in enumerate(rows):
            totals[q] += sum(entry * c[power] for entry, c in zip(row, columns, strict=False) if power < len(c))
    return [total / (unit * scale) for total in totals]


def reduced_action(kernel: list[fmpq_poly], matrix: list[list[fmpq_poly]]) -> RationalFunction:
    """I/K-tilde as a function of epsilon = twist - 2, from `kernels` and the Mack matrix."""
    spin, h = len(matrix) - 1, _HALF_TWIST
    weighted = [(1 - _A) ** 2 * p for p in kernel[: spin + 1]]
    with_trigamma = _in_descendant_basis(matrix, weighted)
    without = _in_descendant_basis(matrix, [p + _polynomial_part(f) for p, f in zip(kernel, weighted, strict=False)])
    moments = [rising(h - 1, q) ** 2 / rising(fmpq(-spin - 4), q) for q in range(spin + 5)]
    bottom = rising(h - 1, spin + 5) ** 2
    top, partial = -dot(moments, without) * bottom, fmpq_poly()
    for q, (moment, coefficient) in enumerate(zip(moments, with_trigamma, strict=True)):
        partial += moment * coefficient  # psi'(h-1+q) - psi'(h+J+4) has the poles from q on
        top += partial * (bottom / (h - 1 + q) ** 2)
    return RationalFunction.of(top, bottom)
