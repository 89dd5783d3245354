"""What good and bad years do to a population that is too rare to compete."""

import math

import numpy as np
from scipy import special

from ibm import World

_YEARS = np.linspace(-8, 8, 321)  # values of z; an even grid integrates a smooth bell-shaped curve almost exactly
_CHANCES = special.softmax(-(_YEARS**2) / 2)


def mean_log_growth(world: World, log_young: float) -> float:
    """E ln(σ + B·R) over the boosts B of the years, given ln R for the young R of one adult."""
    if not world.survival:
        return log_young - world.weather**2 / 2
    log_boosts = world.weather * _YEARS - world.weather**2 / 2
    return float(_CHANCES @ np.logaddexp(math.log(world.survival), log_young + log_boosts))
