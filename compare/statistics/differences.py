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
    """A difference, the ends of its 95% interval, and its p-value. All but the first are NaN for single runs."""

    estimate: float
    low: float = math.nan
    high: float = math.nan
    p_value: float = math.nan


def difference(model: ArrayLike, reference: ArrayLike) -> Difference:
    """Model minus reference with its 95% interval, from one number for each replicate.

    The interval is Welch's. A single run has no spread of its own, so it is given that of the other
    side's replicates: the question is then whether it could be one more of them.
    """
    ours, theirs = np.asarray(model), np.asarray(reference)
    estimate = float(ours.mean() - theirs.mean())
    larger = max(ours, theirs, key=len)
    if len(larger) < 2:
        return Difference(estimate)
    our_part = _variance_of_mean(ours, larger)
    their_part = _variance_of_mean(theirs, larger)
    error = math.sqrt(our_part + their_part)
    rounding = 1e-12 * max(1, np.abs(theirs).max())
    if error < rounding:  # both are deterministic, or extinct
        same = abs(estimate) < rounding
        return Difference(estimate, estimate, estimate, p_value=1.0 if same else 0.0)
    if len(ours) > 1 and len(theirs) > 1:  # `stats.ttest_ind` gives the same, but takes longer than a short run does
        freedom = error**4 / (our_part**2 / (len(ours) - 1) + their_part**2 / (len(theirs) - 1))
    else:
        freedom = len(larger) - 1.0
    reach = special.stdtrit(freedom, 1 - LEVEL / 2) * error
    p_value = 2 * special.stdtr(freedom, -abs(estimate) / error)
    return Difference(estimate, estimate - reach, estimate + reach, p_value)


def _variance_of_mean(sample: np.ndarray, larger: np.ndarray) -> float:
    """The squared standard error of a sample's mean. A single run borrows the spread of the `larger` sample."""
    spread_from = sample if len(sample) > 1 else larger
    return spread_from.var(ddof=1) / len(sample)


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
    count = len(runs)
    half = count // 2
    if half == 0:
        return math.nan
    pooled = np.array(runs)
    rng = np.random.default_rng(0)
    distances = []
    for _ in range(SPLITS):
        shuffled = pooled[rng.permutation(count)[: 2 * half]]
        first, second = np.sort(shuffled.reshape(2, -1))
        distances.append(np.abs(second - first).mean())  # the Wasserstein distance of two samples of one size
    compared = 1 / count + 1 / (others or count)
    halves = 2 / half
    return float(np.mean(distances) * math.sqrt(compared / halves))
