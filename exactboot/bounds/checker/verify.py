"""Checking a certificate, trusting nothing in it but its coefficients and its assumptions."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, fmpq

from exactboot.bounds.certificate import Certificate, CertificateSource, Claim, as_certificate
from exactboot.bounds.checker.direct import MELLIN_SPIN, MELLIN_TWIST, DirectJob, as_tabulated, direct_action
from exactboot.bounds.checker.far import far_failure
from exactboot.bounds.checker.hunt import Low, TabulatedFunctional, hunt, lowest_ratio
from exactboot.bounds.claims import implied_bound, require_sum_rules, working_bits
from exactboot.bounds.statement import Statement
from exactboot.bounds.targets import Coefficient
from exactboot.exact import decimal_text, endpoints, precision, short_text
from exactboot.functionals.base import Functional
from exactboot.functionals.evaluation import MAX_SPIN, MAX_TWIST, State
from exactboot.panels.layout import log_x_of
from exactboot.panels.table import PanelTable, load_table
from exactboot.runtime import execution, parallel_map

_RANDOM_STATES = 6
_ZERO_DEPTH = 1e-8  # a minimum this shallow, relative to the functional's size, counts as one of its zeros
_TOLERANCE = 4  # times the estimated error


@dataclass(frozen=True, repr=False)
class Verdict(Statement):
    """The result of `verify`. If `valid`, it states the bounds as `Bound` does; if not, `failures` says why."""

    failures: tuple[str, ...]
    states_compared: int

    @property
    def valid(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.valid

    @property
    def claims(self) -> dict[str, Claim]:
        return super().claims if self.valid else {}

    def to_json(self) -> dict[str, Any]:
        details = {"failures": list(self.failures), "states_compared": self.states_compared}
        return {"valid": self.valid} | super().to_json() | details


def verify(
    certificate: CertificateSource,
    *,
    functionals: Iterable[Functional] = (),
    workers: int | None = None,
    scheduler: str | None = None,
) -> Verdict:
    """Check a certificate or its file. `functionals` are the members of your own families that it uses.

    The checker recomputes each bound in ball arithmetic, hunts for negative states by a method of its own, and
    compares the tables with the Mellin route at the functional's zeros and at random states. The spectrum stays
    an assumption. Raises `InputError` for a truncated or foreign file, or a functional that is no sum rule.
    """
    checked = as_certificate(certificate, functionals)
    require_sum_rules(checked.members)
    failures, compared = [], 0
    with execution(workers=workers, scheduler=scheduler), precision(working_bits(checked.table_digits)):
        table = load_table([*checked.members, *checked.target.blocks], checked.table_digits)
        for name, claim in checked.claims.items():
            check = _SideCheck(checked, table, claim, 1 if name == "upper" else -1)
            failures += [f"{name} bound: {failure}" for failure in check.failures()]
            compared += check.compared
    return Verdict(checked, tuple(failures), compared)


class _SideCheck:
    def __init__(self, certificate: Certificate, table: PanelTable, claim: Claim, side: int) -> None:
        self._certificate, self._claim, self._side, self.compared = certificate, claim, side, 0
        self._excess = sum((block * -side for block in certificate.target.blocks), claim.functional)
        coefficients = {member: coefficient for coefficient, member in self._excess.terms}
        weights = [arb(coefficients.get(member, 0)).mid() for member in table.members]
        self._tabulated = TabulatedFunctional(table, weights)

    def failures(self) -> list[str]:
        certificate, target, tabulated = self._certificate, self._certificate.target, self._tabulated
        lows = hunt(tabulated, certificate.spectrum, target.spin if isinstance(target, Coefficient) else None)
        far = far_failure(tabulated.table, tabulated.weights, certificate.spectrum)
        found = [_negative_state(lows), far and f"the functional is negative at {far}", self._overstated()]
        return [failure for failure in found if failure] or self._disagreements(lows)

    def _overstated(self) -> str | None:
        certificate, target, claimed = self._certificate, self._certificate.target, self._claim.value
        implied = implied_bound(self._claim.functional, self._side, target, certificate.g, certificate.table_digits)
        ends = endpoints(implied)
        if isinstance(target, Coefficient):
            least = self._side * self._least_on_window(target)
            if least <= 0:
                return "the functional has the wrong sign on the target's window, so it implies no bound"
            ends = (ends[0] / least, ends[1] / least)
        if self._side > 0 and claimed < ends[1]:
            return f"its functional gives {decimal_text(ends[1], 12, 'up')}, not the stated {short_text(claimed)}"
        if self._side < 0 and claimed > ends[0]:
            return f"its functional gives {decimal_text(ends[0], 12, 'down')}, not the stated {short_text(claimed)}"
        return None

    def _least_on_window(self, target: Coefficient) -> fmpq:
        window = target.window(self._certificate.spectrum)
        inside = _rational(lowest_ratio(self._tabulated, target.spin, float(window.low), float(window.high)))
        twists = sorted({window.low, window.high, min(max(inside, window.low), window.high)})
        actions = parallel_map(direct_action, self._jobs([State(twist, target.spin) for twist in twists]))
        return min(action.real - action.radius for action in actions)

    def _disagreements(self, lows: Sequence[Low]) -> list[str]:
        """Compare the tables with values computed without them."""
        zeros = [(low.twist, low.spin) for low in lows if low.depth < _ZERO_DEPTH]
        generator = random.Random(repr(self._claim))
        others = [
            (2 * (MELLIN_TWIST / 2) ** generator.random(), MELLIN_SPIN ** generator.random() - 1)
            for _ in range(_RANDOM_STATES)
        ]
        reachable = [(twist, spin) for twist, spin in zeros if twist < MAX_TWIST and spin < MAX_SPIN]
        spread = {(round(math.log(twist), 3), round(math.log(spin + 1), 3)): (twist, spin) for twist, spin in reachable}
        states = [State(_rational(twist), 2 * round(spin / 2)) for twist, spin in (*spread.values(), *others)]
        self.compared = len(states)
        log_x, spins = (log_x_of(np.array([float(s.twist) for s in states])), np.array([float(s.spin) for s in states]))
        values, errors = self._tabulated.values(log_x, spins), self._tabulated.errors(log_x, spins)
        actions = parallel_map(direct_action, self._jobs(states), label="Comparing with the Mellin route")
        failures = []
        for state, action, value, error in zip(states, actions, values.tolist(), errors.tolist(), strict=True):
            difference = as_tabulated(action, state, self._tabulated.table.twist_power) - value
            if not abs(difference) < _TOLERANCE * error:
                failures.append(
                    f"at twist {float(state.twist):.9g}, spin {state.spin} the tables differ from a direct evaluation "
                    f"by {difference.str(2, radius=True)}, where their error should be {error:.1e}"
                )
        return failures

    def _jobs(self, states: Sequence[State]) -> list[DirectJob]:
        return [DirectJob(self._excess, state, self._certificate.table_digits) for state in states]


def _rational(twist: float) -> fmpq:
    """A twist very near the given one that is not an integer."""
    return fmpq(2 * round(twist * 2**53) + 1, 2**54)


def _negative_state(lows: Sequence[Low]) -> str | None:
    negative = [low for low in lows if not low.clearance >= 0]
    if not negative:
        return None
    worst = negative[0]
    verb = "is negative" if worst.clearance < -2 * worst.error else "is not positive beyond the error of the tables"
    spin = f"{worst.spin:.0f}" if worst.spin < 1e9 else f"{worst.spin:.4g}"
    return f"the functional {verb} at twist {worst.twist:.9g}, spin {spin}"
