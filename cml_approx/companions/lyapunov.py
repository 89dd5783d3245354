"""The largest Lyapunov exponent of a deterministic metapopulation, by a tangent vector."""

import math

import numpy as np

from ibm.checks import whole_number
from ibm.jit import compiled
from ibm.metapopulation.dynamics import Metapopulation, Parts, expected_next
from ibm.metapopulation.local_maps import slope
from ibm.metapopulation.topology import add_migration
from ibm.sampling.streams import generator


def lyapunov_exponent(description: Metapopulation, *, generations: int = 10_000, seed: int = 0) -> float:
    """Find the mean logarithmic growth of an infinitesimal disturbance to a metapopulation without noise.

    Args:
        description: A `LogisticPair`, `HassellLattice`, `LogisticPatches` or `RickerPatches`.
        generations: How many are averaged. As many again are run first, and left out.
        seed: It chooses the start and the first disturbance.

    Returns:
        The largest exponent, for one generation. It is positive for chaos.

    Example:
        >>> from cml_approx import LogisticPair
        >>> lyapunov_exponent(LogisticPair(r=2.5), generations=100) < 0
        True
    """
    generations = whole_number("generations", generations, 1, 10**8)
    parts = description.parts()
    state = description.start(seed).astype(float)
    tangent = generator(seed, "tangent").standard_normal(state.size)
    _follow(parts, state, tangent, generations)  # the transient
    return _follow(parts, state, tangent, generations)


@compiled
def _follow(parts: Parts, state: np.ndarray, tangent: np.ndarray, generations: int) -> float:
    """Move the state and its tangent vector on in place, and return the mean logarithm of the vector's growth."""
    young, following, moved = np.empty_like(state), np.empty_like(state), np.empty_like(state)
    total = 0.0
    for _ in range(generations):
        expected_next(parts, state, young, following)
        for patch in range(state.size):
            young[patch] = moved[patch] = slope(parts.local, patch, state[patch]) * tangent[patch]
        add_migration(parts.links, parts.share, young if parts.breed_first else tangent, moved)
        square = 0.0
        for patch in range(state.size):
            state[patch] = following[patch]
            moved[patch] *= state[patch] > 0  # a patch clipped at zero forgets its disturbance
            square += moved[patch] ** 2
        if square == 0:
            return -math.inf
        for patch in range(state.size):
            tangent[patch] = moved[patch] / math.sqrt(square)
        total += math.log(square) / 2
    return total / generations
