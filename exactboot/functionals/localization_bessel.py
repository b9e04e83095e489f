"""Enclosures of Z(m,n,r) = integral over t > 0 of t^r J_m(2gt) J_n(2gt) / (4 sinh^2(t/2)).

Z is a trapezoid sum of its Mellin-Barnes integral plus its weak-coupling series under a smooth cutoff. By
Poisson summation the error is Z at far larger and far smaller couplings, which Taylor's theorem bounds.
docs/methods/localization.md derives each bound.
"""

import math
from functools import lru_cache
from itertools import count

from flint import acb, arb, fmpq, fmpz

from exactboot.exact import precision


def bessel_integral(order: int, g: fmpq, bits: int) -> arb:
    """Z(order, order, 1) for order 1 or 2 and g > 0, to about 2^-bits."""
    return _both_integrals(g, bits)[order - 1]


@lru_cache(maxsize=1)
def _both_integrals(g: fmpq, bits: int) -> tuple[arb, arb]:
    """They share their nodes, and I2 and I4 share the first."""
    with precision(_working_bits(bits)):
        rule = _Rule(g, 1, 1, 1, bits)
        first = rule.value(1)
        rule.raise_both_orders()
        return first, rule.value(2)


def bessel_squares(g: fmpq, bits: int) -> arb:
    """The sum over n >= 1 of n Z(1, 2n, 0)^2 for g > 0, to about 2^-bits."""
    with precision(_working_bits(bits)):
        # Past n = last, |Z(1,2n,0)| <= (2 + 2g) decay^(n/2).
        decay = arb(1 + 1 / (2 * g)) ** -4
        last = math.ceil((bits + 64) * math.log(2) / -float(decay.log()))
        total = arb(0, ((2 + 2 * g) ** 2 * (last + 1) * decay ** (last + 1) / (1 - decay) ** 2).upper())
        rule = _Rule(g, 1, 2, 0, bits + 2 * last.bit_length())
        for n in range(1, last + 1):
            if 2 * n + 1 >= rule.series_end:  # from here on no series terms, and the terms only shrink
                rest = (rule.modulus() + rule.error) ** 2 * last**2
                if rest < arb(2) ** -bits:
                    return total + arb(0, rest.upper())
            z = rule.value(2 * n)
            total += n * z * z
            rule.raise_second_order(2 * n)
        return total


def _working_bits(bits: int) -> int:
    return 3 * bits // 2 + 96  # the terms exceed their sum by about (4g)^line, at most 2^(bits/2)


class _Rule:
    """The trapezoid rule on w = line + i j step for Z(m, n, r), with its error bound for every n."""

    def __init__(self, g: fmpq, m: int, n: int, r: int, bits: int) -> None:
        self.g, self.m, self.r = g, m, r
        size = max(0, int(g.p).bit_length() - int(g.q).bit_length() + 3)  # 4g < 2^size
        log_ratio = 8 + 2 * size
        self.ratio = fmpz(2) ** log_ratio  # exp(2 pi / step), the factor between aliased couplings
        first = 3 - r  # the first power of g in Z
        self.line = first + math.ceil((bits + 3 * size + 8) / log_ratio)
        self.line += (self.line + r) % 2  # the poles are at w of the other parity
        self.series_end = self.line + math.ceil((bits + 16 + size * self.line) / (log_ratio - size))
        self.error = self._aliasing(first) + self._aliasing(self.series_end)
        self.halves: list[acb] = []
        self.terms: list[acb] = []
        self._sample(n, 2 * arb.pi() / arb(self.ratio).log(), bits)

    def _aliasing(self, power: int) -> arb:
        """The sum over the aliased couplings on one side, of the Taylor bound of that order."""
        bound: arb = (4 * self.g) ** power * (power + 1) ** self.r * arb(power + self.r).zeta()
        return bound / arb(self.ratio ** abs(power - self.line) - 1)

    def _sample(self, n: int, step: arb, bits: int) -> None:
        mean, gap, r = fmpq(self.m + n, 2), fmpq(n - self.m, 2), self.r
        for j in count():
            w = acb(self.line, j * step)
            x = w / 2
            term = acb(self.g) ** w * (w + 1).gamma() ** 2 * (w + 1) ** r * (mean - x).gamma() * step
            term *= (x + 1 + gap).rgamma() * (x + 1 - gap).rgamma() * (x + 1 + mean).rgamma()
            term /= arb.pi() * (2 if j else 4)
            self.halves.append(x)
            self.terms.append(term * (w + r).zeta())
            # From here |term| falls faster than exp(-0.4 Im w), and |zeta| < 2.
            if w.imag > 2 * self.line + 4:
                tail = 2 * abs(term) / (2 * step / 5).expm1()
                if tail < arb(2) ** -bits:
                    self.error += tail
                    return

    def raise_both_orders(self) -> None:
        """Go from Z(1, 1, 1) to Z(2, 2, 1). No term grows in modulus, so the error bound stands."""
        self.m = 2
        self.terms = [term * ((1 - x) / (x + 2)) for term, x in zip(self.terms, self.halves, strict=True)]

    def raise_second_order(self, n: int) -> None:
        """Go from Z(1, n, 0) to Z(1, n + 2, 0). No term grows in modulus, so the error bound stands."""
        h = arb(n + 1) / 2
        self.terms = [
            term * ((h - x) * (x + (1 - h)) / ((x + h) * (x + (1 + h))))
            for term, x in zip(self.terms, self.halves, strict=True)
        ]

    def modulus(self) -> arb:
        return sum((abs(term) for term in self.terms), arb(0))

    def value(self, n: int) -> arb:
        total = sum(self.terms, acb(0)).real + arb(0, self.error.upper())
        m, r, factorial = self.m, self.r, arb.fac_ui
        for k, power in enumerate(range(m + n, self.series_end, 2)):
            taylor = factorial(power) / (factorial(k) * factorial(m + k) * factorial(n + k))
            moment = factorial(power + r) * arb(power + r).zeta() / factorial(m + n + k)
            cutoff = 1 - arb(self.ratio) ** (power - self.line)
            total += (-1) ** k * taylor * moment * arb(self.g) ** power / cutoff
        return total
