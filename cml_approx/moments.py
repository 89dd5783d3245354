"""Φ and v: the mean and the noise of reproduction in a well-mixed population.

With U ~ Poisson(x) occupants a site, Φ(x) = E φ(U) and v(x) = Var φ(U) − x·Φ′(x)². The last term
removes the variance that comes from the Poisson total, since a population knows its own size.
For scramble competition these are Eqs. 4 and 5 of Brännström and Sumpter (2005).

With several species, a brood is a product of factors and the occupants are independent, so each mean is a
product of means. v becomes the matrix V = Cov(broods) − J·diag(x)·Jᵀ, where J holds the slopes of Φ.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ibm.arena import Arena
from ibm.jit import inlined, uncounted
from ibm.jit.alignment import aligned_zeros
from ibm.jit.exponential import exp_negative


class Moments(NamedTuple):
    """What to average, and room for the results. Densities lie along the last axis, so that loops compile to SIMD."""

    tables: np.ndarray  # by counted species and its occupants: each factor, its rise, and each product of two
    lasts: np.ndarray  # the last row of each of those tables, which holds for all fuller sites
    poisson: np.ndarray  # 1 for a species whose Poisson variance is not in its table already
    averages: np.ndarray  # by counted species and column
    slopes: np.ndarray  # J
    means: np.ndarray  # Φ
    covariances: np.ndarray  # V, on and below the diagonal
    work: np.ndarray


def mean_map(world: Arena, density: ArrayLike) -> np.ndarray:
    """Φ(x), the expected density one generation after density x. A community's species lie along the last axis."""
    found, shape = _evaluate(world, density)
    return found.means.T.reshape(shape)[()]


def noise_variance(world: Arena, density: ArrayLike) -> np.ndarray:
    """v(x). On A well-mixed sites the next density has variance v(x)/A. For a community it is the matrix V."""
    found, shape = _evaluate(world, density)
    lower = found.covariances.transpose(2, 0, 1)
    return (lower + np.tril(lower, -1).transpose(0, 2, 1)).reshape(shape + shape[-1:] * bool(world.series))[()]


