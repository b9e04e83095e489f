"""The closed form of each rule at any spin, made from its kernel.

x = twist/2 + 1, y = x + J + 1, X = x(x-1), Y = y(y-1), L = psi(y) - psi(x), Zx = zeta(3, x), Zy = zeta(3, y), and

    mu = f(y) + 2 (the sum over k >= 1 of (-1)^k f(y+k)),    f(y) = (2y-1) L^2 / (Y-X)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from exactboot.functionals.closed_form import kernels, weights
from exactboot.functionals.closed_form.polynomials import DerivationError, coefficient
from exactboot.functionals.closed_form.telescoping import antisymmetrised_action, power_action

RING = fmpq_mpoly_ctx.get(("X", "Y", "L", "Zx", "Zy", "mu"))
X, Y, L, Zx, Zy, mu = RING.gens()
FUNCTIONS = (L**0, L, L * L, Zx, Zy, mu)
TWIST_TWO_POLES = (X * (X - 2) * Y * (Y - 2)) ** 2


def resultant(j: int) -> fmpq_mpoly:
    """D_j = ((y-x)^2 - j^2) ((x+y-1)^2 - j^2) for j >= 1, and Y - X for j = 0. It is positive for y - x > j."""
    return (Y - X) ** 2 - 2 * j * j * (X + Y) + j**4 - j * j if j else Y - X


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """pi^2 F = numerator / denominator. `poles[j]` is the power of `resultant(j)` in the denominator.

    `parts` are the polynomials in X and Y that multiply each of FUNCTIONS in the numerator.
    """

    parts: tuple[fmpq_mpoly, ...]
    poles: tuple[int, ...] = ()

    @staticmethod
    def of(numerator: fmpq_mpoly, poles: tuple[int, ...] = ()) -> "ClosedForm":
        """Raises `DerivationError` if mu, or a zeta function, does not stand alone in its term."""
        rational = numerator.subs({"Zx": 0, "Zy": 0, "mu": 0})
        parts = [coefficient(rational, "L", power) for power in range(3)]
        parts += [numerator.derivative(name) for name in ("Zx", "Zy", "mu")]
        form = ClosedForm(tuple(parts), poles)
        if any(max(part.degrees()[2:]) > 0 for part in parts) or form.numerator != numerator:
            raise DerivationError("the closed form is not linear in 1, L, L^2, zeta(3, x), zeta(3, y) and mu")
        return form

    @cached_property
    def numerator(self) -> fmpq_mpoly:
        return sum((part * function for part, function in zip(self.parts, FUNCTIONS, strict=True)), 0 * X)

    @cached_property
    def denominator(self) -> fmpq_mpoly:
        """It is positive for x > 2 and y - x > `last_pole`."""
        return TWIST_TWO_POLES * self.resultants

    @cached_property
    def resultants(self) -> fmpq_mpoly:
        return _resultants(self.poles)

    @property
    def last_pole(self) -> int:
        """The form may be 0/0 at a whole y - x up to this."""
        return max(len(self.poles) - 1, 0)


def over_common_denominator(forms: Sequence[ClosedForm]) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    """The numerators over one denominator, which is positive wherever all of theirs are."""
    size = max(len(form.poles) for form in forms)
    padded = [form.poles + (0,) * (size - len(form.poles)) for form in forms]
    poles = [max(powers) for powers in zip(*padded, strict=True)]
    missing = ([most - own for most, own in zip(poles, powers, strict=True)] for powers in padded)
    numerators = [form.numerator * _resultants(powers) for form, powers in zip(forms, missing, strict=True)]
    return numerators, TWIST_TWO_POLES * _resultants(poles)


def _resultants(powers: Sequence[int]) -> fmpq_mpoly:
    return prod((resultant(j) ** power for j, power in enumerate(powers)), start=X**0)


def transforms(casimir: fmpq_mpoly, harmonic: fmpq_mpoly) -> list[fmpq_mpoly]:
    """(X(X-2))^2 times the actions of the six functions in `kernels`; `harmonic` is psi(x) + Euler's constant."""
    one, s, log_1ps, s_log_1ps = (power_action(casimir, u, log, 2) for log in (False, True) for u in (1, 2))
    # A factor log s is the derivative of q_x(u) in u: 2 psi(u) - 2 psi(x) more than a factor log(1+s).
    log_s, s_log_s = log_1ps - 2 * harmonic * one, s_log_1ps + 2 * (1 - harmonic) * s
    # D = d/ds s(1+s) d/ds acts as X. DZ = H - log s, and (D - 2)(1 + 2s)Z = (5 + 6s) H - (1 + 6s) log s.
    z = (log_1ps - log_s) / casimir
    with_legendre = (5 * log_1ps + 6 * s_log_1ps - log_s - 6 * s_log_s) / (casimir - 2)
    return [s, log_1ps, s_log_1ps, s_log_s, z, (with_legendre - z) / 2]


@cache
def product_form(name: str) -> ClosedForm:
    """The closed form of C, X1, X2, I2 or I4, whose kernels are sums of products."""
    harmonic = mu  # a spare variable
    numerator = kernels.wedge(name, transforms(X, harmonic), transforms(Y, harmonic + L))
    if numerator.derivative("mu"):
        raise DerivationError(f"the digammas in the action of {name} do not combine into L")
    return ClosedForm.of(numerator)


@cache
def tower_form(index: int) -> ClosedForm:
    """The closed form of Xpoly(index)."""
    return weight_form(weights.weight(index))


def weight_form(weight: fmpq_mpoly) -> ClosedForm:
    """The closed form for a nonzero combination of the tower's weights. It costs little more than for one of them."""
    numerator, last_pole = antisymmetrised_action(kernels.polynomial_kernel(weight))
    numerator, poles = numerator.project_to_context(RING), [1] + [2] * last_pole
    while len(poles) > 1:  # the highest resultants cancel in part
        quotient, remainder = divmod(numerator, resultant(len(poles) - 1))
        if remainder:
            break
        numerator, poles[-1] = quotient, poles[-1] - 1
        poles = poles if poles[-1] else poles[:-1]
    return ClosedForm.of(numerator, tuple(poles))
