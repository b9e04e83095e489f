"""How far the large-spin formula (2.39) may be trusted past the last computed spin.

Its error, formula minus QSC, has two parts: a negative one that falls as 1/J^2, and a positive
finite-size one that falls more slowly. So the error can pass through zero and rise again before it
decays, and a small last error proves nothing. See docs/methods/spectrum.md.
"""

from collections.abc import Sequence

from flint import fmpq

from exactboot.exact import NoResultError, rounded
from exactboot.spectrum.large_spin import large_spin_twist
from exactboot.spectrum.sectors import Window

FEWEST_SPINS = 4
# The slower part falls roughly as J^(-2 E_phi). Above this power its peak is low, and soon after the zero.
WEAK_COUPLING_GAP = fmpq(13, 10)


def formula_errors(leading: Sequence[Window], cusp: fmpq, virtual: fmpq) -> list[fmpq]:
    """Formula minus twist for the windows at J = 0, 2, ..., from the first spin where it has a root."""
    errors: list[fmpq] = []
    for index, window in enumerate(leading):
        try:
            errors.append(large_spin_twist(2 * index, cusp, virtual) - window.centre)
        except NoResultError:
            errors.clear()
    return errors


def tail_window(errors: Sequence[fmpq], noise: fmpq, gap: fmpq) -> fmpq | None:
    """A half-width for all later spins, or None if the error is not seen to fall.

    `errors` are at consecutive even spins, and each is known to within `noise`. `gap` is 2 E_phi.
    """
    if len(errors) < FEWEST_SPINS:
        return None
    earlier, previous, last = errors[-3:]
    if earlier - 2 * noise > previous and previous - 2 * noise > last > noise:
        return rounded(last + noise, 2, "up")  # Past the peak of the slower part.
    if gap < WEAK_COUPLING_GAP:
        return None
    # Still near the zero: go back to a negative error that is twice all those of the later half.
    half = (len(errors) + 1) // 2
    envelope = 2 * (max(abs(error) for error in errors[half:]) + noise)
    for error in reversed(errors[:half]):
        if -error >= envelope:
            return rounded(noise - error, 2, "up")
    return None
