"""Reading and printing numbers, reaching a number of digits, and the errors."""

from exactboot.exact.balls import bits_for, endpoints, interval, midpoint, precision, radius, to_digits
from exactboot.exact.errors import ExactbootError, ExactbootWarning, InputError, NoResultError
from exactboot.exact.gaussian import Ball, Exact, Gaussian, real_part, to_ball
from exactboot.exact.printing import decimal_text, exact_text, rounded, short_text
from exactboot.exact.reading import complex_rational, digit_count, even_spin, integer, quoted, rational
from exactboot.exact.special import harmonic, rising
from exactboot.exact.value import Kind, Value, fraction, latex_number, weakest

__all__ = [
    "Ball",
    "Exact",
    "ExactbootError",
    "ExactbootWarning",
    "Gaussian",
    "InputError",
    "Kind",
    "NoResultError",
    "Value",
    "bits_for",
    "complex_rational",
    "decimal_text",
    "digit_count",
    "endpoints",
    "even_spin",
    "exact_text",
    "fraction",
    "harmonic",
    "integer",
    "interval",
    "latex_number",
    "midpoint",
    "precision",
    "quoted",
    "radius",
    "rational",
    "real_part",
    "rising",
    "rounded",
    "short_text",
    "to_ball",
    "to_digits",
    "weakest",
]
