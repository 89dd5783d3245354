"""What good and bad years do to a population that is rare, or close to a steady state."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from cml_approx.theory.outcome import steady_spectrum
from ibm import World

_YEARS = np.linspace(-8, 8, 321)  # values of z; an even grid integrates a smooth bell-shaped curve almost exactly
_CHANCES = special.softmax(-(_YEARS**2) / 2)
_ORDERS = np.arange(1, 13)


def mean_log_growth(world: World, log_young: float) -> float:
    """E ln(σ + B·R) over the boosts B of the years, given ln R for the young R of one adult."""
    if not world.survival:
        return log_young - world.weather**2 / 2
    log_boosts = world.weather * _YEARS - world.weather**2 / 2
    return float(_CHANCES @ np.logaddexp(math.log(world.survival), log_young + log_boosts))


class Response(NamedTuple):
    """That of a disturbance d with d′ = slope·d + (B − 1), where B is the year's boost."""

    variance: float
    with_boost: float  # its covariance with the boost that it is about to meet
    power: np.ndarray  # its spectrum


def response_to_weather(world: World, slope: float) -> Response:
    """Boosts k years apart have the covariance exp(w²ρᵏ) − 1.

    As a series that is Σ w²ʲ/j!·(ρʲ)ᵏ, so the weather acts as a sum of simple noises, each with the memory ρʲ.
    """
    strengths = world.weather ** (2 * _ORDERS) / special.factorial(_ORDERS)
    memories = float(world.weather_memory if world.weather else 0) ** _ORDERS
    variances = strengths * (1 + slope * memories) / (1 - slope * memories) / (1 - slope**2)
    with_boost = strengths * memories / (1 - slope * memories)
    of_weather = sum(steady_spectrum(*each).power for each in zip(strengths, memories, strict=True))
    passed_on = steady_spectrum(1 / (1 - slope**2), slope).power
    return Response(float(variances.sum()), float(with_boost.sum()), of_weather * passed_on)
