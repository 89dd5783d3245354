"""Poisson and binomial probabilities over the outcomes that matter, ready for alias tables."""

import math

import numpy as np

from ibm.sampling.alias import Law


def poisson_law(mean: float) -> Law:
    if mean == 0:
        return certain_law(0)
    outcomes = _likely_outcomes(mean, mean, math.inf)
    return _from_ratios(outcomes, mean / outcomes[1:])


def binomial_law(trials: int, chance: float) -> Law:
    if chance <= 0 or chance >= 1:
        return certain_law(trials if chance >= 1 else 0)
    outcomes = _likely_outcomes(trials * chance, trials * chance * (1 - chance), trials)
    return _from_ratios(outcomes, (trials - outcomes[:-1]) / outcomes[1:] * (chance / (1 - chance)))


def certain_law(outcome: int) -> Law:
    return outcome, np.ones(1)


def _likely_outcomes(mean: float, variance: float, most: float) -> np.ndarray:
    # By Bernstein's inequality, less than 10⁻¹⁷ lies further from the mean.
    reach = 9 * math.sqrt(variance) + 28
    return np.arange(max(0, math.floor(mean - reach)), int(min(most, mean + reach)) + 1)


def _from_ratios(outcomes: np.ndarray, ratios: np.ndarray) -> Law:
    """Chain the ratios of successive probabilities, in logarithms so that nothing underflows."""
    logs = np.concatenate(([0.0], np.log(ratios).cumsum()))
    weights = np.exp(logs - logs.max())
    return int(outcomes[0]), weights / weights.sum()
