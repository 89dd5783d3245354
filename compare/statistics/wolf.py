"""The largest Lyapunov exponent from one series, by the method of Wolf, Swift, Swinney and Vastano (1985)."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ibm.checks import whole_number
from ibm.jit import compiled

NEAREST, FARTHEST = 1e-5, 0.03  # shares of the series' range between which a neighbour is useful
EVOLUTION = 4  # steps for which a pair is followed before it is looked at again
SAME_PASSAGE = 10  # points closer than this in time are not independent neighbours
REPEAT = 1e-3  # share of the range within which a periodic series returns
FARTHER_RANK = 20  # the neighbour with which `_forecast_ratio` compares the nearest
NOISY_RATIO = 0.7  # a larger ratio is a sign of noise


def wolf_exponent(series: ArrayLike, *, dimension: int = 3) -> float:
    """Follow a nearby point in delay space, and replace it in the same direction when it strays.

    The method sees only divergence, so a steady or periodic series gives 0, never a negative value.
    A series whose points have too few close neighbours is refused. Noise also parts neighbours, so a
    positive value that noise may explain comes with a `RuntimeWarning`.

    Args:
        series: At least 100 successive values.
        dimension: How many successive values make one point of the delay space.

    Returns:
        The largest Lyapunov exponent, in natural logarithms a step. A positive one means chaos.

    Raises:
        ValueError: If the series is too short, is not finite, or has too few close neighbours.

    Example:
        >>> series = [0.3]
        >>> for _ in range(3000):
        ...     series.append(4 * series[-1] * (1 - series[-1]))
        >>> round(wolf_exponent(series, dimension=1), 1)  # the exact value is ln 2
        0.7
    """
    values = np.asarray(series, float)
    if values.ndim != 1 or values.size < 100 or not np.isfinite(values).all():
        raise ValueError("series is too short or not finite; give at least 100 finite values")
    spread = np.ptp(values)
    if spread <= 1e-9 * np.abs(values).max():
        return 0.0
    window = whole_number("dimension", dimension, 1, 20)
    points = np.lib.stride_tricks.sliding_window_view(values / spread, window).copy()
    exponent = _mean_divergence(points)
    if math.isnan(exponent):
        if _ends_periodic(values / spread):
            return 0.0
        raise ValueError(
            f"these {values.size:,} values have too few close neighbours in {window} dimensions for Wolf's method; "
            "give a longer series or a smaller dimension. A series that is mostly noise has no exponent to find"
        )
    if exponent > 1e-9 and _forecast_ratio(points) > NOISY_RATIO:
        warnings.warn(
            f"the exponent {exponent:.2g} is no evidence of chaos: the closest neighbours part about as far in one "
            f"step as more distant ones, as they do under noise, or when {window} dimensions are too few",
            RuntimeWarning,
            stacklevel=2,
        )
    return max(0.0, exponent)


def _ends_periodic(values: np.ndarray) -> bool:
    """Whether the second half of the series repeats what came a fixed time before."""
    half = len(values) // 2
    looking_back = values[-2 : -half - 2 : -1]  # one step before the last value, two steps, and so on
    periods = 1 + np.flatnonzero(np.abs(looking_back - values[-1]) < REPEAT)
    for period in periods:
        earlier = values[-half - period : -period]
        if np.abs(values[-half:] - earlier).max() < REPEAT:
            return True
    return False


def _forecast_ratio(points: np.ndarray) -> float:
    """How badly the nearest neighbour foretells a point's next value, as a share of how badly a farther one does.

    Under a deterministic rule the error shrinks with the distance. Under noise it does not, and the ratio is near 1.
    """
    starts = points[:-1]
    following = points[1:, -1]
    _, neighbours = KDTree(starts).query(starts, k=[1, 2, FARTHER_RANK + 1])
    first, second, farther = neighbours.T
    nearest = np.where(first == np.arange(len(starts)), second, first)  # not the point itself
    near = np.abs(following[nearest] - following).mean()
    far = np.abs(following[farther] - following).mean()
    return near / far if far else 0.0


@compiled
def _mean_divergence(points: np.ndarray) -> float:
    """The mean logarithm of the growth a step in the distance to a neighbour; NaN if there is seldom one."""
    end = len(points) - EVOLUTION
    other = -1  # the neighbour being followed; none yet
    total = 0.0
    steps = 0
    for now in range(0, end, EVOLUTION):
        still_useful = 0 <= other < end and NEAREST < _distance(points, now, other) < FARTHEST
        if not still_useful:
            other = _replacement(points, now, other)
        if other >= 0:
            later = max(_distance(points, now + EVOLUTION, other + EVOLUTION), 1e-12)
            total += math.log(later / _distance(points, now, other))
            other += EVOLUTION
            steps += EVOLUTION
    return total / steps if steps > end / 2 else math.nan


@compiled
def _replacement(points: np.ndarray, now: int, old: int) -> int:
    """The neighbour that is best both in nearness and in lying along the old direction; −1 if none."""
    best, lowest = -1, math.inf
    for other in range(len(points) - EVOLUTION):
        distance = _distance(points, now, other)
        if NEAREST < distance < FARTHEST and abs(other - now) > SAME_PASSAGE:
            cosine = 1.0
            if old >= 0 and _distance(points, now, old) > 0:
                along = ((points[other] - points[now]) * (points[old] - points[now])).sum()
                cosine = abs(along) / distance / _distance(points, now, old)
            cost = distance / FARTHEST + 10 * (1 - cosine)
            if cost < lowest:
                best, lowest = other, cost
    return best


@compiled
def _distance(points: np.ndarray, first: int, second: int) -> float:
    square = 0.0
    for axis in range(points.shape[1]):
        square += (points[first, axis] - points[second, axis]) ** 2
    return math.sqrt(square)
