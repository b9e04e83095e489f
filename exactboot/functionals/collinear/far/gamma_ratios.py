"""S_p(y) = Gamma(y-p)/Gamma(y+p) for many p and y at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import truediv
from typing import Any

from flint import arb, arb_series, ctx

from exactboot.exact import precision
from exactboot.functionals.collinear.far.matrices import Rows, dot_products
from exactboot.functionals.wilson import log_of

_SERIES_RATIO = 4


class Spins:
    """Some values of y, with the Taylor series of log S_p(y) in p, which all x share."""

    def __init__(self, ys: Sequence[arb]) -> None:
        self.ys = ys
        self.logs = [float(log_of(y)) for y in ys]
        self._series: dict[tuple[int, int], list[arb]] = {}

    def ladders(self, ps: Sequence[Any], counts: Sequence[int]) -> list[Rows]:
        """S_{p+n}(y) for each y, each p, and n below that y's count, at the ambient precision."""
        poles = [[(p + n) * (p + (n + 1)) for n in range(max(counts) - 1)] for p in ps]
        firsts = iter(self._ratios(ps, [j for j, count in enumerate(counts) if count]))
        found: list[Rows] = []
        for y, count in zip(self.ys, counts, strict=True):
            if not count:
                found.append([[] for _ in ps])
                continue
            casimir, ladders = y * (y - 1), []
            for first, own in zip(next(firsts), poles, strict=True):
                gaps = (casimir - pole for pole in own[: count - 1])
                ladders.append(list(accumulate(gaps, truediv, initial=first)))
            found.append(ladders)
        return found

    def _ratios(self, ps: Sequence[Any], columns: Sequence[int]) -> Rows:
        reach = max(abs(complex(p)) for p in ps)
        fall = min(self.logs[j] for j in columns) - math.log(reach)
        bits = 32 * math.ceil((ctx.prec + int(2 * reach * max(self.logs[j] for j in columns)).bit_length()) / 32)
        if fall < math.log(_SERIES_RATIO):
            with precision(bits + int(max(self.logs[j] for j in columns) / math.log(2))):
                return [[((self.ys[j] - p).lgamma() - (self.ys[j] + p).lgamma()).exp() for p in ps] for j in columns]
        terms = 1 + math.ceil(ctx.prec * math.log(2) / (2 * fall))
        with precision(bits):
            odd_powers = [[p] for p in ps]
            for row in odd_powers:
                square = row[0] * row[0]
                for _ in range(terms - 1):
                    row.append(row[-1] * square)
            logs = dot_products([self._log_series(j)[:terms] for j in columns], odd_powers)
            return [[log.exp() for log in row] for row in logs]

    def _log_series(self, column: int) -> list[arb]:
        """The coefficients of p, p^3, ..., enough for any p that the series serves."""
        if (column, ctx.prec) not in self._series:
            y, length = self.ys[column], int(ctx.prec / math.log2(_SERIES_RATIO)) + 6
            if self.logs[column] > ctx.prec:
                found = [-2 * log_of(y)] + [arb(0)] * (length // 2)
            else:
                with precision(ctx.prec, series_terms=length):
                    found = [-2 * term for term in arb_series([y, 1]).lgamma().coeffs()[1::2]]
            self._series[column, ctx.prec] = found
        return self._series[column, ctx.prec]
