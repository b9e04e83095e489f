"""The weak- and strong-coupling series, as curves to draw beside a band of bounds."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from exactboot.bounds.targets import Coefficient, Correlator, Target
from exactboot.plots.figure import GREEN, PURPLE, RED
from exactboot.theory.correlators import known_correlator
from exactboot.theory.series import known_series, weak_ope

Floats = NDArray[np.float64]

# Far outside its range a series crosses the band by accident, and would only clutter the figure.
_LAST_WEAK_COUPLING = fmpq(1, 4)
_FIRST_STRONG_COUPLING = fmpq(2, 5)
_LAST_STRONG_COUPLING = 100
_WEAK, _STRONG, _REWRITTEN = (RED, "--"), (GREEN, "-."), (PURPLE, ":")


class Curve(NamedTuple):
    label: str
    values: Floats
    colour: str
    dashes: str


def series_near(target: Target, couplings: Sequence[fmpq], centre: Floats, factors: Floats | None) -> list[Curve]:
    """The series for a target, with NaN where one does not apply or is off by more than the size of `centre`.

    Given `factors`, the values of 2 sin^2(pi twist/2) at the couplings, the curves include that factor.
    """
    if isinstance(target, Coefficient):
        curves = _for_coefficient(target.spin, couplings, factors)
    else:
        curves = _for_correlator(target, couplings)
    near = [
        curve._replace(values=np.where(abs(curve.values - centre) < abs(centre), curve.values, np.nan))
        for curve in curves
    ]
    return [curve for curve in near if not np.isnan(curve.values).all()]


def _for_coefficient(spin: int, couplings: Sequence[fmpq], factors: Floats | None) -> list[Curve]:
    weak = [float(known_series("ope", g=g, spin=spin)) if g <= _LAST_WEAK_COUPLING else math.nan for g in couplings]
    scaled = np.array(weak) * (1 if factors is None else factors)
    curves = [Curve(f"{len(weak_ope(spin)) - 1}-loop series", scaled, *_WEAK)]
    if spin == 0:
        smooth = factors is not None
        first = np.array([_strong(g, "strong", smooth) for g in couplings])
        second = np.array([_strong(g, "strong-rewritten", smooth) for g in couplings])
        curves += [Curve("strong coupling", first, *_STRONG), Curve("strong coupling, rewritten", second, *_REWRITTEN)]
    return curves


def _strong(g: fmpq, regime: Literal["strong", "strong-rewritten"], smooth: bool) -> float:
    if not _FIRST_STRONG_COUPLING <= g <= _LAST_STRONG_COUPLING:
        return math.nan
    # The poles of (2.44) lie at the dimension of the series, not at the true one.
    delta = float(known_series("delta", g=g, regime="strong"))
    return float(known_series("ope", g=g, regime=regime)) * (2 * math.sin(math.pi * delta / 2) ** 2 if smooth else 1)


def _for_correlator(point: Correlator, couplings: Sequence[fmpq]) -> list[Curve]:
    one_loop, two_loop = (float(known_correlator(point.u, point.v, order=order)) for order in (1, 2))
    limit = float(known_correlator(point.u, point.v, order="strong"))
    squares = np.array([float(g * g) if g <= _LAST_WEAK_COUPLING else math.nan for g in couplings])
    strong = np.array([limit if g >= _FIRST_STRONG_COUPLING else math.nan for g in couplings])
    return [
        Curve("2-loop series", one_loop * squares + two_loop * squares**2, *_WEAK),
        Curve("infinite coupling", strong, *_STRONG),
    ]
