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
SPLITS = 8


class Difference(NamedTuple):
    estimate: float
    low: float = math.nan
    high: float = math.nan
    p_value: float = math.nan


def difference(model: ArrayLike, reference: ArrayLike) -> Difference:
    """Model minus reference with its 95% interval, from one number for each replicate.

    The interval is Welch's. A single run has no spread of its own, so it is given that of the other
    side's replicates: the question is then whether it could be one more of them.
    """
    samples = [np.asarray(model), np.asarray(reference)]
    estimate = float(samples[0].mean() - samples[1].mean())
    if len(larger := max(samples, key=len)) < 2:
        return Difference(estimate)
    parts = [(sample if len(sample) > 1 else larger).var(ddof=1) / len(sample) for sample in samples]
    error = math.sqrt(sum(parts))
    rounding = 1e-12 * max(1, np.abs(samples[1]).max())
    if error < rounding:  # both are deterministic, or extinct
        return Difference(estimate, estimate, estimate, float(abs(estimate) < rounding))
    freedom = len(larger) - 1.0
    if min(map(len, samples)) > 1:  # `stats.ttest_ind` gives the same, but takes longer than a short run does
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


def wasserstein_floor(runs: Sequence[np.ndarray], others: int | None = None) -> float:
    """The distance that chance alone puts between these runs and `others` more of the same model (as many).

    The runs are split in halves, in several ways. Distance by chance goes as √(1/a + 1/b) for samples
    of a and b runs, which carries the halves' distance over to the sizes that are compared.
    """
    count, half = len(runs), len(runs) // 2
    if not half:
        return math.nan
    pooled, rng = np.array(runs), np.random.default_rng(0)
    splits = (pooled[rng.permutation(count)[: 2 * half]].reshape(2, -1) for _ in range(SPLITS))
    between_halves = np.mean([np.abs(np.diff(np.sort(split), axis=0)).mean() for split in splits])
    return float(between_halves * math.sqrt((1 / count + 1 / (others or count)) / (2 / half)))
