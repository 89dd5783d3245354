"""How far one model is from another.

Generations within a run are correlated, so the replicate is the independent unit throughout.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

LEVEL = 0.05


class Difference(NamedTuple):
    estimate: float
    low: float = math.nan
    high: float = math.nan
    p_value: float = math.nan


def difference(model: ArrayLike, reference: ArrayLike) -> Difference:
    """Model minus reference with Welch's 95% interval, from one number for each replicate."""
    samples = [np.asarray(model), np.asarray(reference)]
    estimate = float(samples[0].mean() - samples[1].mean())
    if min(map(len, samples)) < 2:
        return Difference(estimate)
    parts = [sample.var(ddof=1) / len(sample) for sample in samples]
    error = math.sqrt(sum(parts))
    rounding = 1e-12 * max(1, np.abs(samples[1]).max())
    if error < rounding:  # both are deterministic, or extinct
        return Difference(estimate, estimate, estimate, float(abs(estimate) < rounding))
    # `stats.ttest_ind` gives the same numbers, but takes longer than a short run does.
    freedom = error**4 / sum(part**2 / (len(sample) - 1) for part, sample in zip(parts, samples, strict=True))
    reach = special.stdtrit(freedom, 1 - LEVEL / 2) * error
    p_value = 2 * special.stdtr(freedom, -abs(estimate) / error)
    return Difference(estimate, estimate - reach, estimate + reach, p_value)


def joint_p_value(mean: Difference, variance: Difference) -> float:
    """One p-value for "the mean or the variance differs", by Bonferroni's correction."""
    return float(np.minimum(1, 2 * np.minimum(mean.p_value, variance.p_value)))


def wasserstein(model: Sequence[np.ndarray], reference: Sequence[np.ndarray]) -> float:
    """The distance between two distributions of density, each pooled over its runs."""
    return float(stats.wasserstein_distance(np.concatenate(model), np.concatenate(reference)))


def wasserstein_floor(runs: Sequence[np.ndarray]) -> float:
    """The distance of half of a model's runs from the other half: what chance alone gives."""
    half = len(runs) // 2
    return wasserstein(runs[:half], runs[half:]) if half else math.nan
