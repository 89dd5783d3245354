"""The theory's predictions at the points of a study, and their errors."""

import functools
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from cml_approx import Prediction
from cml_approx.prediction import METHODS, predictable
from compare.results import Results
from ibm import Description, World


def prediction(world: Description, method: str) -> Prediction | None:
    """None where the method does not apply."""
    return _remembered(predictable(world), method)


@functools.lru_cache(maxsize=4096)  # several figures and a table ask for each
def _remembered(world: World, method: str) -> Prediction | None:
    with suppress(ValueError):
        return METHODS[method](world)
    return None


def predicted(results: Results, **point: float) -> dict[str, Prediction]:
    """By each method that applies at one point."""
    return {method: found for method in METHODS if (found := prediction(results.world(**point), method))}


def prediction_table(worlds: Iterable[Description], axes: Iterable[str], methods: Iterable[str]) -> pd.DataFrame:
    """A row for each world and method. Where a method does not apply, its regime is "none"."""
    rows, axes, methods = [], list(axes), list(methods)
    for world in worlds:
        for method in methods:
            row = {"method": method} | {name: world.parameters()[name] for name in axes}
            if found := prediction(world, method):
                row |= {name: getattr(found, name) for name in ("mean", "variance", "regime", "spatial_correlation")}
                row |= {"lowest": found.attractor.min(), "highest": found.attractor.max(), "caution": found.caution}
            rows.append(row)
    columns = ["method", *axes, "mean", "variance", "regime", "lowest", "highest", "spatial_correlation", "caution"]
    return pd.DataFrame(rows, columns=columns).fillna({"regime": "none", "caution": ""})


def theory_errors(results: Results) -> pd.DataFrame:
    """Each method's prediction at each point, and its differences from the reference's mean and variance."""
    study = results.study
    points = [point for point in study.points() if study.first_like(point) == point]
    table = prediction_table((results.world(**point) for point in points), study.axes, METHODS)
    reference = results.summary[results.summary["model"] == study.reference]
    for name in ("variance", "mean"):
        errors = table[name].to_numpy(float) - np.repeat(reference[name].to_numpy(), len(METHODS))
        table.insert(list(table).index("variance") + 1, f"{name}_diff", errors)
    return table
