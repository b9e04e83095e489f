"""The twist of the leading trajectory at large spin, equation (2.39)."""

from flint import arb, fmpq

from exactboot.exact import NoResultError, midpoint, precision

_NEWTON_STEPS = 200
_RADIUS = fmpq(1, 10**20)


def large_spin_twist(spin: int, cusp: fmpq, virtual: fmpq, *, radius: fmpq = _RADIUS) -> fmpq:
    """A rational proved to lie within `radius` of the larger root tau of (2.39),

        tau = 2 + 2 cusp (log(spin + (tau + 3)/2) + gamma_E) + 2 virtual,        cusp > 0.

    Raises NoResultError where there is no root, as at spin 0 for g = 2.

    >>> float(large_spin_twist(12, fmpq(291663366, 10**9), fmpq(-69859585, 10**9)))
    3.79186...
    """
    size = (abs(cusp) + abs(virtual) + spin.bit_length()).ceil()
    with precision(64 + (1 / radius).ceil().bit_length() + 2 * size.bit_length()):
        slope, offset = 2 * arb(cusp), 2 + 2 * arb(virtual)

        def conformal_spin(twist: arb) -> arb:
            return spin + (twist + 3) / 2

        def excess(twist: arb) -> arb:
            return twist - offset - slope * (conformal_spin(twist).log() + arb.const_euler())

        # The excess is convex, so Newton's method from its rising side finds the larger root.
        twist = (abs(offset) + 2 * slope).mid()
        for _ in range(_NEWTON_STEPS):
            twist = (twist - excess(twist) / (1 - cusp / conformal_spin(twist))).mid()
            if not conformal_spin(twist) > cusp:
                break
            if excess(twist - radius) < 0 < excess(twist + radius):
                return midpoint(twist)
    raise NoResultError(f"the large-spin formula has no solution at spin {spin}")
