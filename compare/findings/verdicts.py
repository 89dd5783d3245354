"""One point: how far off each model is, and whether that is more than chance."""

import math
from dataclasses import dataclass
from typing import Any

from compare.findings.blocks import Block, Sentence
from compare.findings.scope import holds_fronts, is_comparison
from compare.findings.wording import Estimate, plural
from compare.results import Results
from compare.statistics.differences import LEVEL
from compare.statistics.persistence import persistence_p_value
from compare.statistics.regimes import TOO_SHORT, regime_name


@dataclass(frozen=True)
class Unjudged:
    """There is nothing to compare, because the model or the reference has no finished run."""

    model: str
    without_runs: str

    def __str__(self) -> str:
        failed = "it" if self.without_runs == self.model else self.without_runs
        return f"{self.model} cannot be judged, since {failed} has no finished run."


@dataclass(frozen=True)
class PersistenceMismatch:
    """A model keeps a species in another share of its runs than the reference does."""

    model: str
    reference: str
    kept: int
    runs: int
    reference_kept: int
    reference_runs: int
    p_value: float

    @property
    def beyond_chance(self) -> bool:
        return self.p_value < LEVEL

    def __str__(self) -> str:
        counts = (
            f"{self.model} keeps it in {self.kept} of {self.runs} runs, "
            f"and {self.reference} in {self.reference_kept} of {self.reference_runs}"
        )
        if self.beyond_chance:
            return f"{counts}; that is more than chance (p = {self.p_value:.2g}), and the largest error there is."
        return f"{counts}, which chance could explain (p = {self.p_value:.2g})."


@dataclass(frozen=True)
class Contrast:
    """One statistic of a model, the same statistic of the reference, and the first minus the second."""

    name: str
    value: float
    reference_value: float
    difference: Estimate

    def __str__(self) -> str:
        """Such as "a mean 12% above"."""
        return f"a {self.name} {self._size()}"

    def _size(self) -> str:
        value, base = self.value, self.reference_value
        if math.isclose(value, base, rel_tol=1e-9, abs_tol=1e-15):
            return "equal to"
        side = "above" if value > base else "below"
        if base < 1e-15:  # there is no percentage of nothing
            return f"{abs(value - base):.3g} {side}"
        if value >= 2 * base:
            return f"{_two_digits(value / base)} times"
        return f"{_two_digits(100 * abs(value / base - 1))}% {side}"


@dataclass(frozen=True)
class MeanAndVariance:
    """A model's mean and variance beside the reference's. The p-value tests both at once, and is NaN for one run."""

    model: str
    reference: str
    mean: Contrast
    variance: Contrast
    p_value: float
    runs: int
    reference_runs: int

    @property
    def beyond_chance(self) -> list[Contrast]:
        """By Holm's rule: once the joint test has found a difference, each statistic is judged by its own interval."""
        if self.p_value < LEVEL:
            return [contrast for contrast in (self.mean, self.variance) if contrast.difference.excludes_zero]
        return []

    def __str__(self) -> str:
        both = f"{self.model} has {self.mean} and {self.variance} that of {self.reference}"
        if math.isnan(self.p_value):
            return f"{both}; with one replicate there is no interval, so this may be chance."
        p_value = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        differing = self.beyond_chance
        if not differing:
            return f"{both}; chance could explain that ({p_value} for the two together, {self._sample_sizes()})."
        if len(differing) == 2:
            return f"{both}; both differ by more than chance ({p_value})."
        other = self.variance if differing[0] is self.mean else self.mean
        return (
            f"{self.model} has {differing[0]} that of {self.reference}, which is more than chance ({p_value}); "
            f"its {other.name} is indistinguishable from that of {self.reference}."
        )

    def _sample_sizes(self) -> str:
        if self.runs == self.reference_runs:
            return f"{self.runs} replicates"
        return f"{self.runs} {plural('run', self.runs)} against {self.reference_runs}"


