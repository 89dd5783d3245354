"""The report: one HTML file with its pictures inside."""

import base64
from collections import Counter
from collections.abc import Sequence
from importlib import metadata, resources
from typing import NamedTuple

import jinja2

from experiments.papers import PAPERS
from experiments.recipe import SOURCES, VERDICTS, Claim, Recipe

QUICK_LABEL = "Quick run: reduced sizes"


class Outcome(NamedTuple):
    recipe: Recipe
    claims: list[Claim]
    picture: bytes


def report_html(outcomes: Sequence[Outcome], *, seed: int, quick: bool) -> str:
    """The page, with a section and a count of verdicts for each paper that has a figure among the outcomes."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["base64"] = lambda picture: base64.b64encode(picture).decode()
    template = resources.files("experiments").joinpath("report.html.jinja").read_text(encoding="utf-8")
    sections = []
    for paper in PAPERS:
        own = [outcome for outcome in outcomes if outcome.recipe in paper.recipes]
        if own:
            tally = Counter((claim.source, claim.verdict) for outcome in own for claim in outcome.claims)
            sections.append((paper, own, tally))
    return environment.from_string(template).render(
        papers=sections,
        sources=SOURCES,
        verdicts=VERDICTS,
        seed=seed,
        quick=QUICK_LABEL if quick else "",
        version=metadata.version("ibmcml"),
    )
