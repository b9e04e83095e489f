"""Scaling dimensions from the Quantum Spectral Curve: the entry points."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from exactboot.exact import Value, digit_count, even_spin, midpoint, precision, rational, rounded, short_text
from exactboot.exact.printing import decimal_exponent
from exactboot.integrability.qsc.following import nodes_around
from exactboot.integrability.qsc.newton import NoConvergence
from exactboot.integrability.qsc.nodes import Node, predict
from exactboot.integrability.qsc.path import reaches, require_same_state
from exactboot.integrability.qsc.refine import refine
from exactboot.integrability.qsc.seeds import path_text, shipped_nodes
from exactboot.integrability.qsc.starts import FIRST_COUPLING, PREDICTION_BITS, weak_solution
from exactboot.integrability.qsc.states import (
    MAX_SPIN,
    MAX_SPINNING_TWIST_FOUR_COUPLING,
    QscState,
    all_states,
    read_coupling,
)
from exactboot.runtime import cached_map

MAX_DIGITS = 200
RESULT_VERSION = 4


@dataclass(frozen=True)
class QscResult:
    """The dimension of a superprimary. `delta` is an estimate, and its radius is `error`.

    `residual` is the relative rms by which the gluing conditions (2.32) fail at the final cutoffs.
    """

    g: fmpq
    state: QscState
    delta: Value
    residual: float

    @property
    def error(self) -> fmpq:
        """Measured by raising the cutoffs, not proved."""
        return self.delta.radius

    @property
    def twist(self) -> Value:
        """Delta - J at this coupling."""
        return Value("estimate", self.delta.real - self.state.spin, None, self.error, self.delta.digits)

    def __repr__(self) -> str:
        return f"{self.state}, g = {short_text(self.g)}: Delta = {self.delta}"


def qsc(*, g: object, spin: object, twist: int = 2, level: int = 1, digits: int = 12, seeds: bool = True) -> QscResult:
    """The dimension Delta of a single-trace singlet superprimary, from the QSC of (2.27) to (2.32).

    The coupling is g = sqrt(lambda) / (4 pi), from 1e-6 to 5. The state has Delta = spin + twist at g = 0,
    where level 1 is the lightest; Konishi is spin 0, twist 2. Twist two takes any even spin up to 60. Twist
    four takes levels 1 and 2 at spin 0, and level 1 at spins 2, 4 and 6; the last two only up to g = 3.

    The result is an estimate with `digits` significant digits, at most 200. With `seeds=False` the state is
    followed from weak coupling without the shipped solutions. Raises `InputError` outside these ranges and
    `NoResultError` if the solve does not converge.

    >>> qsc(g="0.3", spin=0).delta
    2.82694866228 +/- ...e-12 (estimate)
    """
    return solve_many(g, [QscState(even_spin(spin, high=MAX_SPIN), twist, level)], digits, seeds=seeds)[0]


def available_states(g: object) -> list[QscState]:
    """The states that are quick at g, because the shipped seeds reach it; by twist, spin and level."""
    return [state for state in all_states() if reaches(shipped_nodes(state), read_coupling(g))]


def solve_many(g: object, states: Iterable[QscState], digits: int, *, seeds: bool = True) -> list[QscResult]:
    """`qsc` for several states, in parallel. The results do not depend on the cache or on the workers."""
    value, digits, states = read_coupling(g), digit_count(digits, high=MAX_DIGITS), list(states)
    if any(state.twist == 4 and state.spin > 2 for state in states):
        read_coupling(g, "twist four above spin 2", MAX_SPINNING_TWIST_FOUR_COUPLING)
    # The slow states go first, so that no worker is left with one at the end.
    ordered = sorted(set(states), key=lambda state: (-state.free_delta, -state.twist, state.level))
    jobs = list(zip(ordered, nodes_around(value, ordered, seeds=seeds), strict=True))
    keys = [
        f"{RESULT_VERSION} {state} {value} {digits} {hashlib.sha256(path_text(nodes).encode()).hexdigest()}"
        for state, nodes in jobs
    ]
    records = cached_map("qsc", partial(_solve, value, digits), jobs, keys, label="Solving the QSC")
    results = {}
    for state, record in zip(ordered, map(json.loads, records), strict=True):
        delta = Value("estimate", rational(record["delta"]), None, rational(record["error"]), digits)
        results[state] = QscResult(value, state, delta, record["residual"])
    return [results[state] for state in states]


def _solve(g: fmpq, digits: int, job: tuple[QscState, Sequence[Node]]) -> bytes:
    state, nodes = job
    with precision(PREDICTION_BITS):
        start = predict(state, nodes, g)
        decimals = digits - 1 - decimal_exponent(midpoint(start.delta) - fmpq(1, 10**3))
        try:
            closer = weak_solution(state, g, start).ansatz if g < FIRST_COUPLING / 4 else start
            solution, error = refine(state, g, closer, decimals)
            require_same_state(start, solution.ansatz, (start.delta - state.free_delta) / 50)
        except NoConvergence as failure:
            raise NoConvergence.of(state, g, failure) from None
    # Two cutoffs can agree by chance, so the error is never put below a fiftieth of the last digit.
    error = max(error, fmpq(10) ** -decimals / 50)
    delta = rounded(midpoint(solution.ansatz.delta), digits + 4)
    error = rounded(error + abs(delta - midpoint(solution.ansatz.delta)), 2, "up")
    residual = float(f"{solution.gluing.rms:.1e}")
    return json.dumps({"delta": short_text(delta), "error": short_text(error), "residual": residual}).encode()
