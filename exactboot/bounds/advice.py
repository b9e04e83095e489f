"""When a larger set of functionals would narrow an interval."""

from collections.abc import Sequence

from flint import fmpq

from exactboot.bounds.certificate import Certificate
from exactboot.bounds.claims import SIDES
from exactboot.bounds.sides import Solver, spare_rules
from exactboot.bounds.targets import Operator
from exactboot.functionals.base import Functional
from exactboot.functionals.presets import read_functionals

LEAST_GAIN = 0.01
"""Of the interval's width, or of the bound if it has one side. A smaller gain is not worth naming."""
_KONISHI_IS_SATURATED = (fmpq(2, 5), fmpq(57, 100))  # between these couplings `best` gains less than that


def larger_sets(certificate: Certificate, functionals: Sequence[Functional]) -> tuple[str, ...]:
    """The closed forms are quick, so they are tried. For the others, tables/bounds says what to expect."""
    proved, best = (tuple(read_functionals(name)) for name in ("proved", "best"))
    if set(best) <= set(functionals):
        return ()
    missing = set(proved) - set(functionals)
    if missing <= set(spare_rules(certificate.problem("upper"))):
        low, high = _KONISHI_IS_SATURATED
        if not missing and certificate.target.operator == Operator(0) and low < certificate.g < high:
            return ()
        return ("functionals: the preset best, which gives an estimate",)
    if certificate.problem("upper").blocks:
        return ("functionals: the closed-form rules, which the presets default and best hold",)
    sides = Solver(proved, (), certificate.table_digits, must_prove=True).solve(list(map(certificate.problem, SIDES)))
    ends = {name: claim.value for name, claim in certificate.claims.items()}
    size = abs(sum((SIDES[name] * end for name, end in ends.items()), fmpq(0)))
    sentences = []
    for name, side in zip(SIDES, sides, strict=True):
        if side.claim and name not in ends:
            sentences.append(f"functionals: the preset proved gives the {name} bound {float(side.claim.value):.4g}")
        elif side.claim and float(gain := SIDES[name] * (ends[name] - side.claim.value)) >= LEAST_GAIN * float(size):
            sentences.append(f"functionals: the preset proved gains {float(gain):.1e} on the {name} bound")
    return tuple(sentences)
