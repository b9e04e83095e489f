"""The prover's one question: does this functional meet these demands on this spectrum?"""

from itertools import zip_longest

from flint import fmpq

from exactboot.bounds.prover.cover import Demands, Segment, cover_of
from exactboot.bounds.prover.high_spins import high_spin_obstacle
from exactboot.bounds.prover.low_spins import segment_obstacle
from exactboot.bounds.prover.minorant import MAX_ORDER, MIN_ORDER
from exactboot.bounds.prover.obstacle import Obstacle
from exactboot.exact import InputError
from exactboot.functionals.base import Functional, Member
from exactboot.functionals.closed_form.derived import derived_form, is_derived
from exactboot.functionals.closed_form.family import Xpoly
from exactboot.functionals.closed_form.forms import FUNCTIONS, ClosedForm, over_common_denominator, weight_form
from exactboot.functionals.closed_form.spins import by_spin
from exactboot.functionals.closed_form.weights import MELLIN, weight
from exactboot.spectrum.model import Spectrum

_BITS = (128, 256, 384)  # of each attempt at the high spins


def covers(functional: Functional) -> bool:
    """Whether each member is derived as a sum rule, with its closed form, for every spin."""
    return all(is_derived(member) for _, member in functional.terms)


def find_obstacle(functional: Functional, spectrum: Spectrum, demands: Demands) -> Obstacle | None:
    """None if it is proved that the action is at least its demand on each window named, and 0 on all other states.

    Then the sum of demand times lambda^2 is at most minus the protected part. Raises `InputError` for a member
    that the prover does not cover, or a demand on no window.
    """
    form, proved = _combined(functional), set[Segment]()
    at_spin, (split, order) = by_spin(form), first_attempt(form.last_pole)
    for bits in _BITS:
        cover, obstacle = cover_of(spectrum, demands, split), None
        for segment in cover.segments:
            if segment not in proved:
                if obstacle := segment_obstacle(at_spin(segment.spin), segment, order):
                    break
                proved.add(segment)
        obstacle = obstacle or high_spin_obstacle(form, cover, order, bits)
        if obstacle is None or obstacle.negative:
            break
        # The series are asymptotic, so more terms help only if they also start at a higher spin.
        split, order = cover.split + 12, min(order + 14, MAX_ORDER)
    return obstacle


def first_attempt(last_pole: int) -> tuple[int, int]:
    """The least spin of the high-spin region, and the order of the series, that usually suffice."""
    return max(30, 4 * last_pole - 2), min(max(MIN_ORDER, 4 * last_pole + 4), MAX_ORDER)


def closed_form_of(member: Member) -> ClosedForm:
    form = derived_form(member)
    if form is None:
        raise InputError(f"{member.name} has no closed form that is derived for every spin, so nothing can be proved")
    return form


def _combined(functional: Functional) -> ClosedForm:
    summands, tower = list[tuple[fmpq, ClosedForm]](), MELLIN.constant(0)
    for value, member in functional.terms:
        if is_derived(member) and isinstance(member, Xpoly):
            tower += value * weight(member.n)
        else:
            summands.append((value, closed_form_of(member)))
    if tower:  # the derivation is linear in the Mellin weight
        summands.append((fmpq(1), weight_form(tower)))
    forms = [form for _, form in summands]
    numerators = over_common_denominator(forms)[0] if forms else []
    terms = (value * numerator for (value, _), numerator in zip(summands, numerators, strict=True))
    poles = tuple(map(max, zip_longest(*(form.poles for form in forms), fillvalue=0)))
    return ClosedForm.of(sum(terms, 0 * FUNCTIONS[0]), poles)
