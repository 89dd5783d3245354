"""Φ and v: the mean and the noise of reproduction in a well-mixed population.

With U ~ Poisson(x) occupants a site, Φ(x) = E φ(U) and v(x) = Var φ(U) − x·Φ′(x)². The last term
removes the variance that comes from the Poisson total, since a population knows its own size.
For scramble competition these are Eqs. 4 and 5 of Brännström and Sumpter (2005).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ibm import World
from ibm.jit import compiled, inlined


def mean_map(world: World, density: ArrayLike) -> np.ndarray:
    """Φ(x), the expected density one generation after density x."""
    return _evaluate(world, density)[0]


def noise_variance(world: World, density: ArrayLike) -> np.ndarray:
    """v(x). On A well-mixed sites the next density has variance v(x)/A."""
    return _evaluate(world, density)[1]


def _evaluate(world: World, density: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    x = np.array(density, float)
    allowed = np.isfinite(x) & (x >= 0)
    if not allowed.all():
        raise ValueError(f"density = {x[~allowed][0]} is not possible; give finite values of 0 or more")
    means, variances = np.empty(x.size), np.empty(x.size)
    _fill_moments(x.ravel(), brood_moments(world), means, variances)
    return means.reshape(x.shape)[()], variances.reshape(x.shape)[()]


def brood_moments(world: World) -> np.ndarray:
    """E φ(k) and E φ(k)², a row for each entry k of the rule's table."""
    means = world.broods
    return np.column_stack([means, means**2 + (means if world.offspring == "poisson" else 0)])


@compiled
def _fill_moments(x: np.ndarray, broods: np.ndarray, means: np.ndarray, variances: np.ndarray) -> None:
    for index in range(x.size):
        means[index], variances[index] = moments_at(x[index], broods)


@inlined
def moments_at(x: float, broods: np.ndarray) -> tuple[float, float]:
    """Φ(x) and v(x), with no truncation: the table's last entry takes all remaining probability."""
    last = len(broods) - 1
    chance = math.exp(-x)  # of k occupants, from k = 0
    mean = square = occupied = 0.0
    slope = chance * broods[1, 0]
    for k in range(1, last):
        chance *= x / k
        occupied += chance
        mean += chance * broods[k, 0]
        square += chance * broods[k, 1]
        slope += chance * (broods[k + 1, 0] - broods[k, 0])
    if broods[last, 0] > 0:
        crowded = max(0.0, -math.expm1(-x) - occupied)
        mean += crowded * broods[last, 0]
        square += crowded * broods[last, 1]
    return mean, max(0.0, square - mean * mean - x * slope * slope)