@dataclass(frozen=True)
class RegimeMismatch:
    """A model moves in another way than the reference: it cycles where that is steady, for example."""

    regime: str
    reference: str
    reference_regime: str

    def __str__(self) -> str:
        return f"It is {self.regime} where {self.reference} is {self.reference_regime}."


Reason = Unjudged | PersistenceMismatch | MeanAndVariance | RegimeMismatch


@dataclass(frozen=True)
class Verdict:
    """What there is to say of one model against the reference. Each reason is a sentence."""

    model: str
    reasons: tuple[Reason, ...]

    def __str__(self) -> str:
        return " ".join(str(reason) for reason in self.reasons)

    def blocks(self) -> list[Block]:
        return [Sentence(str(self))]


def verdicts(results: Results) -> dict[str, str]:
    """Say how far off each model is at one point, and whether that is more than chance.

    Args:
        results: Densities at one point, from `sweep` or `load`.

    Returns:
        A few sentences for each model but the reference, by the model's name. For a community they cover each
        species in turn.

    Raises:
        ValueError: If the results hold several points, or the fronts of an invasion.

    Example:
        >>> from compare import sweep
        >>> from ibm import World
        >>> results = sweep(World(n=12, s=2), models="ibm,cml", generations=40, replicates=2, seed=1)
        >>> verdicts(results)["cml"].startswith("cml has a ")
        True
    """
    if results.study.point_count > 1:
        raise ValueError("these results hold several points, and a verdict is about one; read their summary")
    if holds_fronts(results):
        raise ValueError("a verdict is about densities; the summary has the speeds of these fronts")
    sentences: dict[str, list[str]] = {}
    for species, one_species in results.each_species().items():
        opening = f"For {species}: " if species else ""
        for verdict in find_verdicts(one_species):
            sentences.setdefault(verdict.model, []).append(f"{opening}{verdict}")
    return {model: " ".join(parts) for model, parts in sentences.items()}


def find_verdicts(results: Results) -> list[Verdict]:
    """One for each model of a comparison but the reference."""
    if not is_comparison(results):
        return []
    rows = {row.model: row for row in results.summary.itertuples()}
    return [
        Verdict(model, tuple(_reasons(row, rows[row.reference])))
        for model, row in rows.items()
        if model != row.reference
    ]


def _reasons(row: Any, base: Any) -> list[Reason]:
    """Judge a model's row of the summary against `base`, the reference's row."""
    if not row.replicates:
        return [Unjudged(row.model, without_runs=row.model)]
    if not base.replicates:
        return [Unjudged(row.model, without_runs=base.model)]
    reasons: list[Reason] = []
    in_community = hasattr(row, "persistence")
    lost_equally_often = row.extinct * base.replicates == base.extinct * row.replicates
    if in_community and not lost_equally_often:
        mismatch = _persistence_mismatch(row, base)
        if mismatch.beyond_chance:  # beside this, a difference in the mean hardly matters
            return [mismatch]
        reasons.append(mismatch)
    reasons.append(_mean_and_variance(row, base))
    both_decided = regime_name(TOO_SHORT) not in (row.regime, base.regime)
    if both_decided and row.regime != base.regime:
        reasons.append(RegimeMismatch(row.regime, base.model, base.regime))
    return reasons


def _persistence_mismatch(row: Any, base: Any) -> PersistenceMismatch:
    return PersistenceMismatch(
        row.model,
        base.model,
        kept=row.replicates - row.extinct,
        runs=row.replicates,
        reference_kept=base.replicates - base.extinct,
        reference_runs=base.replicates,
        p_value=persistence_p_value(row.extinct, row.replicates, base.extinct, base.replicates),
    )


def _mean_and_variance(row: Any, base: Any) -> MeanAndVariance:
    mean = Contrast("mean", row.mean, base.mean, Estimate.from_row(row, "mean_diff"))
    variance = Contrast("variance", row.variance, base.variance, Estimate.from_row(row, "variance_diff"))
    return MeanAndVariance(row.model, base.model, mean, variance, row.p_value, row.replicates, base.replicates)


def _two_digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
