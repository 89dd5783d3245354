"""Approximations with no space: one density for the whole world."""

import math
from typing import ClassVar

import numpy as np

from cml_approx.moments import WORK_ROWS, brood_moments, moments_at
from ibm import World
from ibm.jit import compiled
from ibm.sampling.streams import generator


class NormalApproximation:
    """x′ = (Φ(x) + √v(x)·ε/n)⁺: Eq. 3 of Brännström and Sumpter (2005), clipped at zero."""

    _noisy: ClassVar[bool] = True

    def __init__(self, world: World, seed: int) -> None:
        self.density = int(world.start(seed, patch=world.n)[0, 0]) / world.n**2
        self._broods = brood_moments(world)
        self._noise = self._noisy / world.n
        self._rng = generator(seed, "normal")

    def advance(self, generations: int) -> np.ndarray:
        densities = np.empty(generations)
        kicks = self._noise * self._rng.standard_normal(generations)
        self.density = _iterate(self.density, self._broods, kicks, densities)
        return densities

    @property
    def field(self) -> np.ndarray:
        return np.full((1, 1), self.density)


class MeanField(NormalApproximation):
    """x′ = Φ(x). For scramble competition this is the Ricker map."""

    _noisy = False


@compiled
def _iterate(start: float, broods: np.ndarray, kicks: np.ndarray, densities: np.ndarray) -> float:
    x, work = np.full(1, start), np.empty((WORK_ROWS, 1))
    for generation in range(densities.size):
        mean, variance = moments_at(x, broods, work)
        x[0] = densities[generation] = max(0.0, mean[0] + math.sqrt(variance[0]) * kicks[generation])
    return x[0]
