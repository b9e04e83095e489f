"""The region that two targets may take together: the half-planes of bounds on their combinations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from flint import fmpq

from exactboot.bounds import assumptions
from exactboot.bounds.bound import SpectrumSource, both_sides, solver_for
from exactboot.bounds.certificate import Certificate
from exactboot.bounds.claims import Positivity, Problem
from exactboot.bounds.decide import jointly
from exactboot.bounds.polygon import Edge, Point, corners, next_normals, rounded_outward, with_whole_shadows
from exactboot.bounds.reasons import why_no_bound
from exactboot.bounds.sides import Solver
from exactboot.bounds.statement import PRINTED_DIGITS, kind_of
from exactboot.bounds.targets import Given, Sum, Target, read_given, read_target
from exactboot.exact import InputError, Kind, NoResultError, integer, short_text
from exactboot.functionals.presets import FunctionalSet
from exactboot.runtime import execution, format_columns
from exactboot.runtime.files import FilePath
from exactboot.runtime.overwriting import check_output
from exactboot.spectrum.model import Spectrum
from exactboot.spectrum.sources import resolve

MAX_EDGES = 64
_AXES = [(fmpq(a), fmpq(b)) for a, b in ((1, 0), (-1, 0), (0, 1), (0, -1))]
_WAVE = 4  # directions chosen at once, whatever the number of workers


@dataclass(frozen=True, repr=False)
class Region:
    """The result of `region`: a convex polygon that holds every allowed pair of the two `targets`.

    `vertices` are exact pairs, anticlockwise and rounded outward. Each of `certificates` bounds one combination of
    the targets, and so gives one edge. An edge that says only lambda^2 >= 0 needs none.
    """

    targets: tuple[Target, Target]
    vertices: tuple[Point, ...]
    certificates: tuple[Certificate, ...]
    positivity: Positivity | None

    @property
    def kind(self) -> Kind:
        return kind_of(self.positivity)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Sentences that each start with their provenance."""
        each = (assumptions.in_full(certificate, self.positivity) for certificate in self.certificates)
        return tuple(dict.fromkeys(sentence for sentences in each for sentence in sentences))

    def to_json(self) -> dict[str, Any]:
        return {
            "targets": [target.to_json() for target in self.targets],
            "g": short_text(self.certificates[0].g),
            "vertices": [list(map(short_text, vertex)) for vertex in self.vertices],
            "kind": self.kind,
            "positivity": self.positivity,
            "assumptions": list(self.assumptions),
        }

    def __repr__(self) -> str:
        table = format_columns([[target.text for target in self.targets], *self.to_json()["vertices"]])
        return f"The allowed region at g = {self.to_json()['g']} lies in the polygon with these vertices\n{table}"


def region(
    first: object,
    second: object,
    *,
    spectrum: SpectrumSource = "computed",
    g: object = None,
    functionals: FunctionalSet = "default",
    given: object = None,
    edges: object = 12,
    certificates: FilePath | None = None,
    fill: str | None = None,
    max_spin: object = None,
    table_digits: object = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Region:
    """The convex region that two targets may take together. The other options are those of `bound`.

    Four of the `edges` are the targets' own bounds; each further one cuts the corner that stands out most.
    `certificates` is a folder for theirs. Raises `NoResultError` if a target is unbounded on some side.
    """
    targets, ranges = (read_target(first), read_target(second)), read_given(given)
    count = integer(edges, "the number of edges", low=len(_AXES), high=MAX_EDGES)
    if not (mixed := Sum.of([(fmpq(1), targets[0]), (fmpq(-1), targets[1])])).weights and not mixed.blocks:
        raise InputError("the two targets of a region must differ")
    solver = solver_for(functionals, targets, ranges, table_digits)
    paths = [] if certificates is None else [Path(certificates, f"edge-{k + 1}.json") for k in range(count)]
    for path in paths:
        check_output(path, spectrum, functionals)
    with execution(workers=workers, scheduler=scheduler):
        assumed = resolve(spectrum, g=g, fill=fill, max_spin=max_spin)
        result = _polygon(solver, assumed, targets, ranges, count)
    for path, certificate in zip(paths, result.certificates, strict=False):
        certificate.save(path)
    return result


def _polygon(
    solver: Solver, spectrum: Spectrum, targets: tuple[Target, Target], given: Sequence[Given], count: int
) -> Region:
    edges: list[Edge] = []
    certificates, answers, normals = [], [], _AXES
    problems = [problem for target in targets for problem in both_sides(spectrum, target, given)]
    # The slanted edges use no sum rule that an axis lacks, so as not to shorten its shadow.
    proved_with = [] if solver.blocks else list(filter(None, map(solver.closed_forms_for, problems)))
    slanting = replace(solver, functionals=min(proved_with, key=len)) if proved_with else solver
    while problems:
        for normal, problem, side in zip(normals, problems, solver.solve(problems, label="Edges"), strict=True):
            if side.failure:
                raise side.failure
            if not side.claim and not problem.zero_is_a_bound:
                reason = why_no_bound(problem, solver.functionals)
                raise NoResultError(f"these functionals do not bound {problem.target.text} on both sides: {reason}")
            edges.append(Edge(normal, problem.side * side.claim.value if side.claim else fmpq(0)))
            if side.claim:
                upper, lower = (side.claim, None) if problem.side > 0 else (None, side.claim)
                certificates.append(Certificate(problem.target, spectrum, upper, lower, solver.digits, problem.given))
                answers.append(side.positivity)
        if not (vertices := corners(edges)):
            raise NoResultError(problems[0].exclusion)
        solver, normals = slanting, next_normals(vertices, edges, min(_WAVE, count - len(edges)))
        problems = [Problem(spectrum, Sum.of(zip(normal, targets, strict=True)), 1, tuple(given)) for normal in normals]
    # Where the two axes use different sum rules, a slanted edge can still meet one of them inside the other's bound.
    vertices = corners(with_whole_shadows(edges))
    return Region(targets, rounded_outward(vertices, PRINTED_DIGITS), tuple(certificates), jointly(answers))
