"""The cross-ratios u = z zbar and v = (1 - z)(1 - zbar) of (2.2)."""

from __future__ import annotations

from flint import acb, arb, fmpq

from exactboot.exact import InputError, quoted, rational

MAX_CROSS_RATIO = 10**8


def read_cross_ratio(number: object, name: str) -> fmpq:
    """A user's u or v: positive, and within the limits."""
    ratio = rational(number, name)
    if ratio <= 0:
        raise InputError(f"the cross-ratio {name} must be positive, not {quoted(number)}")
    if not fmpq(1, MAX_CROSS_RATIO) <= ratio <= MAX_CROSS_RATIO:
        raise InputError(f"the cross-ratio {name} {quoted(number)} is outside the limits 1e-8 to 1e8")
    return ratio


def discriminant(u: fmpq, v: fmpq) -> fmpq:
    """(z - zbar)^2."""
    return (1 - u - v) ** 2 - 4 * u * v


def is_euclidean(u: fmpq, v: fmpq) -> bool:
    """Whether zbar is the complex conjugate of z, (2.19)."""
    return u > 0 and v > 0 and discriminant(u, v) <= 0


def roots(u: fmpq, v: fmpq) -> tuple[acb, acb]:
    """z and zbar, at the ambient precision."""
    gap, total = acb(discriminant(u, v)).sqrt(), arb(1 + u - v)
    return (total + gap) / 2, (total - gap) / 2


def cancelled_bits(u: fmpq, v: fmpq) -> int:
    """A bound on the bits lost in dividing a difference by z - zbar, or in forming a small z or 1 - z."""
    return sum(abs(int(x.p).bit_length() - int(x.q).bit_length()) for x in (discriminant(u, v), u, v)) + 8
