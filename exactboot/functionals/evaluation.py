"""Evaluating a combination of members to a number of digits, by the route that fits the state."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from flint import acb, acb_mat, arb, arb_mat, fmpq

from exactboot.exact import (
    Ball,
    Exact,
    Gaussian,
    InputError,
    NoResultError,
    Value,
    bits_for,
    carried,
    digit_count,
    even_spin,
    precision,
    quoted,
    rational,
    short_text,
    to_ball,
    to_digits,
    warn,
    weakest,
)
from exactboot.functionals.floats import grouped
from exactboot.functionals.grids import Grid, prefactor, state_grid
from exactboot.functionals.interface import FamilyInterface

Terms = Sequence[tuple[fmpq, FamilyInterface]]

MAX_SPIN = MAX_TWIST = 10**6
MAX_ANY_SPIN_DIGITS = 30
_ANY_SPIN_RUNS = (4, 10)  # extra digits of the two runs whose difference measures the error
_Result = TypeVar("_Result")


class State(NamedTuple):
    twist: fmpq
    spin: int


_Actions = Callable[[Sequence[FamilyInterface], State, int], list[Exact | Ball]]


def read_state(spin: object, twist: object, delta: object) -> State:
    """The state that a user means, checked against unitarity and the limits."""
    if (twist is None) == (delta is None):
        raise InputError("give either the twist or the dimension delta, and not both")
    j = even_spin(spin, high=MAX_SPIN)
    tau = rational(twist, "twist") if delta is None else rational(delta, "delta") - j
    if tau < 2:
        raise InputError(f"the twist Delta - J is {quoted(short_text(tau))}, below the unitarity bound 2")
    if tau > MAX_TWIST:
        raise InputError(f"the twist is past the limit of {MAX_TWIST}")
    return State(tau, j)


def on_state(compute: Callable[[State], Value], spin: object, twist: object, delta: object) -> Value:
    """compute(state), with the radius of a twist or dimension that is a `Value`."""
    if delta is None:
        return carried(lambda number: compute(read_state(spin, number, None)), twist, "twist")
    return carried(lambda number: compute(read_state(spin, twist, number)), delta, "delta")


def _by_batch(
    members: Sequence[FamilyInterface], run: Callable[[list[FamilyInterface]], Sequence[_Result]]
) -> list[_Result]:
    batches = grouped(members, lambda member: member.batch_key).values()
    found = {member: result for batch in batches for member, result in zip(batch, run(batch), strict=True)}
    return [found[member] for member in members]


def reference_actions(members: Sequence[FamilyInterface], state: State, digits: int) -> list[Exact | Ball]:
    """Each member's action by its reference route, at the ambient precision."""
    return _by_batch(members, lambda batch: batch[0].actions(batch, state.twist, state.spin, digits))


def _quickest_actions(members: Sequence[FamilyInterface], state: State, digits: int) -> list[Exact | Ball]:
    return _by_batch(members, lambda batch: batch[0].quickest_actions(batch, state.twist, state.spin, digits))


def tabulate(members: Sequence[FamilyInterface], grid: Grid, digits: int) -> list[arb_mat | acb_mat]:
    """Each member's reduced action on a grid."""
    with precision(bits_for(digits) + 64):
        return _by_batch(members, lambda batch: batch[0].tabulate(batch, grid, digits))


def combine(terms: Terms, values: Sequence[Exact | Ball]) -> Exact | Ball:
    """The sum of coefficient times value, exact if every value is."""
    exact, ball = Gaussian(fmpq(0), fmpq(0)), None
    for (coefficient, _), value in zip(terms, values, strict=True):
        if isinstance(value, fmpq | Gaussian):
            exact += value * coefficient
        else:
            ball = value * coefficient + (ball or 0)
    return exact.simplified() if ball is None else ball + to_ball(exact.simplified())


