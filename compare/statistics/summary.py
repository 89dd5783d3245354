"""The statistics of each model at one point."""

from array import array
from collections import Counter
from collections.abc import Mapping

import numpy as np

from compare.statistics import differences
from compare.statistics.dynamics import extinction_generation, two_cycle_amplitude
from compare.statistics.regimes import regime

STATISTICS = (
    "replicates",
    "mean",
    "variance",
    "mean_diff",
    "variance_diff",
    "wasserstein",
    "wasserstein_floor",
    "mean_diff_low",
    "mean_diff_high",
    "variance_diff_low",
    "variance_diff_high",
    "p_value",
    "amplitude",
    "regime",
    "spatial_correlation",
    "extinct",
    "extinction_generation",
)
STATISTICS_VERSION = 2  # raised when a definition changes, so that a repeated command summarises its runs again
MOST_POOLED = 250_000  # densities of one model held for its distribution; bounds the memory of a point


class Sample:
    """The replicates of one model at one point, reduced as they arrive. A density of `least` counts as extinct."""

    def __init__(self, keep: int, least: float = 0) -> None:
        self._keep = keep
        self._least = least
        self.means = array("d")
        self.variances = array("d")
        self._amplitudes = array("d")
        self._correlations = array("d")
        self._extinctions = array("d")
        self._regimes: Counter[int] = Counter()
        self.pool: list[np.ndarray] = []

    def add(self, density: np.ndarray, correlogram: np.ndarray) -> None:
        """Take in one run, given its density in each generation and its spatial correlogram."""
        kept = density[-self._keep :]
        self.means.append(kept.mean())
        self.variances.append(kept.var())
        self._amplitudes.append(two_cycle_amplitude(kept))
        self._regimes[regime(kept)] += 1
        if not np.isnan(correlogram[0]):
            self._correlations.append(correlogram[0])
        generation = extinction_generation(density, self._least)
        if generation is not None:
            self._extinctions.append(generation)
        if len(self.pool) < max(2, MOST_POOLED // self._keep):
            self.pool.append(kept.copy())

    def own_statistics(self) -> dict[str, float]:
        """The statistics that need no reference. Any that cannot be measured is left out."""
        averaged = {
            "mean": self.means,
            "variance": self.variances,
            "amplitude": self._amplitudes,
            "spatial_correlation": self._correlations,
            "extinction_generation": self._extinctions,
        }
        found = {name: float(np.mean(values)) for name, values in averaged.items() if values}
        if self._regimes:
            [(commonest, _)] = self._regimes.most_common(1)
            found["regime"] = commonest
        return found | {"replicates": len(self.means), "extinct": len(self._extinctions)}


def summarise_point(samples: Mapping[str, Sample], reference: str) -> np.ndarray:
    """A row of `STATISTICS` for each model, with NaN for what cannot be measured."""
    base = samples[reference]
    pool_sizes = {len(sample.pool) for sample in samples.values()}
    floors = {size: differences.wasserstein_floor(base.pool, size) for size in pool_sizes}
    rows = []
    for sample in samples.values():
        row = sample.own_statistics() | {"wasserstein_floor": floors[len(sample.pool)]}
        if sample.means and base.means:
            row |= _against(sample, base)
        rows.append([row.get(name, np.nan) for name in STATISTICS])
    return np.array(rows)


def _against(sample: Sample, base: Sample) -> dict[str, float]:
    """The statistics that compare a sample with `base`, the reference's."""
    if sample is base:
        return {"mean_diff": 0, "variance_diff": 0, "wasserstein": 0}
    mean = differences.difference(sample.means, base.means)
    variance = differences.difference(sample.variances, base.variances)
    row = {
        "p_value": differences.joint_p_value(mean, variance),
        "wasserstein": differences.wasserstein(sample.pool, base.pool),
    }
    for name, found in (("mean_diff", mean), ("variance_diff", variance)):
        row |= {name: found.estimate, f"{name}_low": found.low, f"{name}_high": found.high}
    return row
