"""What `prove` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from exactboot.proofs import rendering

StepKind = Literal["definition", "argument", "identity", "cases", "uses", "result"]


@dataclass(frozen=True)
class Step:
    """One step of a proof. `text` has inline LaTeX; `formula` is a SymPy equation or None.

    The program decides `holds` for an `identity` (all variables symbolic), for `cases` (the engine's code,
    spin by spin) and for `uses` (another statement). For a `definition`, a displayed `result` and a written
    `argument` that links the checked steps, `holds` is None.
    """

    kind: StepKind
    text: str
    _sides: tuple[sp.Expr, sp.Expr] | None = None  # a stored equation would evaluate when unpickled
    holds: bool | None = None

    @property
    def formula(self) -> sp.Eq | None:
        return None if self._sides is None else sp.Eq(*self._sides, evaluate=False)

    def __repr__(self) -> str:
        return rendering.step_text(self)

    def _repr_markdown_(self) -> str:
        return rendering.step_markdown(self)


@dataclass(frozen=True)
class Proof:
    """A statement with its proof; true if every checked step holds.

    `range` is where the statement is proved, `cases` is where the engine's code was run symbolically, and
    `assumptions` is what the statement takes for granted. `results` holds what was derived, as SymPy
    objects. In Jupyter it displays with all its steps.
    """

    name: str
    statement: str
    range: str
    method: str
    cases: str
    assumptions: tuple[str, ...]
    steps: tuple[Step, ...]
    _results: tuple[tuple[str, sp.Basic], ...]

    @property
    def holds(self) -> bool:
        return all(step.holds is not False for step in self.steps)

    @property
    def results(self) -> dict[str, sp.Basic]:
        return dict(self._results)

    def __bool__(self) -> bool:
        return self.holds

    def to_latex(self) -> str:
        """A whole document for pdflatex."""
        return rendering.latex_document([self])

    def to_json(self) -> dict[str, object]:
        return rendering.record(self)

    def __repr__(self) -> str:
        return rendering.summary_text(self)

    def _repr_markdown_(self) -> str:
        return rendering.proof_markdown(self)


@dataclass(frozen=True, eq=False)
class Proofs(Mapping[str, Proof]):
    """Several proofs by name; true if all hold. In Jupyter it displays as a table."""

    _proofs: tuple[Proof, ...]

    @property
    def holds(self) -> bool:
        return all(self._proofs)

    def __bool__(self) -> bool:
        return self.holds

    def __getitem__(self, name: str) -> Proof:
        return {proof.name: proof for proof in self._proofs}[name]

    def __iter__(self) -> Iterator[str]:
        return (proof.name for proof in self._proofs)

    def __len__(self) -> int:
        return len(self._proofs)

    def to_latex(self) -> str:
        """A whole document for pdflatex."""
        return rendering.latex_document(self._proofs)

    def to_json(self) -> dict[str, object]:
        return {"results": [proof.to_json() for proof in self._proofs]}

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._proofs))

    def _repr_markdown_(self) -> str:
        return rendering.table_markdown(self._proofs)
