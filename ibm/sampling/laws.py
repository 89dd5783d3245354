"""Poisson and binomial probabilities over the outcomes that matter, ready for alias tables."""

import math

import numpy as np

from ibm.sampling.alias import Law


def poisson_law(mean: float) -> Law:
    if mean == 0:
        return certain_law(0)
    outcomes = _likely_outcomes(mean, variance=mean, most=math.inf)
    return _from_ratios(outcomes, mean / outcomes[1:])


def binomial_law(trials: int, chance: float) -> Law:
    if chance <= 0:
        return certain_law(0)
    if chance >= 1:
        return certain_law(trials)
    mean = trials * chance
    outcomes = _likely_outcomes(mean, variance=mean * (1 - chance), most=trials)
    odds = chance / (1 - chance)
    return _from_ratios(outcomes, (trials - outcomes[:-1]) / outcomes[1:] * odds)


def rounded_law(mean: float) -> Law:
    """The whole number below `mean`, or one more with a chance that is the fraction."""
    fraction = mean % 1
    return math.floor(mean), np.array([1 - fraction, fraction])


def certain_law(outcome: int) -> Law:
    return outcome, np.ones(1)


def _likely_outcomes(mean: float, variance: float, most: float) -> np.ndarray:
    # By Bernstein's inequality, less than 10⁻¹⁷ lies further from the mean.
    reach = 9 * math.sqrt(variance) + 28
    lowest = max(0, math.floor(mean - reach))
    highest = int(min(most, mean + reach))
    return np.arange(lowest, highest + 1)


def _from_ratios(outcomes: np.ndarray, ratios: np.ndarray) -> Law:
    """Chain the ratios of successive probabilities, in logarithms so that nothing underflows."""
    logs = np.concatenate(([0.0], np.log(ratios).cumsum()))
    weights = np.exp(logs - logs.max())
    return int(outcomes[0]), weights / weights.sum()
