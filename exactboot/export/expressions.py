"""Table entries as text: plain (which SymPy reads), Mathematica and LaTeX."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from exactboot.exact import Value, latex_number
from exactboot.export.cells import Cell, Polynomial
from exactboot.mack.prefactors import GammaProduct
from exactboot.mack.rational_function import RationalFunction

Powers = Sequence[tuple[str, int]]


class Plain:
    """Writes every entry as a sum of terms, each a rational times a product of powers."""

    delta = "Delta"
    times = "*"

    def __call__(self, cell: Cell) -> str:
        match cell:
            case Value():
                return self.value(cell)
            case Polynomial():
                return self._polynomial(cell.coefficients, "t")
            case GammaProduct():
                arguments = (self._polynomial([f.offset, f.slope], self.delta) for f in cell.factors)
                powers = [(self.gamma(text), f.power) for text, f in zip(arguments, cell.factors, strict=True)]
                return self._term(cell.coefficient, powers)
        return self._term(*self._factored(cell))

    def integer(self, digits: str) -> str:
        return digits

    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"

    def gamma(self, argument: str) -> str:
        return f"gamma({argument})"

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        divisor = self.times.join(bottom)
        return f"{self.times.join(top)}/" + (f"({divisor})" if len(bottom) > 1 else divisor)

    def value(self, value: Value) -> str:
        return str(value)

    def _term(self, coefficient: fmpq, powers: Powers) -> str:
        top, bottom = (
            [base if n * sign == 1 else self.power(base, n * sign) for base, n in powers if n * sign > 0]
            for sign in (1, -1)
        )
        if abs(coefficient.p) != 1 or not top:
            top.insert(0, self.integer(str(abs(coefficient.p))))
        if coefficient.q != 1:
            bottom.insert(0, self.integer(str(coefficient.q)))
        return "-" * (coefficient < 0) + (self.quotient(top, bottom) if bottom else self.times.join(top))

    def _factored(self, cell: fmpq | RationalFunction) -> tuple[fmpq, Powers]:
        if isinstance(cell, fmpq):
            return cell, []
        coefficient, factors = cell.factored()
        return coefficient, [(self._bracketed(base), power) for base, power in factors]

    def _bracketed(self, base: fmpq_poly) -> str:
        text = self._polynomial(base.coeffs(), self.delta)
        return text if text == self.delta else f"({text})"

    def _polynomial(self, coefficients: Sequence[fmpq | RationalFunction], variable: str) -> str:
        terms = []
        for degree in range(len(coefficients) - 1, -1, -1):
            coefficient, powers = self._factored(coefficients[degree])
            if coefficient:
                terms.append(self._term(coefficient, [*powers, (variable, degree)]))
        return " + ".join(terms).replace(" + -", " - ") or "0"


class Mathematica(Plain):
    def gamma(self, argument: str) -> str:
        return f"Gamma[{argument}]"


class Latex(Plain):
    """Inline mathematics that can break across lines, however long its integers."""

    delta = r"\Delta"
    times = r"\,"
    _DIGITS_PER_PIECE = 20
    _WIDEST_FRACTION = 70

    def integer(self, digits: str) -> str:
        step = self._DIGITS_PER_PIECE
        if len(digits) <= 3 * step:
            return digits
        return "\\allowbreak\n".join(digits[start : start + step] for start in range(0, len(digits), step))

    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def gamma(self, argument: str) -> str:
        return rf"\Gamma\left({argument}\right)"

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        above, below = self._half_of_fraction(top), self._half_of_fraction(bottom)
        if max(len(text.replace(self.delta, "D")) for text in (above, below)) <= self._WIDEST_FRACTION:
            return rf"\frac{{{above}}}{{{below}}}"
        breakable = self.times + "\\allowbreak\n"
        return f"{breakable.join(top)}/\\allowbreak\n({breakable.join(bottom)})"

    def _half_of_fraction(self, factors: list[str]) -> str:
        text = self.times.join(factors)
        return text[1:-1] if len(factors) == 1 and text[0] + text[-1] == "()" else text

    def value(self, value: Value) -> str:
        if value.kind == "exact":
            return self(value.real)
        shown = value.to_json()
        mantissa, mark, exponent = shown["value"].partition("e")
        return rf"{self.integer(mantissa)}{latex_number(mark + exponent)} \pm {latex_number(shown['radius'])}"


class NotebookLatex(Latex):
    """For MathJax, which scrolls a long line instead of breaking it."""

    def integer(self, digits: str) -> str:
        return digits

    def quotient(self, top: list[str], bottom: list[str]) -> str:
        return rf"\dfrac{{{self._half_of_fraction(top)}}}{{{self._half_of_fraction(bottom)}}}"
