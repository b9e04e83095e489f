"""A functional's action against twist, one panel for each spin, as in Figures 9, 14 and 15."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from flint import arb, fmpq
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from exactboot.exact import InputError, precision
from exactboot.functionals.base import Functional
from exactboot.functionals.evaluation import combine, tabulate
from exactboot.functionals.grids import SpinGrid, gamma_factor
from exactboot.plots.figure import BLUE, GREEN, GREY, RED, new_figure
from exactboot.spectrum.model import Sector, Spectrum

Scale = Literal["linear", "log"]

DEFAULT_TWISTS = (fmpq(2), fmpq(8))
SAMPLES = 240

# The terms of an optimal functional cancel by many digits.
_DIGITS = 26
_BITS = 256
_LONGEST_TITLE = 70
_ALLOWED_ALPHA = 0.18
_Y_LABELS = {"linear": r"$\omega[\Delta, J]$", "log": r"$|\omega[\Delta, J]| \,/\, (2\sin^2(\pi\tau/2))$"}


def draw_functional(
    functional: Functional,
    spins: Sequence[int],
    twists: tuple[fmpq, fmpq] | None,
    scale: Scale,
    spectrum: Spectrum | None,
) -> Figure:
    """On the log scale the double zeros at even twist are divided out. A spectrum is drawn behind."""
    low, high = twists or DEFAULT_TWISTS
    # Midpoints of equal steps, which avoid the pole at twist 2.
    points = [low + (high - low) * fmpq(2 * k + 1, 2 * SAMPLES) for k in range(SAMPLES)]
    curves = _without_double_zeros(functional, points, spins)
    abscissae = np.array([float(point) for point in points])

    columns = 1 if len(spins) == 1 else 2
    rows = math.ceil(len(spins) / columns)
    figure = new_figure(3.8 if columns == 1 else 0.9 + 1.8 * rows)
    for position, (spin, curve) in enumerate(zip(spins, curves, strict=True), start=1):
        axes = figure.add_subplot(rows, columns, position, xlim=(float(low), float(high)))
        (_draw_linear if scale == "linear" else _draw_log)(axes, abscissae, curve)
        axes.set_title(f"$J = {spin}$", loc="right")
        if position > len(spins) - columns:
            axes.set_xlabel(r"twist $\tau = \Delta - J$")
        if spectrum is not None:
            _draw_allowed(axes, spectrum.sector(spin), float(high))
    figure.supylabel(_Y_LABELS[scale], fontsize="medium")
    if len(functional.name) <= _LONGEST_TITLE:
        figure.suptitle(f"ω = {functional.name}", fontsize="medium", parse_math=False)
    if keys := _legend_keys(scale, spectrum is not None):
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _without_double_zeros(functional: Functional, twists: Sequence[fmpq], spins: Sequence[int]) -> Any:
    """The action over 2 sin^2(pi twist/2), with a row for each spin."""
    members = [member for _, member in functional.terms]
    if not members:
        raise InputError("this functional is zero, so there is nothing to draw")
    for member in members:
        if member.is_complex:
            raise InputError(f"{member.name} is complex: draw Re({member.name}) or Im({member.name})")
        if reason := member.far_range_error():
            raise InputError(reason)
    curves = np.empty((len(spins), len(twists)))
    with precision(_BITS):
        grid = SpinGrid(tuple(arb(twist / 2 + 1).mid() for twist in twists), tuple(spins))
        tables = tabulate(members, grid, _DIGITS)
        for row, x in enumerate(grid.xs):
            for column, y in enumerate(grid.ys_at(x)):
                reduced: Any = combine(functional.terms, [table[row, column].mid() for table in tables])
                curves[column, row] = float((reduced * gamma_factor(x, y)).real)
    if not np.isfinite(curves).all():
        raise InputError("this functional is too large to draw; scale it down")
    return curves


def _draw_linear(axes: Axes, twists: Any, curve: Any) -> None:
    axes.plot(twists, 2 * np.sin(np.pi * twists / 2) ** 2 * curve, color=BLUE)
    axes.axhline(0, color=GREY, linewidth=0.5)


def _draw_log(axes: Axes, twists: Any, curve: Any) -> None:
    axes.plot(twists, np.where(curve > 0, curve, np.nan), color=BLUE)
    axes.plot(twists, np.where(curve < 0, -curve, np.nan), color=RED, linestyle="--")
    axes.set_yscale("log")


def _draw_allowed(axes: Axes, sector: Sector, top: float) -> None:
    for window in sector.windows:
        # Most windows are far thinner than a line.
        axes.axvline(float(window.centre), color=GREEN, linewidth=0.9)
        axes.axvspan(float(window.low), float(window.high), color=GREEN, alpha=_ALLOWED_ALPHA, linewidth=0)
    if sector.continuum is not None and float(sector.continuum) < top:
        axes.axvspan(float(sector.continuum), top, color=GREY, alpha=_ALLOWED_ALPHA, linewidth=0)


def _legend_keys(scale: Scale, has_spectrum: bool) -> list[Line2D | Patch]:
    keys: list[Line2D | Patch] = []
    if scale == "log":
        keys.append(Line2D([], [], color=BLUE, label="positive"))
        keys.append(Line2D([], [], color=RED, linestyle="--", label="negative"))
    if has_spectrum:
        keys.append(Line2D([], [], color=GREEN, linewidth=0.9, label="operator"))
        keys.append(Patch(color=GREY, alpha=_ALLOWED_ALPHA, linewidth=0, label="continuum"))
    return keys
