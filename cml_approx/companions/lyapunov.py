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
    """The mean logarithmic growth of an infinitesimal disturbance, after a transient as long again."""
    generations = whole_number("generations", generations, 1, 10**8)
    parts, state = description.parts(), description.start(seed).astype(float)
    tangent = generator(seed, "tangent").standard_normal(state.size)
    _follow(parts, state, tangent, generations)
    return _follow(parts, state, tangent, generations)


@compiled
def _follow(parts: Parts, state: np.ndarray, tangent: np.ndarray, generations: int) -> float:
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
