"""Solving one side of a bound. A job is plain data, so it can run in a worker."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flint import arb, fmpq
from threadpoolctl import threadpool_limits

from exactboot.bounds.certificate import Claim
from exactboot.bounds.claims import implied_bound, protected_ball, working_bits
from exactboot.bounds.multipliers import Limitation, limitations
from exactboot.bounds.optimizer import Optimizer, Optimum
from exactboot.bounds.program import Place, Program, Side
from exactboot.bounds.simplex import InfeasibleError
from exactboot.bounds.statement import PRINTED_DIGITS
from exactboot.bounds.targets import Coefficient, Target
from exactboot.exact import endpoints, midpoint, precision, rounded
from exactboot.functionals.base import Combination
from exactboot.panels.table import Table
from exactboot.spectrum.model import Spectrum


@dataclass(frozen=True, eq=False)
class SideJob:
    table: Table
    spectrum: Spectrum
    target: Target
    side: Side
    start: tuple[Place, ...] = ()


@dataclass(frozen=True)
class SideResult:
    """`claim` is None if this side has no bound. `places` can start a nearby job."""

    claim: Claim | None = None
    limitations: tuple[Limitation, ...] = ()
    places: tuple[Place, ...] = ()


@contextmanager
def optimised(job: SideJob) -> Iterator[tuple[Program, Optimum | None]]:
    """The job's program and its optimum, if it has a useful one, with the precision set for using them."""
    table, digits = job.table, job.table.resolution.digits
    is_coefficient = isinstance(job.target, Coefficient)
    rules = table.members if is_coefficient else table.members[:-1]
    protected: list[arb] = [protected_ball(member, job.spectrum.g, digits).mid() for member in rules]
    # One BLAS thread makes the doubles, and so the certificate, the same in every process.
    with precision(working_bits(digits)), threadpool_limits(1):
        program = Program(table, protected, job.spectrum, job.target, job.side)
        try:
            optimum = Optimizer(program).run(job.start, must_be_negative=is_coefficient and job.side < 0)
        except InfeasibleError:
            optimum = None
        yield program, optimum


def solve_side(job: SideJob) -> SideResult:
    digits = job.table.resolution.digits
    with optimised(job) as (program, optimum):
        if optimum is None:
            return SideResult()
        terms = [
            (rounded(midpoint(alpha), digits + 6) * share, member)
            for alpha, column in zip(optimum.alpha, job.table.members, strict=False)
            for share, member in column.terms
        ]
        functional = Combination.of(terms)
        low, high = endpoints(implied_bound(functional, job.side, job.target, job.spectrum.g, digits))
        value: fmpq = (
            rounded(high, PRINTED_DIGITS, "up") if job.side > 0 else rounded(low, PRINTED_DIGITS, "down")
        )
        if isinstance(job.target, Coefficient) and job.side < 0 and value <= 0:
            return SideResult()
        places = tuple(row.place for row, _ in optimum.touching)
        return SideResult(Claim(value, functional), tuple(limitations(program, optimum)), places)
