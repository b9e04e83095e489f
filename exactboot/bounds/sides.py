"""One side of a bound: a linear program proposes, a decider answers, and what it refuses becomes a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar

from flint import arb, fmpq
from threadpoolctl import threadpool_limits

from exactboot.bounds.checker.comparison import require_true_tables
from exactboot.bounds.claims import Claim, Positivity, Problem, protected_ball, working_bits
from exactboot.bounds.decide import by_checker, by_prover
from exactboot.bounds.lp.columns import tabulate_columns
from exactboot.bounds.lp.multipliers import Limitation
from exactboot.bounds.lp.optimizer import Optimizer
from exactboot.bounds.lp.program import Program
from exactboot.bounds.lp.solution import ClosedFormSolution, Solution, TabulatedSolution
from exactboot.bounds.lp.table_free import Given, Interpolants, propose, series_for
from exactboot.bounds.prover import Demands, Obstacle, covers
from exactboot.bounds.statement import PRINTED_DIGITS
from exactboot.bounds.targets import Operator, Sum
from exactboot.exact import NoResultError, precision, rounded
from exactboot.functionals.base import Combination, Functional, Member
from exactboot.functionals.closed_form.family import Xpoly
from exactboot.functionals.localization import I2, I4
from exactboot.panels.table import PanelTable, load_table
from exactboot.runtime import parallel_map

_MAX_REFUSALS = 40  # each cuts a dip that the search cannot see to about a quarter
_MAX_OBSTACLES = 6  # each widens the margin five times


class ExcludedError(NoResultError):
    """It is proved that no OPE coefficients solve the sum rules."""


@dataclass(frozen=True)
class SideResult:
    """`claim` is None if this side has no bound, or if there was a `failure`."""

    claim: Claim | None = None
    positivity: Positivity | None = None
    limitations: tuple[Limitation, ...] = ()
    failure: NoResultError | None = None
    in_the_way: str | None = None


Decided = tuple[Claim, Positivity, Solution]
ClosedFormJob = tuple[list[Functional], Problem, Interpolants]
Job = TypeVar("Job")


@dataclass(frozen=True, eq=False)
class Tables:
    """The program's columns, of which the last so many are `blocks`, and the members that the checker reads."""

    columns: PanelTable
    members: PanelTable
    blocks: int


@dataclass(frozen=True)
class Solver:
    """Solves problems with one set of sum rules. Their targets' `blocks` are tabulated with it.

    If it `prefers_proof`, it uses only the set's closed forms wherever the others would gain little.
    """

    functionals: tuple[Functional, ...]
    blocks: tuple[Member, ...]
    digits: int
    must_prove: bool = False
    prefers_proof: bool = False

    def solve(self, problems: Sequence[Problem], *, label: str | None = None) -> list[SideResult]:
        """On all workers. What the closed forms leave undecided goes to the tables."""
        results: dict[int, SideResult] = {}
        if jobs := {k: self._closed_form_job(one) for k, one in enumerate(problems) if self.closed_forms_for(one)}:
            solve = partial(_side_result, partial(_by_closed_forms, self.digits))
            results |= zip(jobs, parallel_map(solve, jobs.values(), label=label), strict=True)
        if left := [k for k in range(len(problems)) if k not in results or self._tries_tables(results[k].failure)]:
            try:
                solve = partial(_side_result, partial(_by_tables, self._tables))
            except NoResultError as error:
                return [SideResult(failure=error)] * len(problems)
            results |= zip(left, parallel_map(solve, [problems[k] for k in left], label=label), strict=True)
        return [self._or_without_a_rule(problem, results[k]) for k, problem in enumerate(problems)]

    def _or_without_a_rule(self, problem: Problem, result: SideResult) -> SideResult:
        """So that one more sum rule does not weaken a bound, try again without one that stood in its way."""
        others = tuple(functional for functional in self.functionals if functional.name != result.in_the_way)
        if not result.claim or not 0 < len(others) < len(self.functionals):
            return result
        (second,) = replace(self, functionals=others).solve([problem])
        return second if second.claim and problem.side * (second.claim.value - result.claim.value) < 0 else result

    def decided(self, problem: Problem) -> Decided | None:
        """One problem, in this process and with its whole solution."""
        try:
            if self.closed_forms_for(problem):
                return _by_closed_forms(self.digits, self._closed_form_job(problem))
        except NoResultError as failure:
            if not self._tries_tables(failure):
                raise
        return _by_tables(self._tables, problem)

    @property
    def closed_forms(self) -> tuple[Functional, ...]:
        return tuple(filter(covers, self.functionals))

    def closed_forms_for(self, problem: Problem) -> tuple[Functional, ...]:
        """The sum rules with which this problem is solved without tables; none if it needs the tables."""
        # The projectors tell the leading operators of neighbouring spins apart, which the closed forms do poorly.
        spinning = any(operator.spin and not operator.level for operator in problem.operators)
        suffice = self.closed_forms == self.functionals or (self.prefers_proof and not spinning)
        # I2 and I4 alone leave no room for the prover's margin, and their tables are quick.
        members = {member for functional in self.closed_forms for _, member in functional.terms}
        if not suffice or problem.blocks or members <= {I2, I4}:
            return ()
        spared = spare_rules(problem) if self.prefers_proof else ()
        return tuple(rule for rule in self.closed_forms if rule not in spared)

    def _closed_form_job(self, problem: Problem) -> ClosedFormJob:
        # By name, so that the order in which the rules were listed does not move a bound.
        rules = sorted(self.closed_forms_for(problem), key=lambda rule: rule.name)
        return rules, problem, series_for(rules, problem.spectrum, dict(problem.demands.items()), _given(problem))

    def _tries_tables(self, failure: NoResultError | None) -> bool:
        return failure is not None and not self.must_prove and not isinstance(failure, ExcludedError)

    @cached_property
    def _tables(self) -> Tables:
        columns = tabulate_columns(self.functionals, self.blocks, self.digits)
        listed = tuple(dict.fromkeys(member for column in columns.members for _, member in column.terms))
        members = columns if listed == columns.members else load_table(listed, self.digits)
        require_true_tables(members)
        return Tables(columns, members, len(self.blocks))


