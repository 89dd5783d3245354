"""From the IBM to the mean field, one assumption at a time."""

import itertools

import pandas as pd

from compare.results import Results
from compare.statistics.differences import difference, wasserstein
from ibm import Description
from ibm.arena import Arena
from ibm.checks import one_of

LADDER = {
    "ibm": "none",
    "patch": "patches are well mixed",
    "cml-conservative": "noise is normal, clipped at 0",
    "cml": "the nine flows are independent",
    "cml-deterministic": "no noise",
    "mean-field": "no space",
}
# A model with no noise assumes nothing about its shape, and one with no space nothing about patches.
STEPS_TAKEN = {
    "patch": ("patch",),
    "cml-conservative": ("patch", "cml-conservative"),
    "cml": ("patch", "cml-conservative", "cml"),
    "cml-deterministic": ("patch", "cml-deterministic"),
    "mean-field": ("cml-deterministic", "mean-field"),
}


def ladder_for(world: Description) -> list[str]:
    """The mean field has no space, so on a landscape the ladder stops before it."""
    return list(LADDER)[: -1 if isinstance(world, Arena) and world.is_landscape else None]


def has_ladder(results: Results) -> bool:
    complete = set(ladder_for(results.study.world)) <= set(results.models) and results.study.point_count == 1
    return complete and all(results.kept(model).size for model in ladder_for(results.study.world))


def explain(results: Results) -> pd.DataFrame:
    """What each assumption costs: a row for each step, compared with the step before it.

    The steps in mean and in variance, which carry 95% intervals, add up to the error of the mean field.
    """
    if not has_ladder(results):
        raise ValueError(f"explaining needs one point and the models {','.join(LADDER)}; run compare --explain")
    if results.species:
        tables = {name: explain(results.of(name)) for name in results.species}
        return pd.concat(tables, names=["species"]).reset_index("species").reset_index(drop=True)
    runs, rows = {model: results.kept(model) for model in ladder_for(results.study.world)}, []
    for before, model in itertools.pairwise(runs):
        row = {"model": model, "assumption": LADDER[model]}
        steps = {
            "mean_step": difference(runs[model].mean(axis=1), runs[before].mean(axis=1)),
            "variance_step": difference(runs[model].var(axis=1), runs[before].var(axis=1)),
        }
        numbers = {
            f"{name}{end}": value
            for name, step in steps.items()
            for end, value in zip(("", "_low", "_high"), step, strict=False)
        }
        numbers["wasserstein_step"] = wasserstein(list(runs[model]), list(runs[before]))
        numbers["wasserstein"] = wasserstein(list(runs[model]), list(runs["ibm"]))
        rows.append({**row, **numbers})
    return pd.DataFrame(rows)


def costliest_assumption(results: Results, model: str = "cml") -> pd.Series:
    """The row of `explain` with the largest Wasserstein step, among the assumptions that `model` makes."""
    steps = explain(results)
    made = steps[steps["model"].isin(STEPS_TAKEN[one_of("model", model, STEPS_TAKEN)])]
    return made.loc[made["wasserstein_step"].idxmax()]
