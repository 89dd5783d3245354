"""Every test of one model against the reference, and how they share the 5% of false alarms."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compare.statistics.differences import LEVEL, Difference, difference, variance_difference
from compare.statistics.distributions import permutation_p_value, smallest_p_value

# Four runs against four can give no p-value under 1/35, so a smaller share could never find a difference there.
DISTRIBUTION_SHARE = 0.6


class Replicates(NamedTuple):
    """What is tested of one model: a number for each run that has it, and the kept densities of the runs."""

    means: Sequence[float]
    variances: Sequence[float]
    periods: Sequence[float]
    runs: Sequence[np.ndarray]


class Judgement(NamedTuple):
    """The outcome of each test, and one p-value for them all. What could not be tested is NaN."""

    mean: Difference
    variance: Difference
    period: Difference
    distribution_p_value: float
    p_value: float


def judge(model: Replicates, reference: Replicates, *, paired: bool = False) -> Judgement:
    """Test the mean, the variance, the period and the whole distribution.

    If they are `paired`, the two sides list runs that met the same weather, in the same order.
    """
    mean = difference(model.means, reference.means, paired=paired)
    variance = variance_difference(model.variances, reference.variances, paired=paired)
    period = Difference(math.nan)
    if model.periods and reference.periods:
        period = difference(model.periods, reference.periods, paired=paired)
    p_values = [mean.p_value, variance.p_value]
    if period.low < period.high:  # whole periods have no spread to test against, and the regime tells them apart
        p_values.append(period.p_value)
    distribution = math.nan
    if smallest_p_value(len(model.runs), len(reference.runs), paired=paired) < DISTRIBUTION_SHARE * LEVEL:
        distribution = permutation_p_value(model.runs, reference.runs, paired=paired)
    return Judgement(mean, variance, period, distribution, _joint_p_value(p_values, distribution))


def _joint_p_value(p_values: list[float], distribution: float) -> float:
    """Bonferroni's correction: each p-value is divided by its test's share, and the shares add up to 1."""
    corrected = float(np.min(p_values)) * len(p_values)
    if not math.isnan(distribution):
        corrected = min(corrected / (1 - DISTRIBUTION_SHARE), distribution / DISTRIBUTION_SHARE)
    return float(np.minimum(1, corrected))
