"""One point: which models lose the population, how often, and when."""

from dataclasses import dataclass

from compare.findings.blocks import Block, Sentence
from compare.findings.scope import is_comparison
from compare.findings.wording import Estimate
from compare.results import Results


@dataclass(frozen=True)
class ModelPersistence:
    """The share of one model's runs in which a species lasts to the end."""

    model: str
    share: Estimate

    def __str__(self) -> str:
        return f"{self.model} {self.share.value:.0%} ({self.share.low:.0%} to {self.share.high:.0%})"


@dataclass(frozen=True)
class Persistence:
    """The persistence of one species of a community, in each model."""

    models: tuple[ModelPersistence, ...]

    def blocks(self) -> list[Block]:
        shares = ", ".join(str(model) for model in self.models)
        return [Sentence(f"Persistence, with its 95% interval: {shares}.")]


@dataclass(frozen=True)
class Extinction:
    """A model died out in `extinct` of its runs, on average at `generation`."""

    model: str
    extinct: int
    runs: int
    generation: float

    def blocks(self) -> list[Block]:
        how_often = f"{self.model} went extinct in {self.extinct} of {self.runs} runs"
        return [Sentence(f"{how_often}, on average at generation {self.generation:,.0f}.")]


def find_persistence(results: Results) -> list[Persistence]:
    """The persistence of a species in a comparison of communities."""
    if not is_comparison(results) or not results.study.world.series:
        return []
    rows = results.summary.itertuples()
    models = tuple(ModelPersistence(row.model, Estimate.from_row(row, "persistence")) for row in rows)
    return [Persistence(models)]


def find_extinctions(results: Results) -> list[Extinction]:
    """One for each model of a comparison that ever died out."""
    if not is_comparison(results):
        return []
    return [
        Extinction(row.model, row.extinct, row.replicates, row.extinction_generation)
        for row in results.summary.itertuples()
        if row.extinct
    ]
