"""The BES constants from Chebyshev coefficients of log Gamma, beside quadrature of the Bessel integrals.

Run `python benchmarks/bes.py`. Both routes use FLINT. `bes` also measures its error, by a second solve.
"""

import math
import time

from flint import arb, arb_mat

from exactboot import bes
from exactboot.exact import bits_for, midpoint, precision, rational

CASES = [("0.1", 15), ("0.3", 15), ("1", 15), ("2", 15), ("0.3", 50), ("1", 50)]


def bessel_row(x, size):
    with precision(400):
        row = [x.bessel_j(size).mid(), x.bessel_j(size - 1).mid()]
    for order in range(size - 1, 0, -1):
        row.append((2 * order / x * row[-1] - row[-2]).mid())
    return row[::-1]


def scalar_energy_by_quadrature(g, digits):
    """(A.4) with Gauss-Legendre panels of width 2 in t."""
    size = math.ceil(digits * (0.6 + 1.3 * float(g))) + 4
    order = math.ceil(0.6 * digits + 4 * float(g)) + 4
    with precision(bits_for(digits) + 64):
        rule = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
        points = [((middle + x).mid(), weight) for middle in range(1, 5 * digits + 8, 2) for x, weight in rule]
        weighted, plain = [], []
        for t, weight in points:
            zeroth, *others = bessel_row((2 * g * t).mid(), size)
            measure = weight / (t * t.expm1())
            weighted.append([measure * value for value in others])
            plain.append([zeroth - (t / 2).exp(), *others])
        integrals = arb_mat(weighted).transpose().mid() * arb_mat(plain).mid()
        indices = range(1, size + 1)
        kernel = [[(i == j) + (-1) ** (i * j + j) * 2 * j * integrals[i - 1, j] for j in indices] for i in indices]
        source = arb_mat([[integrals[i, 0]] for i in range(size)])
        return 1 + 4 * g * midpoint(arb_mat(kernel).mid().solve(source.mid(), algorithm="approx")[0, 0])


def timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def main():
    print("| g | Digits | `bes`, CPU s | Quadrature, CPU s | Difference in E_phi |\n|---|---|---|---|---|")
    for g, digits in CASES:
        ours, seconds = timed(bes, g=g, digits=digits)
        theirs, baseline = timed(scalar_energy_by_quadrature, rational(g), digits)
        print(
            f"| {g} | {digits} | {seconds:.3f} | {baseline:.3f} | {float(abs(ours.scalar_energy.real - theirs)):.0e} |"
        )


if __name__ == "__main__":
    main()
