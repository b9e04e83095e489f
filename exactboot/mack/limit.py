"""The Mack coefficients at a dimension where single terms are singular, as a limit in Delta.

Put Delta -> Delta + eps. The closed form (C.11) has at most a double pole, so eps^2 [Q]_{q,k} is a power
series, and the recursion (C.8) runs on its truncation. Each pivot that vanishes costs one order.
"""

from flint import fmpq, fmpq_poly

from exactboot.exact import InputError
from exactboot.mack.plain import recursion_terms

_POLE_ORDER = 2


def limit_matrix(delta: fmpq, spin: int, a: fmpq, b: fmpq, d: fmpq) -> list[list[fmpq]]:
    """The limit of [Q]_{q,k} as Delta tends to `delta` at fixed a, b, d. Raises InputError at a true pole."""
    shifted, zero = fmpq_poly([delta, 1]), fmpq_poly()
    cells = [(q, k) for q in range(spin + 1) for k in range(spin - max(q, 1), -1, -1)]
    terms = [recursion_terms(shifted, spin, q, k, a, b, d) for q, k in cells]
    if any(pivot.is_zero() for pivot, *_ in terms):
        raise InputError(f"the Mack coefficients of spin {spin} are singular at d = {d} for generic Delta")
    order = _POLE_ORDER + 1 + sum(pivot[0] == 0 for pivot, *_ in terms)

    series = {(0, spin): fmpq_poly([(-1) ** (spin + 1)]).left_shift(_POLE_ORDER)}
    for (q, k), (pivot, right, diagonal, up) in zip(cells, terms, strict=True):
        total = right * series.get((q, k + 1), zero)
        total += diagonal * series.get((q - 1, k + 1), zero) + up * series.get((q - 1, k), zero)
        series[q, k] = _divide(total, pivot, order)
        if not series[q, k].truncate(_POLE_ORDER).is_zero():
            raise InputError(
                f"Delta = {delta} is a pole of the Mack coefficient [Q]_({q},{k}) "
                f"of spin {spin} with a = {a}, b = {b}, d = {d}"
            )
    return [[series.get((q, k), zero)[_POLE_ORDER] for k in range(spin + 1)] for q in range(spin + 1)]


def _divide(series: fmpq_poly, pivot: fmpq_poly, order: int) -> fmpq_poly:
    """series / pivot modulo eps^order, for a pivot that is linear in eps."""
    constant, slope = pivot[0], pivot[1]
    if constant == 0:
        return series.right_shift(1).truncate(order) / slope
    inverse = fmpq_poly([(-slope / constant) ** n / constant for n in range(order)])
    return series.mul_low(inverse, order)
