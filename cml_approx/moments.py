"""Φ and v: the mean and the noise of reproduction in a well-mixed population.

With U ~ Poisson(x) occupants a site, Φ(x) = E φ(U) and v(x) = Var φ(U) − x·Φ′(x)². The last term
removes the variance that comes from the Poisson total, since a population knows its own size.
For scramble competition these are Eqs. 4 and 5 of Brännström and Sumpter (2005).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ibm import World
from ibm.jit import compiled
from ibm.jit.exponential import exp_negative

WORK_ROWS = 5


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
    means, variances = moments_at(x.ravel(), brood_moments(world), np.empty((WORK_ROWS, x.size)))
    return means.reshape(x.shape)[()], variances.reshape(x.shape)[()]


def brood_moments(world: World) -> np.ndarray:
    """E φ(k) and E φ(k)², a row for each entry k of the rule's table."""
    means = world.broods
    return np.column_stack([means, means**2 + (means if world.offspring == "poisson" else 0)])


@compiled
def moments_at(x: np.ndarray, broods: np.ndarray, work: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Φ and v at each density, as rows of `work`.

    Nothing is truncated: the table's last entry takes all the remaining probability. The loops
    run over densities innermost, so that they compile to SIMD.
    """
    chance, occupied, slope, mean, square = work[0], work[1], work[2], work[3], work[4]
    last, lone_brood = len(broods) - 1, broods[1, 0]
    for i in range(x.size):
        chance[i] = exp_negative(x[i])  # of k occupants, from k = 0
        slope[i] = chance[i] * lone_brood
    occupied[: x.size] = mean[: x.size] = square[: x.size] = 0
    for k in range(1, last):
        brood, brood_square, rise, inverse = broods[k, 0], broods[k, 1], broods[k + 1, 0] - broods[k, 0], 1 / k
        for i in range(x.size):
            chance[i] *= x[i] * inverse
            occupied[i] += chance[i]
            slope[i] += chance[i] * rise
        for i in range(x.size):
            mean[i] += chance[i] * brood
            square[i] += chance[i] * brood_square
    for i in range(x.size if broods[last, 0] > 0 else 0):
        crowded = max(0.0, -math.expm1(-x[i]) - occupied[i])
        mean[i] += crowded * broods[last, 0]
        square[i] += crowded * broods[last, 1]
    for i in range(x.size):
        square[i] = max(0.0, square[i] - mean[i] * mean[i] - x[i] * slope[i] * slope[i])
    return mean[: x.size], square[: x.size]
