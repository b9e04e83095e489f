"""Named formulas: a step displays the name, and the check uses the definition."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

_FORMULAS: dict[Any, "Formula"] = {}
# Spins of exchanged operators are even. Every other symbol is unrestricted.
_EVEN = ("ell", "j")


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, even=True) if name in _EVEN else sp.Symbol(name)


def unknown(name: str, tex: str) -> Any:
    """A function without a definition. In `tex`, #1, #2, ... stand for its arguments."""
    return sp.Function(name, tex=tex)


class Formula:
    """A function that stays unevaluated in SymPy expressions; `body` defines it."""

    def __init__(self, body: Callable[..., sp.Expr], tex: str, source: str) -> None:
        self.body, self.source = body, source
        self.parameters = tuple(map(symbol, signature(body).parameters))
        self.function = unknown(body.__name__, tex)
        if _FORMULAS.setdefault(self.function, self) is not self:
            raise ValueError(f"two formulas are called {body.__name__}")

    def __call__(self, *arguments: Any) -> sp.Expr:
        return self.function(*arguments)

    def at(self, *arguments: int) -> fmpq:
        """The value at integers, where it must be rational."""
        value = explicit(self(*arguments))
        return fmpq(value.p, value.q)

    def as_lambda(self) -> sp.Lambda:
        return sp.Lambda(self.parameters, explicit(self(*self.parameters)))


def formula(tex: str, source: str = "") -> Callable[[Callable[..., sp.Expr]], Formula]:
    """Make a `Formula` of a Python function. `source` is its equation number in the paper, or a remark."""
    return lambda body: Formula(body, tex, source)


def formula_of(call: AppliedUndef) -> Formula | None:
    return _FORMULAS.get(call.func)


def definition(call: AppliedUndef) -> sp.Expr | None:
    named = formula_of(call)
    return None if named is None else sp.sympify(named.body(*call.args), strict=True)


def explicit(expression: sp.Expr) -> sp.Expr:
    """`expression` with every named formula written out."""
    calls = [call for call in expression.atoms(AppliedUndef) if formula_of(call)]
    return expression.xreplace({call: explicit(definition(call)) for call in calls})
