"""Where the backward series ends. Floats only propose here."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

_HUGE_LOG = 300.0
_LEAST_TERM = 0.71
"""The series is asymptotic, with its least term at p = y / sqrt 2."""

Window = Callable[[list[Any], Any], list[Any]]
"""From the terms and the p of the first, to the terms times a window."""


def truncation(first: float, x: float, log_ys: Sequence[float], nats: float) -> tuple[list[int], Window]:
    """The number of terms at each y, for a series whose first p is between `first` and `first` + 1.

    If the least term is too large, the series runs on to p = y under a window; as it alternates, that gains
    about ten digits at the seam.
    """
    counts = [term_count(first, x, log_y, nats) for log_y in log_ys]
    short = [n > 0 and log_size(x, first + n, log_y) > -nats for n, log_y in zip(counts, log_ys, strict=True)]
    if not any(short):
        return counts, lambda terms, _: terms
    y = math.exp(min(log_ys))
    centre, width, last = 0.64 * y, math.sqrt(y / 5.6), int(y - 1 - first)

    def window(terms: list[Any], p: Any) -> list[Any]:
        return [term * ((p + n - centre) / width).erfc() / 2 for n, term in enumerate(terms)]

    return [last if is_short else min(n, last) for n, is_short in zip(counts, short, strict=True)], window


def term_count(first: float, x: float, log_y: float, nats: float) -> int:
    """The terms above exp(-nats), as far as the least."""
    least, n = _LEAST_TERM * math.exp(min(log_y, _HUGE_LOG)), 0
    while first + n < least and log_size(x, first + n, log_y) > -nats:
        n += 1
    return n


def log_size(x: float, p: float, log_y: float) -> float:
    """About the logarithm of the term with S_p(y), relative to F."""
    if log_y > math.log(1e6):
        ratio = -2 * p * log_y
    else:
        ratio = math.lgamma(math.exp(log_y) - p) - math.lgamma(math.exp(log_y) + p)
    return 2 * math.lgamma(p) + ratio - x * math.log(4) + 4 * (log_y + math.log(x))


def position_size(v: float, x: float, log_y: float) -> float:
    """About the logarithm of the backward part of B_v, relative to F, from the saddle point in s."""
    if v >= 1 or log_y > _HUGE_LOG:
        return -math.inf
    reach = math.exp(log_y) * math.atanh(math.sqrt(v))
    return log_size(x, x - 1, log_y) - 2 * reach + 4 * math.log(2 + reach) - 2 * math.log(min(1, x - 2 + 1e-30))