def _evaluate(world: Arena, density: ArrayLike) -> tuple[Moments, tuple[int, ...]]:
    x, count = np.array(density, float), len(world.members)
    allowed = np.isfinite(x) & (x >= 0)
    if not allowed.all():
        raise ValueError(f"density = {x[~allowed][0]} is not possible; give finite values of 0 or more")
    if world.series and x.shape[-1:] != (count,):
        raise ValueError(f"density has the shape {x.shape}; give one for each of {', '.join(world.series)}")
    moments = plan_moments(world, x.size // count)
    find_moments(x.reshape(-1, count).T.copy(), 0, x.size // count, np.zeros(0), moments)
    return moments, x.shape


def plan_moments(world: Arena, size: int) -> Moments:
    """For up to `size` densities at a time."""
    members, count = world.members, len(world.members)
    lasts = np.array([max(2, *(len(member.factors.get(j, ())) for member in members)) - 1 for j in range(count)])
    rows = range(lasts.max() + 2)
    factors = np.array([[m.factors.get(j, np.ones(1)).take(rows, mode="clip") for m in members] for j in range(count)])
    factors, rises = factors[..., :-1], np.diff(factors)
    poisson, (first, second) = np.array([float(member.poisson) for member in members]), np.tril_indices(count)
    products = factors[:, first] * factors[:, second]
    if count == 1:  # E Y² can then hold the Poisson variance itself
        products, poisson = products + poisson * factors, np.zeros(1)
    tables = np.concatenate([factors, rises, products], axis=1).transpose(0, 2, 1).copy()
    shapes = (count, tables.shape[2]), (count, count), (count,), (count, count), (2,)
    return Moments(tables, lasts, poisson, *(aligned_zeros((*shape, size)) for shape in shapes))


@uncounted
def find_moments(densities: np.ndarray, first: int, size: int, quality: np.ndarray, found: Moments) -> None:
    """Φ and V at so many columns of `densities`, which has a row for each species.

    Unless `quality` is empty, a site yields its broods only with that chance, which scales every moment.
    """
    count, averages, means, slopes = len(densities), found.averages, found.means, found.slopes
    for j in range(count):
        _poisson_means(
            densities[j, first : first + size], found.tables[j, : found.lasts[j] + 1], averages[j], found.work
        )
    for column in range(averages.shape[1] if quality.size else 0):
        average, chance = averages[0, column], quality[first:]  # each product has one factor from here
        for p in range(size):
            average[p] *= chance[p]
    pair = 2 * count
    for i in range(count):
        _product(means[i, :size], averages, i, -1, 0)
        for j in range(count):
            _product(slopes[i, j, :size], averages, i, j, count + i)
        for k in range(i + 1):
            covariance = found.covariances[i, k, :size]
            _product(covariance, averages, pair, -1, 0)
            own, own_mean, other_mean = found.poisson[i] * (i == k), means[i], means[k]
            for p in range(size):
                covariance[p] = covariance[p] + own * own_mean[p] - own_mean[p] * other_mean[p]
            for j in range(count):
                x, own_slope, other_slope = densities[j, first:], slopes[i, j], slopes[k, j]
                for p in range(size):
                    covariance[p] -= x[p] * own_slope[p] * other_slope[p]
            pair += 1
        variance = found.covariances[i, i]
        for p in range(size):
            variance[p] = max(0.0, variance[p])


@inlined
def _poisson_means(x: np.ndarray, table: np.ndarray, averages: np.ndarray, work: np.ndarray) -> None:
    """The mean of each column of `table`. Nothing is truncated: its last row takes all the remaining probability."""
    chance, occupied, last, any_last = work[0], work[1], len(table) - 1, False
    for p in range(x.size):
        chance[p], occupied[p] = exp_negative(x[p]), 0.0  # of k occupants, from k = 0
    for column in range(table.shape[1]):
        average, value = averages[column], table[0, column]
        any_last |= table[last, column] != 0
        for p in range(x.size):
            average[p] = chance[p] * value
    for k in range(1, last + any_last):
        if k < last:
            for p in range(x.size):
                chance[p] *= x[p] * (1 / k)
                occupied[p] += chance[p]
        else:
            for p in range(x.size):
                chance[p] = max(0.0, -math.expm1(-x[p]) - occupied[p])
        for column in range(table.shape[1]):
            average, value = averages[column], table[k, column]
            for p in range(x.size if value else 0):
                average[p] += chance[p] * value


@inlined
def _product(target: np.ndarray, averages: np.ndarray, column: int, swapped: int, other_column: int) -> None:
    """Multiply one column over the counted species, but take `other_column` for the species `swapped`."""
    for j in range(len(averages)):
        factor = averages[j, other_column if j == swapped else column]
        for p in range(target.size):
            target[p] = target[p] * factor[p] if j else factor[p]


@uncounted
def factorise(found: Moments, size: int) -> None:
    """Replace V by its Cholesky factor, which turns independent normal numbers into noise of that covariance."""
    lower = found.covariances
    for i in range(len(lower)):
        left = lower[i, i]  # the variance that the species before it do not explain
        for k in range(i):
            for p in range(size):
                shared = lower[i, k, p]
                for j in range(k):
                    shared -= lower[i, j, p] * lower[k, j, p]
                # V can be singular, and rounding must not then give more noise than there is.
                most = math.sqrt(left[p])
                lower[i, k, p] = min(most, max(-most, shared / lower[k, k, p])) if lower[k, k, p] > 0 else 0.0
                left[p] = max(0.0, left[p] - lower[i, k, p] ** 2)
        for p in range(size):
            left[p] = math.sqrt(left[p])
