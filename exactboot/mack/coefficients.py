"""The Mack coefficient matrix at a rational dimension, by the recursion (C.8) on integers."""

from math import lcm

from flint import fmpq, fmpz

from exactboot.mack.limit import limit_matrix
from exactboot.mack.plain import closed_form_entry


def mack_matrix(
    delta: fmpq | int, spin: int, a: fmpq | int = 0, b: fmpq | int = 0, d: fmpq | int = 4
) -> list[list[fmpq]]:
    """The exact matrix [Q^{a,b}_{Delta,J}]_{q,k} of (C.6), indexed from 0, with [Q]_{0,J} = (-1)^(J+1).

    `delta` is the dimension of the block itself, a = (Delta_2 - Delta_1)/2 and b = (Delta_3 - Delta_4)/2.
    Any spin J >= 0 is allowed. At a removable singularity the result is the limit in Delta at fixed a, b
    and d. Raises InputError at a true pole.

    >>> mack_matrix(8, 2)
    [[-18/7, 4, -1], [10/7, -1, 0], [-13/70, 0, 0]]
    >>> mack_matrix(3, 2, d=3)[0]  # the stress tensor in three dimensions
    [-3/32, 3/2, -1]
    """
    arguments = fmpq(delta), spin, fmpq(a), fmpq(b), fmpq(d)
    try:
        return _integer_recursion(*arguments)
    except ZeroDivisionError:
        return limit_matrix(*arguments)


def _integer_recursion(delta: fmpq, spin: int, a: fmpq, b: fmpq, d: fmpq) -> list[list[fmpq]]:
    """Run (C.8) on the numerators over the denominator that (C.11) displays, so each entry costs one gcd.

    With every parameter scaled to an integer by `unit`, [Q]_{q,k} = numerator / (row_q column_k), where
    column_k is (Delta+k-1)_{J-k} and row_q is (Delta-J+2-d)_q (J-q+d/2-1)_q, up to powers of `unit`.
    Raises ZeroDivisionError where a denominator vanishes.
    """
    parameters = (delta - spin) / 2, a, b, d / 2
    unit = lcm(*(int(value.q) for value in parameters))
    half_twist, int_a, int_b, half_d = (int((value * unit).p) for value in parameters)

    column_steps = [unit * (2 * half_twist + unit * (spin + k - 1)) for k in range(spin)]
    columns = [fmpz(1)] * (spin + 1)
    for k in range(spin - 1, -1, -1):
        columns[k] = columns[k + 1] * column_steps[k]
    products = [(half_twist + int_a + unit * n) * (half_twist + int_b + unit * n) for n in range(spin + 1)]

    zero, nothing = fmpq(0), fmpz(0)
    matrix = []
    above, row_denominator, row_step = [nothing] * (spin + 2), fmpz(1), 0
    for q in range(spin + 1):
        gap = 2 * (half_twist - half_d) + unit * (q + 1)
        if q > 0:
            row_step = gap * (half_d + unit * (spin - q - 1))
            row_denominator *= row_step
        numerators, row = [nothing] * (spin + 2), [zero] * (spin + 1)
        if q == 0:
            numerators[spin], row[spin] = fmpz((-1) ** (spin + 1)), fmpq((-1) ** (spin + 1))
        offset, up = unit * (spin - q + 1) - int_a - int_b - half_d, 2 * unit * unit * row_step
        for k in range(spin - max(q, 1), -1, -1):
            n = spin - k - q
            pivot = (q - n) * gap - (unit * (spin + k - 2) + 2 * half_d) * n
            denominator = row_denominator * columns[k]
            if pivot == 0:
                numerators[k] = (closed_form_entry(delta, spin, q, k, a, b, d) * denominator).p
            else:
                step = (k + 1) * column_steps[k]
                total = numerators[k + 1] * (step * products[q + k]) - above[k] * (up * (n + 1))
                total += above[k + 1] * (step * unit * row_step * (offset - 2 * unit * k))
                numerators[k] = total // (unit * pivot)
            row[k] = fmpq(numerators[k], denominator)
        matrix.append(row)
        above = numerators
    return matrix
