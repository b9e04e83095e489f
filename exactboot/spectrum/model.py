"""The assumed spectrum of single-trace operators at one coupling."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import Any

from flint import fmpq

from exactboot.exact import InputError, even_spin
from exactboot.spectrum.sectors import MAX_SPIN, Basis, Sector, Window, check_size
from exactboot.spectrum.tails import FloorTail, LargeSpinTail, Tail

__all__ = ["Basis", "FloorTail", "LargeSpinTail", "Sector", "Spectrum", "Tail", "Window"]

MAX_SECTORS = 1000
MAX_WINDOWS = 100
MAX_NAME = 200

_EDITED = ", edited"
_MAX_TAIL_SPIN = 10**1000


@dataclass(frozen=True, repr=False)
class Spectrum:
    """Where long single-trace multiplets may lie, for every even spin. A bound assumes it.

    Spin J and twist Delta - J are the superprimary's: Konishi has J = 0 and twist 2 at g = 0.
    Every spin below `tail.first_spin` has one of `sectors`, and `tail` covers each spin without one.
    All numbers are exact rationals.

    >>> spectrum = Spectrum.paper(g="0.3")
    >>> float(spectrum.sector(0).windows[0].centre), float(spectrum.sector(0).gap)
    (2.826948662, 1.768329035)
    >>> float(spectrum.sector(1000).windows[0].low)
    6.22...
    """

    g: fmpq
    name: str
    sectors: tuple[Sector, ...]
    tail: Tail

    def __post_init__(self) -> None:
        if not isinstance(self.g, fmpq) or self.g <= 0:
            raise InputError("the coupling g of a spectrum must be a positive rational")
        check_size(self.g)
        if not isinstance(self.name, str) or len(self.name) > MAX_NAME or not self.name.isprintable():
            raise InputError(f"a spectrum's name must be printable text of at most {MAX_NAME} characters")
        object.__setattr__(self, "sectors", tuple(sorted(self.sectors, key=lambda sector: sector.spin)))
        if len(self.sectors) > MAX_SECTORS:
            raise InputError(f"a spectrum lists at most {MAX_SECTORS} spins")
        for sector in self.sectors:
            check_limits(sector)
        if len(self._by_spin) < len(self.sectors):
            raise InputError("a spectrum has one sector for each spin")
        for spin in range(0, self.tail.first_spin, 2):
            if spin not in self._by_spin:
                raise InputError(f"the spectrum says nothing of spin {spin}")

    @classmethod
    def compute(cls, *, g: object, max_spin: int | None = None) -> "Spectrum":
        """The spectrum from integrability: the QSC up to `max_spin`, then (2.39) or a floor.

        Where the QSC gives no second state, the gap is conjectured to be at least 2 E_phi of (2.40).
        The twists are estimates. Raises InputError for g or `max_spin` out of range, and
        NoResultError if the QSC does not converge.
        """
        from exactboot.spectrum.recipes import computed_spectrum

        return computed_spectrum(g, max_spin)

    @classmethod
    def minimal(cls, *, g: object, max_spin: int | None = None) -> "Spectrum":
        """As `compute`, but with a continuum from the last state that the QSC gives at each spin.

        It conjectures only that the leading twist does not fall with spin, and that no uncomputed
        state lies below a computed one.
        """
        from exactboot.spectrum.recipes import minimal_spectrum

        return minimal_spectrum(g, max_spin)

    @classmethod
    def paper(cls, *, g: object) -> "Spectrum":
        """The recipe of the paper's section 4.4 on its Table 2. InputError unless g is 0.1, 0.2 or 0.3."""
        from exactboot.spectrum.paper import paper_spectrum

        return paper_spectrum(g)

    @classmethod
    def read(cls, path: str | PathLike[str], *, g: object = None, fill: str | None = None) -> "Spectrum":
        """A table of `spin`, `twist` or `delta`, and optionally `window` and `gap`.

        `g` may be left out if the file records it. `fill` ("computed", "minimal" or "paper") supplies
        the spins that the file lacks; by default it is "computed", unless the file is complete, as
        those of `to_csv` are. Raises InputError, naming the line, for a bad file.
        """
        from exactboot.spectrum.files import read_spectrum

        return read_spectrum(path, g, fill)

    @classmethod
    def from_json(cls, data: object) -> "Spectrum":
        """The inverse of `to_json`. Raises InputError for anything else."""
        from exactboot.spectrum.serialization import spectrum_from_json

        return spectrum_from_json(data)

    def to_json(self) -> dict[str, Any]:
        """The whole spectrum as versioned JSON data, with every rational as an exact string."""
        from exactboot.spectrum.serialization import spectrum_to_json

        return spectrum_to_json(self)

    def to_csv(self) -> str:
        """The text of a spectrum file that `read` turns back into the same sectors and tail."""
        from exactboot.spectrum.files import spectrum_to_csv

        return spectrum_to_csv(self)

    def sector(self, spin: int) -> Sector:
        """What is allowed at an even spin. In the tail, the edges are rounded outward."""
        spin = even_spin(spin, high=_MAX_TAIL_SPIN)
        return self._by_spin.get(spin) or self.tail.sector(spin)

    def replace_sector(self, sector: Sector) -> "Spectrum":
        """A copy in which `sector` holds for its spin. Its name says that it was edited."""
        name = self.name.removesuffix(_EDITED)[: MAX_NAME - len(_EDITED)] + _EDITED
        return replace(self, name=name, sectors=tuple({**self._by_spin, sector.spin: sector}.values()))

    def assumptions(self) -> tuple[str, ...]:
        """Sentences that each start with their basis: computed, extrapolated, conjectured or given."""
        from exactboot.spectrum.assumptions import assumptions

        return assumptions(self)

    @cached_property
    def _by_spin(self) -> dict[int, Sector]:
        return {sector.spin: sector for sector in self.sectors}

    def __str__(self) -> str:
        from exactboot.spectrum.display import as_text

        return as_text(self)

    def __repr__(self) -> str:
        return f"<Spectrum {self.name!r} at g = {self.g}, {len(self.sectors)} spins and a tail>"

    def _repr_latex_(self) -> str:
        from exactboot.spectrum.display import as_latex

        return as_latex(self)


def check_limits(sector: Sector) -> None:
    if sector.spin > MAX_SPIN:
        raise InputError(f"a spectrum lists spins up to {MAX_SPIN}")
    if len(sector.windows) > MAX_WINDOWS:
        raise InputError(f"spin {sector.spin} has more than {MAX_WINDOWS} isolated operators")
    edges = [edge for window in sector.windows for edge in (window.low, window.high)]
    for edge in edges if sector.continuum is None else [*edges, sector.continuum]:
        check_size(edge)
