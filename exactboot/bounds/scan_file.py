"""The result of a scan, and its file."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactboot.bounds.certificate import fields, read_json, require_format, target_from_json
from exactboot.bounds.statement import PRINTED_DIGITS
from exactboot.bounds.targets import Target
from exactboot.exact import InputError, Kind, Value, latex_number, quoted, rational, short_text
from exactboot.runtime import write_atomically

FORMAT = "exactboot-scan/1"
MAX_POINTS = 1000
MAX_FILE_BYTES = 5_000_000
PARAMETERS = ("g", "functionals", "lower-edge", "upper-edge")
_BOUNDS = ("lower", "upper", "smooth_lower", "smooth_upper")


@dataclass(frozen=True)
class ScanPoint:
    """The bounds at one value of the parameter, or the `error` that there was instead.

    `smooth_lower` and `smooth_upper` bound 2 sin^2(pi twist/2) lambda^2.
    """

    value: fmpq
    lower: Value | None = None
    upper: Value | None = None
    smooth_lower: Value | None = None
    smooth_upper: Value | None = None
    error: str | None = None

    def to_json(self) -> dict[str, str | None]:
        bounds = {name: getattr(self, name) for name in _BOUNDS}
        texts = {name: None if bound is None else bound.to_json()["value"] for name, bound in bounds.items()}
        return {"value": short_text(self.value), **texts, "error": self.error}


@dataclass(frozen=True, repr=False)
class Scan:
    """Bounds on `target` as the parameter `over` varies. `settings` records what was held fixed."""

    over: str
    target: Target
    settings: tuple[tuple[str, str], ...]
    points: tuple[ScanPoint, ...]
    kind: Kind = "estimate"

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "over": self.over,
            "target": self.target.to_json(),
            "kind": self.kind,
            "settings": dict(self.settings),
            "points": [point.to_json() for point in self.points],
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file, whole or not at all."""
        write_atomically(path, json.dumps(self.to_json(), indent=1) + "\n")

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Scan:
        """Read a scan's file. Raises `InputError` for a truncated or foreign one."""
        data = read_json(path, MAX_FILE_BYTES)
        try:
            require_format(data, FORMAT)
            over, target, settings, points = fields(data, "the file", "over", "target", "settings", "points")
            if over not in PARAMETERS or not isinstance(settings, dict) or not isinstance(points, list):
                raise InputError(f"it needs a known parameter, not {quoted(over)}, its settings and a list of points")
            held = tuple((key, str(value)) for key, value in settings.items())
            return Scan(over, target_from_json(target), held, tuple(map(_point, points)))
        except InputError as error:
            raise InputError(f"{os.fspath(path)} is not a usable scan: {error}") from None

    def __repr__(self) -> str:
        lines = [
            "".join(f"{cell:<18}" for cell in row).rstrip() for row in [(self.over, "lower", "upper"), *self._rows()]
        ]
        return "\n".join([f"Bounds on {self.target.label} ({self.kind}s)", *lines])

    def _repr_latex_(self) -> str:
        rows = [" & ".join(latex_number(cell) if cell[-1].isdigit() else "-" for cell in row) for row in self._rows()]
        head = f"\\text{{{self.over}}} & \\text{{lower}} & \\text{{upper}} \\\\ \\hline "
        return "$\\begin{array}{lll}" + head + " \\\\ ".join(rows) + "\\end{array}$"

    def _rows(self) -> list[tuple[str, ...]]:
        shown = [point.to_json() for point in self.points]
        return [
            tuple(row[key] or ("failed" if row["error"] else "none") for key in ("value", "lower", "upper"))
            for row in shown
        ]


def _point(data: object) -> ScanPoint:
    value, error, *texts = fields(data, "a point", "value", "error", *_BOUNDS)
    lower, upper, smooth_lower, smooth_upper = (
        None if text is None else Value("estimate", rational(text, "a bound"), None, fmpq(0), PRINTED_DIGITS)
        for text in texts
    )
    reason = None if error is None else str(error)
    return ScanPoint(rational(value, "a point's value"), lower, upper, smooth_lower, smooth_upper, reason)
