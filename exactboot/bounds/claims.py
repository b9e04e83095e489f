"""Which functionals can make a claim, and the bound that one implies, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from flint import arb, fmpq

from exactboot.bounds.targets import Correlator, Target
from exactboot.exact import InputError, bits_for, precision, to_ball
from exactboot.functionals.base import Functional, Member


def require_sum_rules(functionals: Sequence[Functional]) -> None:
    """Refuse whatever is not a real sum rule that can be tabulated."""
    for functional in functionals:
        for _, member in functional.terms:
            if reason := member.sum_rule_error() or member.far_range_error():
                raise InputError(reason)
            if member.is_complex:
                raise InputError(f"{member.name} is complex; use Re({member.name}) and Im({member.name})")
            if member.envelope is not None and member != functional:
                raise InputError(f"{member.name} oscillates at large spin; list it alone, not in a combination")


def working_bits(table_digits: int) -> int:
    """Enough for sums whose terms cancel by all the digits of a table."""
    return 2 * bits_for(table_digits) + 64


@lru_cache(maxsize=1024)
def protected_ball(member: Member, g: fmpq, table_digits: int) -> arb:
    with precision(bits_for(table_digits) + 64):
        ball = to_ball(member.protected_part(g))
    if not isinstance(ball, arb) or not ball.is_finite():
        raise InputError(f"the protected part of {member.name} is not a finite real number")
    return ball


def implied_bound(functional: Functional, side: int, target: Target, g: fmpq, table_digits: int) -> arb:
    """The upper (`side` 1) or lower (-1) bound on the target, if the functional meets its demands."""
    with precision(working_bits(table_digits)):
        total = sum((c * protected_ball(member, g, table_digits) for c, member in functional.terms), arb(0))
        return -side * total + (target.offset() if isinstance(target, Correlator) else 0)
