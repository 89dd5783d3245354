"""One point: the statistics of each model, and their differences from the reference."""

from dataclasses import dataclass

from compare.findings.blocks import Block, Heading, Sentence, Table
from compare.findings.scope import is_comparison
from compare.findings.titles import shared_title
from compare.findings.wording import Estimate, number
from compare.results import Results


@dataclass(frozen=True)
class ModelStatistics:
    """What one model's density does in the long run."""

    model: str
    mean: float
    variance: float
    amplitude: float
    regime: str
    spatial_correlation: float

    def cells(self) -> list[str]:
        return [
            self.model,
            number(self.mean, 5),
            number(self.variance),
            number(self.amplitude),
            self.regime,
            number(self.spatial_correlation, 2),
        ]


@dataclass(frozen=True)
class Statistics:
    """The statistics of every model, over the last `keep` generations."""

    title: str
    keep: int
    models: tuple[ModelStatistics, ...]

    def blocks(self) -> list[Block]:
        headings = ["model", "mean", "variance", "amplitude", "regime", "spatial corr."]
        return [
            Heading(f"{self.title or 'Default parameters'}; the last {self.keep:,} generations"),
            Table.of(headings, [model.cells() for model in self.models]),
        ]


@dataclass(frozen=True)
class ModelDifference:
    """One model minus the reference. The floor is the Wasserstein distance that chance alone would give."""

    model: str
    mean: Estimate
    variance: Estimate
    wasserstein: float
    floor: float

    def cells(self) -> list[str]:
        return [self.model, str(self.mean), str(self.variance), number(self.wasserstein, 3), number(self.floor, 2)]


@dataclass(frozen=True)
class Differences:
    """How far every other model is from the reference."""

    reference: str
    models: tuple[ModelDifference, ...]

    def blocks(self) -> list[Block]:
        headings = [f"minus {self.reference}", "mean", "variance", "Wasserstein", "floor"]
        return [
            Table.of(headings, [model.cells() for model in self.models]),
            Sentence(
                "± is a 95% interval. Wasserstein is the distance between whole distributions of density, and the "
                "floor is what chance alone would give it."
            ),
        ]


def find_statistics(results: Results) -> list[Statistics]:
    """The statistics of a comparison."""
    if not is_comparison(results):
        return []
    models = tuple(
        ModelStatistics(row.model, row.mean, row.variance, row.amplitude, row.regime, row.spatial_correlation)
        for row in results.summary.itertuples()
    )
    return [Statistics(shared_title(results), results.study.keep, models)]


def find_differences(results: Results) -> list[Differences]:
    """The differences of a comparison, if it has a model beside the reference."""
    if not is_comparison(results):
        return []
    reference = results.study.reference
    models = []
    for row in results.summary.itertuples():
        if row.model != reference:
            mean = Estimate.from_row(row, "mean_diff")
            variance = Estimate.from_row(row, "variance_diff")
            models.append(ModelDifference(row.model, mean, variance, row.wasserstein, row.wasserstein_floor))
    return [Differences(reference, tuple(models))] if models else []
