"""What a bound is on: an OPE coefficient, or the correlator at a point."""

from __future__ import annotations

from dataclasses import dataclass

from flint import arb, fmpq

from exactboot.exact import InputError, even_spin, rational
from exactboot.functionals.base import Member
from exactboot.spectrum.model import Spectrum, Window

MAX_TARGET_SPIN = 200


@dataclass(frozen=True)
class Coefficient:
    """lambda^2 of the leading operator of one spin, wherever it lies in its window."""

    spin: int

    @property
    def label(self) -> str:
        return "lambda^2 of Konishi" if self.spin == 0 else f"lambda^2 of the leading spin-{self.spin} operator"

    @property
    def blocks(self) -> tuple[Member, ...]:
        """What must be tabulated beside the sum rules."""
        return ()

    def window(self, spectrum: Spectrum) -> Window:
        windows = spectrum.sector(self.spin).windows
        if not windows:
            raise InputError(
                f"the spectrum has no isolated operator of spin {self.spin} to bound; "
                "give it a row in a spectrum file, or compute it with a larger --max-spin"
            )
        return windows[0]

    def to_json(self) -> dict[str, object]:
        return {"quantity": "lambda^2", "spin": self.spin}


@dataclass(frozen=True)
class Correlator:
    """H(u,v) = H_strong(u,v) + sum of lambda^2 P(u,v), by (2.18)."""

    u: fmpq
    v: fmpq

    def __post_init__(self) -> None:
        if min(self.u, self.v) <= 0 or 4 * self.u * self.v < (1 - self.u - self.v) ** 2:
            raise InputError(f"{self.label} is not at a Euclidean point: it needs u, v > 0 and 4uv >= (1-u-v)^2")

    @property
    def label(self) -> str:
        return f"H({self.u},{self.v})"

    @property
    def blocks(self) -> tuple[Member, ...]:
        from exactboot.functionals.crossing.family import P

        return (P(self.u, self.v),)

    def offset(self) -> arb:
        """H_strong(u,v), at the ambient precision."""
        from exactboot.theory.correlators import strong_correlator

        return strong_correlator(self.u, self.v)

    def to_json(self) -> dict[str, object]:
        return {"quantity": "H", "u": str(self.u), "v": str(self.v)}


Target = Coefficient | Correlator


def read_target(spin: object, correlator: object) -> Target:
    """The target that a user's `spin` or `correlator` names; Konishi if neither is given."""
    if correlator is None:
        return Coefficient(even_spin(0 if spin is None else spin, high=MAX_TARGET_SPIN))
    if spin is not None:
        raise InputError("give either a spin or a point of the correlator, and not both")
    if not isinstance(correlator, tuple | list) or len(correlator) != 2:
        raise InputError("the correlator's point is a pair (u, v)")
    return Correlator(rational(correlator[0], "u"), rational(correlator[1], "v"))
