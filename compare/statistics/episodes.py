"""Transient periodicity: stretches in which a chaotic series nearly repeats (Kendall)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ibm.checks import real_number, whole_number


def periodic_episodes(series: ArrayLike, *, period: int, tolerance: float = 0.15) -> pd.DataFrame:
    """Each run of at least one period in which the state returns to within `tolerance` after `period` steps.

    `series` has a value, or a row of coordinates, for each step. The tolerance is a share of the range
    of the first coordinate. The result has each episode's `start`, `steps` and whole `orbits`.
    """
    states = np.asarray(series, float)
    if states.ndim not in (1, 2) or len(states) < 2 or not np.isfinite(states).all():
        raise ValueError("series must hold a finite value, or a row of them, for each of at least two steps")
    states = states.reshape(len(states), -1)
    period = whole_number("period", period, 1, len(states) - 1)
    reach = real_number("tolerance", tolerance, 0, 1) * np.ptp(states[:, 0])
    returns = np.linalg.norm(states[period:] - states[:-period], axis=1) < reach
    starts, ends = np.flatnonzero(np.diff(returns, prepend=False, append=False)).reshape(-1, 2).T
    episodes = pd.DataFrame({"start": starts, "steps": ends - starts, "orbits": (ends - starts) // period})
    return episodes[episodes["orbits"] > 0].reset_index(drop=True)


def tail_survival(orbits: ArrayLike, *, beyond: int) -> float:
    """The chance of lasting one orbit more, among episodes of at least `beyond` orbits."""
    extra = np.asarray(orbits) - beyond
    extra = extra[extra >= 0]
    return float(extra.sum() / (extra.sum() + extra.size))
