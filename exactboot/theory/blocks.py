"""The superconformal block of a long multiplet, (2.6) and (2.8)."""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from exactboot.exact import InputError, Value, digit_count, even_spin, precision, rational, to_digits
from exactboot.theory.kinematics import cancelled_bits, discriminant, read_cross_ratio, roots

MAX_SPIN = 2000
MAX_TWIST = 2000
MAX_DIGITS = 1000


def superblock(
    u: object, v: object, *, spin: object, twist: object = None, delta: object = None, digits: int = 30
) -> Value:
    """G^{N=4}_{Delta,J}(u,v) = u^-4 G_{Delta+4,J}(u,v) of (2.6), with the block G of (2.8), as an enclosure.

    It starts as u^(twist/2 - 2) (1 - v)^J for u << 1 - v << 1. For real z, zbar < 0 it has |z zbar| in its
    powers, as in (2.13). Give `twist` or `delta`. Raises `InputError` on the cut, where z and zbar are real
    and above 1, and unless 2 <= twist <= 2000 and the spin is even and at most 2000.

    >>> superblock("1/4", "1/4", twist=2, spin=0, digits=12)
    28.2982094619 +/- ... (enclosure)
    """
    point = read_cross_ratio(u, "u"), read_cross_ratio(v, "v")
    if (twist is None) == (delta is None):
        raise InputError("give either the twist or the dimension delta, and not both")
    j, digits = even_spin(spin, high=MAX_SPIN), digit_count(digits, high=MAX_DIGITS)
    tau = rational(twist, "twist") if delta is None else rational(delta, "delta") - j
    if not 2 <= tau <= MAX_TWIST:
        raise InputError(f"the twist must lie between the unitarity bound 2 and the limit of {MAX_TWIST}")
    if discriminant(*point) >= 0 and point[0] - point[1] > 1:
        raise InputError("the point is on the block's cut: z and zbar are real and above 1")
    (ball,) = to_digits(lambda: [block(*point, tau, j)], digits, guard_bits=32 + j + int(tau.ceil()))
    return Value.of(ball, digits=digits)


def block(u: fmpq, v: fmpq, twist: fmpq, spin: int) -> arb:
    """The superblock off its cut, as a ball at the ambient precision."""
    low, high = twist / 2 + 1, twist / 2 + spin + 2
    with precision(ctx.prec + cancelled_bits(u, v)):
        z, zbar = roots(u, v)
        if discriminant(u, v):
            first, second = (
                a ** (spin + 1) * collinear(high, a) * collinear(low, b) for a, b in ((z, zbar), (zbar, z))
            )
            quotient = (first - second) / (z - zbar)
        else:  # the Wronskian, by d/dz z^h 2F1(h,h;2h;z) = h z^(h-1) 2F1(h,h+1;2h;z)
            first, second = (h * collinear(h, z, 1) * collinear(k, z) for h, k in ((high, low), (low, high)))
            quotient = z**spin * (first - second)
        return arb(u) ** (twist / 2 - 2) * quotient.real


def collinear(h: fmpq, z: acb, shift: int = 0) -> acb:
    """2F1(h, h + shift; 2h; z), which is k_h(z)/z^h without the shift."""
    return z.hypgeom_2f1(h, h + shift, 2 * h, ab=True, abc=True)
