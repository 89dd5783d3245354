"""Noise that is not forgotten after one generation: the weather, and the way survivors happen to share sites.

Each is a sum of simple noises. One with the *memory* r has the correlation rᵏ between generations k apart.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from cml_approx.theory.outcome import FREQUENCIES
from ibm import World
from ibm.biology.maps import poisson_chances

_ORDERS = np.arange(1, 13)
_MOST_PATTERNS = 200


class LastingNoise(NamedTuple):
    """It drives a disturbance d by d′ = slope·d + noise."""

    variances: np.ndarray
    memories: np.ndarray

    def with_disturbance(self, slope: ArrayLike) -> np.ndarray:
        """The covariance of the disturbance with the noise that it is about to meet, for each `slope`."""
        return (self.memories / (1 - np.multiply.outer(slope, self.memories))) @ self.variances

    def added_by_memory(self, slope: ArrayLike) -> np.ndarray:
        """How much more variance a fresh noise would need, in order to give the disturbance the same variance."""
        return 2 * np.asarray(slope) * self.with_disturbance(slope)

    @property
    def power(self) -> np.ndarray:
        """Its spectrum, whose mean is its variance."""
        r = self.memories
        shapes = (1 - r**2) / (1 + r**2 - 2 * np.outer(np.cos(2 * np.pi * FREQUENCIES), r))
        return shapes @ self.variances


NO_NOISE = LastingNoise(np.zeros(0), np.zeros(0))


def noise_of_weather(world: World, young: float) -> LastingNoise:
    """That in the `young` of a site. Boosts k years apart have the covariance exp(w²ρᵏ) − 1, or Σ w²ʲ/j!·(ρʲ)ᵏ."""
    if not world.weather:
        return NO_NOISE
    variances = young**2 * world.weather ** (2.0 * _ORDERS) / special.factorial(_ORDERS)
    return LastingNoise(variances, float(world.weather_memory) ** _ORDERS)


def noise_of_sharing(world: World, x: float) -> LastingNoise:
    """The part of a site's mean brood that the density x does not explain, such as the luck of being alone.

    Any function of a Poisson count is a sum of patterns, the Charlier polynomials. When each occupant survives with
    the chance σ, pattern j has the memory σʲ. Pattern 0 is the mean, and pattern 1 follows the density.
    """
    broods = world.broods
    all_breed_alike = x > 2 * broods.size + 100
    if not world.survival or all_breed_alike:
        return NO_NOISE
    counts = np.arange(math.ceil(x + 12 * math.sqrt(x) + 40))
    # The patterns are the eigenvectors of arrivals and deaths. Finding them so loses no digits.
    last = min(counts.size - 1, _MOST_PATTERNS)
    orders, patterns = linalg.eigh_tridiagonal(counts + x, -np.sqrt(x * counts[1:]), select="i", select_range=(2, last))
    weighted = np.sqrt(poisson_chances(x, counts.size)) * broods.take(counts, mode="clip")
    return LastingNoise((weighted @ patterns) ** 2, world.survival**orders)
