"""Transient periodicity: stretches in which a chaotic series nearly repeats (Kendall)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ibm.checks import real_number, whole_number


def periodic_episodes(series: ArrayLike, *, period: int, tolerance: float = 0.15) -> pd.DataFrame:
    """Find each stretch of at least one period in which the state nearly returns after `period` steps.

    Args:
        series: A value, or a row of coordinates, for each step.
        period: The number of steps after which the state should return.
        tolerance: How near it must come, as a share of the range of the first coordinate.

    Returns:
        A row for each episode, with its `start`, its length in `steps`, and its whole `orbits`.

    Raises:
        ValueError: If the series is too short or not finite, or `period` or `tolerance` is out of range.

    Example:
        >>> periodic_episodes([9, 5, 1, 2, 1, 2, 1, 2, 7], period=2, tolerance=0.05)
           start  steps  orbits
        0      2      4       2
    """
    states = np.asarray(series, float)
    if states.ndim not in (1, 2) or len(states) < 2 or not np.isfinite(states).all():
        raise ValueError("series must hold a finite value, or a row of them, for each of at least two steps")
    states = states.reshape(len(states), -1)
    period = whole_number("period", period, 1, len(states) - 1)
    reach = real_number("tolerance", tolerance, 0, 1) * np.ptp(states[:, 0])
    returns = np.linalg.norm(states[period:] - states[:-period], axis=1) < reach
    changes = np.flatnonzero(np.diff(returns, prepend=False, append=False))  # episodes start and end in turn
    starts, ends = changes[::2], changes[1::2]
    steps = ends - starts
    episodes = pd.DataFrame({"start": starts, "steps": steps, "orbits": steps // period})
    return episodes[episodes["orbits"] > 0].reset_index(drop=True)


def tail_survival(orbits: ArrayLike, *, beyond: int) -> float:
    """The chance of lasting one orbit more, among episodes of at least `beyond` orbits."""
    extra = np.asarray(orbits) - beyond
    extra = extra[extra >= 0]
    return float(extra.sum() / (extra.sum() + extra.size))
