"""A density series from the user's own simulator."""

import numpy as np
from numpy.typing import ArrayLike


def observed_runs(series: ArrayLike) -> np.ndarray:
    """The series as a row for each run, checked."""
    try:
        runs = np.atleast_2d(np.array(series, float))
    except (TypeError, ValueError):
        raise ValueError(
            "observed must hold numbers, in runs of equal length; trim the longer runs"
        ) from None
    if runs.ndim != 2 or runs.shape[1] < 4 or not runs.size:
        raise ValueError(f"observed has the shape {runs.shape}; give a row of at least 4 values for each run")
    if not (possible := np.isfinite(runs) & (runs >= 0)).all():
        raise ValueError(f"observed holds {runs[~possible][0]}; densities must be finite and not negative")
    return runs
