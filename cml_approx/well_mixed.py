"""Approximations with no space: one density for the whole world, or one for each species."""

import math
from typing import Any, ClassVar

import numpy as np

from cml_approx.moments import Moments, factorise, find_moments, plan_moments
from ibm.arena import Arena
from ibm.jit import uncounted
from ibm.sampling.streams import generator


class NormalApproximation:
    """x′ = (Φ(x) + √v(x)·ε/n)⁺: Eq. 3 of Brännström and Sumpter (2005), clipped at zero."""

    _noisy: ClassVar[bool] = True

    def __init__(self, world: Arena, seed: int) -> None:
        self.check(world)
        self._world, self._moments = world, plan_moments(world, 1)
        self.density: Any = world.outward(world.starting_counts(seed, world.n).ravel() / world.sites)
        self._noise = self._noisy / math.sqrt(world.sites)
        self._rng = generator(seed, "normal")

    @staticmethod
    def check(world: Arena) -> None:
        world.refuse_landscape("a model with no space, such as normal or mean-field,", "use ibm or a lattice")

    def advance(self, generations: int) -> np.ndarray:
        state = np.array(self.density, float).reshape(-1, 1)
        densities = self._noise * self._rng.standard_normal((generations, len(state)))
        _iterate(state, self._moments, densities)
        self.density = self._world.outward(state.ravel())
        return self._world.outward(densities, 1)

    @property
    def field(self) -> np.ndarray:
        return np.array(self.density)[..., None, None]


class MeanField(NormalApproximation):
    """x′ = Φ(x). For scramble competition this is the Ricker map."""

    _noisy = False


@uncounted
def _iterate(state: np.ndarray, moments: Moments, densities: np.ndarray) -> None:
    """`densities` comes holding the random kicks."""
    for generation in range(len(densities)):
        find_moments(state, 0, 1, state[0, :0], moments)
        factorise(moments, 1)
        for i in range(len(state) - 1, -1, -1):  # backwards, since each needs the kicks of those before it
            x = moments.means[i, 0]
            for k in range(i + 1):
                x += moments.covariances[i, k, 0] * densities[generation, k]
            state[i, 0] = densities[generation, i] = max(0.0, x)