def action(terms: Terms, state: State, digits: int, route: str) -> Value:
    digits = digit_count(digits)
    routes = {"auto": _by_quickest, "mellin": _by_mellin, "any-spin": _by_any_spin, "position": _by_position}
    if route not in routes:
        raise InputError(f"unknown route {quoted(route)}; choose {', '.join(routes)}")
    for _, member in terms:
        if pole := member.pole_error(*state):
            raise InputError(pole)
    _warn_unless_sum_rule(terms)
    if not terms or (state.twist >= 4 and (state.twist / 2).q == 1):
        return Value.of(fmpq(0), digits=digits)
    return routes[route](terms, state, digits)


def protected(terms: Terms, g: object, digits: int) -> Value:
    digits = digit_count(digits)
    coupling = None if g is None else rational(g, "g")
    if coupling is not None and coupling < 0:
        raise InputError(f"g must not be negative, not {quoted(g)}")
    for _, member in terms:
        if digits > (limit := member.max_protected_digits(coupling)):
            raise InputError(f"the protected part of {member.name} is limited to {limit} digits")
    (total,) = to_digits(lambda: [combine(terms, [m.protected_part(coupling) for _, m in terms])], digits)
    _warn_unless_sum_rule(terms)
    return Value.of(total, digits=digits, kind=weakest(member.protected_kind for _, member in terms))


def _warn_unless_sum_rule(terms: Terms) -> None:
    for _, member in terms:
        if reason := member.sum_rule_error():
            warn(reason)


def _by_quickest(terms: Terms, state: State, digits: int) -> Value:
    if all(member.within_reach(*state) for _, member in terms):
        return _refined(terms, state, digits, _quickest_actions)
    return _by_any_spin(terms, state, digits)


def _by_mellin(terms: Terms, state: State, digits: int) -> Value:
    for _, member in terms:
        if not member.within_reach(*state):
            raise InputError(f"this state is past the reach of the Mellin route for {member.name}")
    return _refined(terms, state, digits, reference_actions)


def _refined(terms: Terms, state: State, digits: int, actions: _Actions) -> Value:
    members, goal = [member for _, member in terms], digits

    def compute() -> list[Exact | Ball]:
        nonlocal goal
        total = combine(terms, actions(members, state, goal))
        goal += goal // 2 + 5  # terms that cancel need finer quadratures as well as more bits
        return [total]

    (total,) = to_digits(compute, digits, guard_bits=max(member.guard_bits(*state) for member in members))
    return Value.of(total, digits=digits, kind=weakest(member.action_kind for member in members))


def _by_position(terms: Terms, state: State, digits: int) -> Value:
    with precision(bits_for(digits) + 64):
        total = combine(terms, [member.position_action(*state, digits) for _, member in terms])
    return Value.of(total, digits=digits, kind="estimate")


def _by_any_spin(terms: Terms, state: State, digits: int) -> Value:
    members = [member for _, member in terms]
    FamilyInterface.require_far_range(members)
    if digits > MAX_ANY_SPIN_DIGITS:
        raise InputError(f"on this state digits is limited to {MAX_ANY_SPIN_DIGITS}, by the any-spin route")
    if state.twist - 2 < fmpq(1, 10**6):
        raise InputError("the any-spin route needs a twist of at least 2.000001")
    with precision(bits_for(digits) + 192):
        grid = state_grid(*state)
        rough, fine = (
            to_ball(combine(terms, [table[0, 0].mid() for table in tabulate(members, grid, max(digits, 16) + extra)]))
            for extra in _ANY_SPIN_RUNS
        )
        error = arb(0, (abs(rough - fine) + abs(fine) / arb(10) ** (digits + 2)).upper())
        x = arb(state.twist / 2 + 1)
        total = (fine + (acb(error, error) if isinstance(fine, acb) else error)) * prefactor(x, x + state.spin + 1)
    if not total.is_zero() and total.rel_accuracy_bits() < bits_for(digits):
        raise NoResultError(f"the any-spin route did not reach {digits} digits here; ask for fewer digits")
    return Value.of(total, digits=digits, kind="estimate")
