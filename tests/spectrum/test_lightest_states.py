"""At one loop, the QSC's twist-four states are the lightest of their spin, and the gap 2 E_phi holds.

A twist-four singlet superprimary is made of four collinear fields, so it is a state of the su(1,1|4) chain
of length 4. Its Hamiltonian is Beisert's harmonic action. A site holds oscillators (a†)^n (b†)^m f†...,
with m - n = (number of f) - 2. Fermions are ordered by flavour first, and then by site.
"""

import math
from collections import defaultdict
from itertools import combinations, product

import numpy as np
import pytest

from exactboot import bes, qsc

PAIRS_OF_SITES = [[int(site in pair) for site in range(4)] for pair in combinations(range(4), 2)]
PENALTY = 20


def chain_states(spin):
    """Rows of [site, (n, f1, f2, f3, f4)] with the charges of a singlet of that spin."""
    bosons = [n for n in product(range(spin + 1), repeat=4) if sum(n) == spin]
    states = np.array(list(product(bosons, *[PAIRS_OF_SITES] * 4))).transpose(0, 2, 1)
    return states[(b_count(states) >= 0).all(axis=1)]


def b_count(states):
    return states.sum(axis=-1) - 2


def keys(states):
    codes = states @ np.array([16, 8, 4, 2, 1])
    return codes @ 1024 ** np.arange(codes.shape[1])


def harmonic_action(before, after):
    """<after|H|before> on two sites, for normalised states. Its eigenvalues are twice the harmonic numbers."""
    moves = {(0, 0): 1.0}  # oscillators that go right, and left
    counts = [(before[:, 0], after[:, 0]), (b_count(before), b_count(after))]
    options = []
    for (p, q), (r, s) in counts:
        norm = math.sqrt(math.factorial(r) * math.factorial(s) / math.factorial(p) / math.factorial(q))
        ways = range(max(0, p - r), min(p, s) + 1)
        options.append([(k, k + r - p, norm * math.comb(p, k) * math.comb(q, k + r - p)) for k in ways])
    for (p, q), (r, _) in zip(before.T[1:], after.T[1:], strict=True):
        options.append([(0, 0, 1), (1, 1, -1)] if p and q else [(int(p > r), int(r > p), 1)])
    for choices in options:
        previous, moves = moves, defaultdict(float)
        for ((right, left), weight), (more_right, more_left, factor) in product(previous.items(), choices):
            moves[right + more_right, left + more_left] += weight * factor
    half = (before.sum() + b_count(before).sum()) // 2

    def coefficient(right, left):
        moved = (right + left) // 2
        if not moved:
            return sum(1 / k for k in range(1, half + 1))
        return (-1) ** (1 + right * left) / (moved * math.comb(half, moved))

    return sum(weight * coefficient(*move) for move, weight in moves.items())


def first_link(states):
    """H on sites 1 and 2, as (indices, matrix) for each set of charges that the two can share."""
    charges = states[:, :2].sum(axis=1) @ 3 ** np.arange(4, -1, -1)
    order = np.lexsort((keys(states[:, :2]), keys(states[:, 2:]), charges))
    blocks, matrices = [], {}
    for group in np.split(order, np.flatnonzero(np.diff(charges[order])) + 1):
        indices = group.reshape(-1, len(np.unique(keys(states[group, :2]))))
        pairs = states[indices[0], :2]
        # Blocks that differ only in the names of the flavours have one matrix.
        shape = (pairs[0, :, 0].sum(), *sorted(pairs[0, :, 1:].sum(axis=0)))
        if shape not in matrices:
            matrices[shape] = np.array([[harmonic_action(x, y) for x in pairs] for y in pairs])
        blocks.append((indices, matrices[shape]))
    return blocks


def raising_operators(states):
    """Generators that annihilate just the singlet superprimaries, each as (targets, sources, entries)."""
    changes = [(-1, 1, 0, 0, 0), (0, -1, 0, 0, 0), (0, 1, -1, 0, 0), (0, 0, 1, -1, 0), (0, 0, 0, 1, -1)]
    for change in np.array(changes):
        targets, sources, entries = [], [], []
        for site in range(4):
            new = states.copy()
            new[:, site] += change
            allowed = (new >= 0).all(axis=(1, 2)) & (new[:, site, 1:] <= 1).all(axis=1) & (b_count(new[:, site]) >= 0)
            old = states[allowed]
            sign = (-1.0) ** (old[:, :site, 1:] @ abs(change[1:])).sum(axis=1)
            quanta = old[:, site, 0] if change[0] else b_count(old[:, site]) if change.sum() else 1
            targets.append(keys(new[allowed]))
            sources.append(np.flatnonzero(allowed))
            entries.append(sign * np.sqrt(quanta))
        yield (
            np.unique(np.concatenate(targets), return_inverse=True)[1],
            np.concatenate(sources),
            np.concatenate(entries),
        )


def lightest_anomalous_dimension(spin):
    """The ground state, by Lanczos, of the Hamiltonian plus a penalty on all but cyclic superprimaries."""
    states = chain_states(spin)
    states = states[np.argsort(keys(states))]
    size, blocks, raising = len(states), first_link(states), list(raising_operators(states))
    shifted = np.searchsorted(keys(states), keys(np.roll(states, 1, axis=1)))
    shift_sign = (-1.0) ** states[:, 3, 1:].sum(axis=1)

    def cyclic(vector):
        total = vector
        for _ in range(3):
            total = vector + shift_sign * total[shifted]
        return total / 4

    def apply(vector):
        inside, result = cyclic(vector), np.zeros(size)
        for indices, matrix in blocks:
            result[indices] = 8 * inside[indices] @ matrix
        for targets, sources, entries in raising:
            image = np.bincount(targets, entries * inside[sources])
            result += PENALTY * np.bincount(sources, entries * image[targets], size)
        return cyclic(result) + 10 * PENALTY * (vector - inside)

    vector, previous = cyclic(np.random.default_rng(0).normal(size=size)), 0
    diagonal, beside = [], [np.linalg.norm(vector)]
    for _ in range(200):
        vector = vector / beside[-1]
        image = apply(vector)
        diagonal.append(image @ vector)
        vector, previous = image - diagonal[-1] * vector - beside[-1] * previous, vector
        beside.append(np.linalg.norm(vector))
    return np.linalg.eigvalsh(np.diag(diagonal) + np.diag(beside[1:-1], -1))[0]


@pytest.mark.parametrize("spin", [0, *(pytest.param(spin, marks=pytest.mark.slow) for spin in (2, 4, 6))])
def test_qsc_state_is_the_ground_state(spin):
    twist = qsc(g="1e-4", spin=spin, twist=4, digits=16).twist.real
    assert float((twist - 4) * 10**8) == pytest.approx(lightest_anomalous_dimension(spin), abs=1e-5)


@pytest.mark.slow
def test_conjectured_gap_at_spin_eight():
    gap = lightest_anomalous_dimension(8) - 8 * sum(1 / k for k in range(1, 11))
    limit = float((2 * bes(g="1e-4").scalar_energy.real - 2) * 10**8)
    assert limit + 2 < gap < limit + 3
