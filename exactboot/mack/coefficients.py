"""The Mack coefficient matrix at a rational dimension, by the recursion (C.8) on integers."""

from math import gcd, lcm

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
    """Run (C.8) on integers, so that each entry costs one long gcd in place of two.

    With n = J - k - q, (C.11) shows the factor J!/(n! k! q!) ((Delta-J)/2+b+k+q)_n / (Delta+k-1)_{J-k} of
    [Q]_{q,k}. It changes by a small ratio at each step. What is left is an integer, once the parameters are
    scaled by `unit` and the row by whatever the pivots need. Raises ZeroDivisionError at a singular term.
    """
    parameters = (delta - spin) / 2, a, b, d / 2
    unit = lcm(*(int(value.q) for value in parameters))
    half_twist, int_a, int_b, half_d = (int((value * unit).p) for value in parameters)
    with_a, with_b = ([half_twist + shift + unit * i for i in range(spin + 1)] for shift in (int_a, int_b))
    poles = [2 * half_twist + unit * (spin + k - 1) for k in range(spin + 1)]

    zero, nothing = fmpq(0), fmpz(0)
    matrix, above, edge_factor = [], [nothing] * (spin + 2), fmpq(1)
    for q in range(spin + 1):
        if q:
            edge_factor *= fmpq(spin - q + 1, q * poles[spin - q])
        integers, row = [nothing] * (spin + 2), [zero] * (spin + 1)
        factor, weight, integer = edge_factor, q, nothing
        gap = 2 * (half_twist - half_d) + unit * (q + 1)
        diagonal = unit * (spin - q + 1) - int_a - int_b - half_d
        for n, k in enumerate(range(spin - q, -1, -1)):
            pole = poles[k]
            if n:
                factor *= fmpq((k + 1) * with_b[q + k], n * pole * unit)
            pivot = (q - n) * gap - (unit * (spin + k - 2) + 2 * half_d) * n
            if pivot:
                total = integer * (n * with_a[q + k] * pole) - above[k] * (2 * weight * with_b[q + k - 1])
                total += above[k + 1] * (weight * pole * (diagonal - 2 * unit * k))
            else:  # the seed, or a spurious pole
                known = closed_form_entry(delta, spin, q, k, a, b, d) / factor
                total, pivot = known.p, int(known.q)
            integer, remainder = divmod(total, pivot)
            if remainder:
                scale = abs(pivot) // gcd(int(remainder), pivot)
                integers[k + 1 : k + n + 1] = [entry * scale for entry in integers[k + 1 : k + n + 1]]
                factor, edge_factor, weight = factor / scale, edge_factor / scale, weight * scale
                integer = total * scale // pivot
            integers[k], row[k] = integer, factor * integer
        matrix.append(row)
        above = integers
    return matrix
