"""Whether a metapopulation cycles as one (Aparicio)."""

import numpy as np
from numpy.typing import ArrayLike

FLIP_WINDOW = 50


def synchrony(totals: ArrayLike, equilibrium: float) -> float:
    """P: the share of consecutive totals on opposite sides of the band `equilibrium` ± its square root."""
    gaps = np.asarray(totals, float) - equilibrium
    sides = np.sign(gaps) * (np.abs(gaps) > np.sqrt(equilibrium))
    return float(np.mean(sides[1:] * sides[:-1] < 0))


def phase_flips(series: ArrayLike) -> np.ndarray:
    """The generations at which a two-cycle has changed phase.

    The signed amplitude, averaged over 50 generations, must pass from half its usual size on one side
    to half on the other, so that hovering near zero counts for nothing.
    """
    values = np.asarray(series, float)
    signed = (values - values.mean()) * (-1) ** np.arange(values.size)
    amplitude = np.convolve(signed, np.ones(FLIP_WINDOW) / FLIP_WINDOW, "same")
    decided = np.flatnonzero(np.abs(amplitude) > np.median(np.abs(amplitude)) / 2)
    return decided[1:][np.diff(np.sign(amplitude[decided])) != 0]
