"""Whether a metapopulation cycles as one (Aparicio)."""

import numpy as np
from numpy.typing import ArrayLike

FLIP_WINDOW = 50


def synchrony(totals: ArrayLike, equilibrium: float) -> float:
    """Measure how far the patches of a metapopulation cycle as one.

    Args:
        totals: The number of individuals in all the patches together, in each generation.
        equilibrium: The total about which they swing.

    Returns:
        P: the share of consecutive totals on opposite sides of the band `equilibrium` ± its square root.

    Example:
        >>> synchrony([80, 120, 80, 120, 101], equilibrium=100)
        0.75
    """
    gaps = np.asarray(totals, float) - equilibrium
    outside_band = np.abs(gaps) > np.sqrt(equilibrium)
    sides = np.where(outside_band, np.sign(gaps), 0)
    crossed = sides[1:] * sides[:-1] < 0
    return float(np.mean(crossed))


def phase_flips(series: ArrayLike) -> np.ndarray:
    """The generations at which a two-cycle has changed phase.

    The signed swing, averaged over 50 generations, must pass from half its usual size on one side
    to half on the other, so that hovering near zero counts for nothing.
    """
    values = np.asarray(series, float)
    signed = (values - values.mean()) * (-1) ** np.arange(values.size)
    swing = np.convolve(signed, np.ones(FLIP_WINDOW) / FLIP_WINDOW, "same")
    decided = np.flatnonzero(np.abs(swing) > np.median(np.abs(swing)) / 2)
    changed_side = np.diff(np.sign(swing[decided])) != 0
    return decided[1:][changed_side]
