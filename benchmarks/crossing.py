"""CPU seconds for X_{2/3,5/4} from a cold start, beside the same formula (C.27) in mpmath.

Each of our rows runs in a fresh process and includes the import. Run: python benchmarks/crossing.py
"""

import math
import subprocess
import sys
import time

import mpmath

import exactboot as eb

TWIST = "4+1/19"
OURS = """
import time
start = time.process_time()
import exactboot as eb
points = [eb.X("2/3", "5/4")] + [eb.X(f"{{12 + n}}/10", f"{{10 + 7 * n % 20}}/10") for n in range({more})]
sum(points).action(twist="{twist}", spin={spin}, digits={digits}, route="{route}")
print(time.process_time() - start)
"""


def ours(spin, digits, points, route):
    code = OURS.format(twist=TWIST, spin=spin, digits=digits, more=points - 1, route=route)
    return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)


def plain_mpmath(spin, digits):
    """(C.23) to (C.27) as printed, with mpmath's 3F2 and 2F1 at each node of a trapezoid rule."""
    mpmath.mp.dps = digits + 4 + spin
    u, v, h = mpmath.mpf(2) / 3, mpmath.mpf(5) / 4, 2 + mpmath.mpf(1) / 38
    gamma, high = mpmath.gamma, h + spin
    rows = eb.table("mack", delta=f"{8 + spin}+1/19", spin=spin).values
    mack = [[mpmath.mpf(int(entry.p)) / int(entry.q) for entry in row] for row in rows]
    norm = gamma(high + 4) ** 2 / (gamma(h + high + 3) * gamma(spin + 5))
    scale = 2 * gamma(2 * high + 4) * gamma(2 * high + 3) * gamma(spin + 5)
    scale /= (gamma(2 - h) * gamma(high + 4) * gamma(high + 2) ** 2) ** 2

    def integrand(x):
        y = h + 2 - x
        sums = [-norm * mpmath.hyp3f2(h - 1, h - 1, y, y + 1, h + high + 3, 1) / (2 * y)]
        for q in range(spin):
            sums.append((y + q) * sums[-1] + mpmath.rf(h - 1, q) ** 2 / (2 * mpmath.rf(-spin - 4, q)))
        total = 0
        for k in range(spin + 1):
            points = sum(
                weight * a ** (x - 4) * mpmath.hyp2f1(x, x + k, 2 * x + k, 1 - b)
                for weight, pair in ((1, (u, v)), (-(u**-4), (1 / u, v / u)))
                for a, b in (pair, pair[::-1])
            )
            column = sum(entry * row[k] for entry, row in zip(sums, mack, strict=True))
            total += column * gamma(x + k) ** 2 / gamma(2 * x + k) * points
        return (total * (gamma(x) * gamma(4 - x)) ** 2).real

    density = digits // 2 + 3
    angles = [mpmath.mpf(j) / density for j in range(int(density * math.asinh(digits / 3 + 2)) + 1)]
    terms = (integrand(1.5 + 2j * mpmath.sinh(a)) * mpmath.cosh(a) * (2 if a else 1) for a in angles)
    return scale * sum(terms) / (mpmath.pi * density)


def main():
    print("| Spin | Digits | Points | Method | CPU seconds |\n|---|---|---|---|---|")
    sizes = [(150, 38, 1), (150, 38, 20), (50, 38, 1), (10, 38, 1), (10, 10, 1)]
    for route, chosen in (("auto", sizes[:2]), ("mellin", sizes)):
        for spin, digits, points in chosen:
            print(f"| {spin} | {digits} | {points} | {route} | {ours(spin, digits, points, route):.2f} |", flush=True)
    start = time.process_time()
    plain = plain_mpmath(10, 10)
    print(f"| 10 | 10 | 1 | mpmath | {time.process_time() - start:.2f} |")
    difference = abs(plain / eb.X("2/3", "5/4").action(twist=TWIST, spin=10).to_mpmath() - 1)
    print(f"\nThe two methods differ by {mpmath.nstr(difference, 1)} of the value.")
    if difference > 1e-9:
        sys.exit("they should agree to 9 digits")


if __name__ == "__main__":
    main()