def spare_rules(problem: Problem) -> tuple[Functional, ...]:
    """Those of the preset `proved` that narrow this problem's interval by under 3%, for a third of the proof's time."""
    is_konishi = problem.target.operator == Operator(0) and not problem.given
    return (Xpoly(8), Xpoly(9)) if is_konishi and fmpq(1, 5) <= problem.spectrum.g <= 2 else ()


def _side_result(method: Callable[[Job], Decided | None], job: Job) -> SideResult:
    try:
        found = method(job)
    except NoResultError as error:
        return SideResult(failure=error)
    if not found:
        return SideResult()
    claim, positivity, solution = found
    in_the_way = solution.in_the_way.name if solution.in_the_way else None
    return SideResult(claim, positivity, tuple(solution.limitations()), in_the_way=in_the_way)


def _by_tables(tables: Tables, problem: Problem) -> Decided | None:
    digits = tables.columns.resolution.digits
    # One BLAS thread makes the doubles, and so the certificate, the same in every process.
    with precision(working_bits(digits)), threadpool_limits(1):
        optimizer = Optimizer(Program(tables.columns, tables.blocks, problem))
        for _ in range(_MAX_REFUSALS):
            optimum = optimizer.run()
            if optimum is None or not (claim := _claim(problem, optimum.functional, optimum.multipliers, digits)):
                return None
            decision = by_prover(problem, claim, digits)
            decision = decision if decision.positivity else by_checker(tables.members, problem, claim, decision)
            if decision.positivity:
                return claim, decision.positivity, TabulatedSolution(optimum)
            assert decision.findings
            optimizer.impose(decision.findings.short, in_limits=decision.findings.fails_in_limits)
            reason = decision.findings.failures[0]
    raise NoResultError(f"the checker refused {_MAX_REFUSALS} functionals in a row; at last, {reason}")


def _given(problem: Problem) -> Given:
    return [(dict(one.target.weights.items()), one.low, one.high) for one in problem.given]


def _by_closed_forms(digits: int, job: ClosedFormJob) -> Decided | None:
    rules, problem, series = job
    demands: Demands = dict(problem.demands.items())
    obstacles: list[Obstacle] = []
    with precision(working_bits(digits)), threadpool_limits(1):
        g = problem.spectrum.g
        protected = [sum((c * protected_ball(m, g, digits) for c, m in rule.terms), arb(0)) for rule in rules]
        while len(obstacles) < _MAX_OBSTACLES:
            proposal = propose(rules, protected, problem.spectrum, demands, obstacles, _given(problem), series)
            if proposal.status == "infeasible":
                return None
            terms = zip(proposal.alpha, rules, strict=True)
            functional = Combination.of([term for alpha, rule in terms for term in (rule * alpha).terms])
            # A functional that excludes the spectrum is a negative upper bound on zero.
            asked = replace(problem, target=Sum(()), side=1) if proposal.status == "unbounded" else problem
            if not (claim := _claim(asked, functional, proposal.multipliers, digits)):
                return None
            decision = by_prover(asked, claim, digits)
            if decision.positivity and asked is problem:
                return claim, decision.positivity, ClosedFormSolution(proposal, rules)
            if decision.positivity and claim.value < 0:
                raise ExcludedError(problem.exclusion)
            if not decision.obstacle:
                break
            obstacles.append(decision.obstacle)
    raise NoResultError("positivity could not be proved" + (f": {obstacles[-1]}" if obstacles else ""))


def _claim(problem: Problem, functional: Functional, multipliers: tuple[fmpq, ...], digits: int) -> Claim | None:
    """The functional's bound, rounded outward; None if that is trivial."""
    value = problem.relaxed(multipliers).implied_bound(functional, digits)
    if problem.zero_is_a_bound and problem.side * value >= 0:
        return None
    return Claim(rounded(value, PRINTED_DIGITS, "up" if problem.side > 0 else "down"), functional, multipliers)
