"""What a recipe is: how to compute a figure's data, how to draw it, and what to check in it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from matplotlib.figure import Figure

if TYPE_CHECKING:
    from experiments.bench import Bench

REPRODUCES, PARTLY, DOES_NOT = "reproduces", "partly", "does not"
VERDICTS = (REPRODUCES, PARTLY, DOES_NOT)
PAPER, OURS = "paper", "ours"  # who makes a claim
SOURCES = {PAPER: "The papers' claims", OURS: "Our own checks"}


class Claim(NamedTuple):
    statement: str
    paper: str
    computed: str
    verdict: str
    source: str = PAPER


class Recipe(NamedTuple):
    """`compute` returns an xarray Dataset, or a sweep's `Results`. The other two see it only once it is stored."""

    name: str
    title: str
    compute: Callable[["Bench"], Any]
    draw: Callable[[Any], Figure]
    check: Callable[[Any], list[Claim]]
    choices: str = ""  # made where the paper is silent
    caption: str = ""  # what to see in the figure


class Paper(NamedTuple):
    name: str
    citation: str
    recipes: tuple[Recipe, ...]
    left_out: str = ""  # the published figures that have no recipe, and why
    source: str = PAPER  # OURS for the figures that follow no paper

    @property
    def short_citation(self) -> str:
        """The authors and the year, without the title."""
        authors, bracket, _ = self.citation.partition(")")
        return authors + bracket

    @property
    def credit(self) -> str:
        """What a figure's title opens with."""
        return "ibmcml" if self.source == OURS else f"After {self.short_citation}"


def verdict(holds: Any, *, partly: Any = False) -> str:
    return REPRODUCES if holds else PARTLY if partly else DOES_NOT


def all_of(*parts: Any) -> str:
    """The verdict on a claim with several parts."""
    return verdict(all(parts), partly=any(parts))


def near(statement: str, paper: float, computed: Any, *, within: float, digits: int = 4) -> Claim:
    """A claim about one number. Three times the tolerance counts as partly."""
    error = abs(float(computed) - paper)
    outcome = verdict(error <= within, partly=error <= 3 * within)
    return Claim(statement, f"{paper:g} (tolerance {within:g})", f"{float(computed):.{digits}g}", outcome)


def listed(values: Any, digits: int = 3) -> str:
    return ", ".join(f"{float(value):.{digits}g}" for value in values)
