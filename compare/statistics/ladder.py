"""From the IBM to the mean field, one assumption at a time."""

import pandas as pd

from compare.results import Results
from compare.statistics.differences import difference, wasserstein

LADDER = {
    "ibm": "none",
    "patch": "patches are well mixed",
    "cml-conservative": "noise is normal, clipped at 0",
    "cml": "the nine flows are independent",
    "cml-deterministic": "no noise",
    "mean-field": "no space",
}


def has_ladder(results: Results) -> bool:
    complete = set(LADDER) <= set(results.models) and results.study.point_count == 1
    return complete and all(results.kept(model).size for model in LADDER)


def explain(results: Results) -> pd.DataFrame:
    """What each assumption costs: a row for each step, compared with the step before it.

    The steps in mean and in variance, which carry 95% intervals, add up to the error of the mean field.
    """
    if not has_ladder(results):
        raise ValueError(f"explaining needs one point and the models {','.join(LADDER)}; run compare --explain")
    runs, rows = {model: results.kept(model) for model in LADDER}, []
    for before, model in zip(LADDER, list(LADDER)[1:], strict=False):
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
