"""The state of each model at each point of a sweep, and the transitions that the theory predicts."""

import math

import numpy as np
import pandas as pd

from cml_approx import Prediction
from cml_approx.prediction import METHODS
from compare.measures.quantities import DENSITY
from compare.predicting import prediction
from compare.results import Results
from compare.statistics.two_cycles import UNKNOWN, cycling
from compare.studies.study import Study
from compare.transects import Behaviour, Transect, other_swept, rows_of_points, transition_table

PREDICTED_GENERATIONS = 1000  # for which an attractor is followed, to be judged as a run is
PREDICTED_RUNS = 1000  # a prediction has no luck, so it counts as much as many runs that agree


def states(results: Results) -> pd.DataFrame:
    """Say what each model does at each point that has runs.

    Args:
        results: Those of a sweep or a comparison.

    Returns:
        A row for each model, point and species, with the swept values. `state` is "extinct" if under half of the runs
        lasted, "cycling" in a two-cycle, and otherwise "steady", which thus includes swings that are out of step or
        irregular. It is "undecided" if too few generations were kept to tell. `binder` is the Binder cumulant, and
        `persistence` is the share of runs that lasted.
    """
    study = results.study
    along = [study.along] if study.along else []
    rows = []
    for transect in results.transects:
        for value, behaviour in zip(transect.values, transect.behaviours, strict=True):
            labels = {"model": transect.model, "species": transect.species} | dict.fromkeys(along, value)
            share = behaviour.lasted / behaviour.runs
            found = {"state": behaviour.state, "binder": behaviour.cycle.binder, "persistence": share}
            rows.append(labels | transect.fixed | found)
    species = ["species"] if results.species else []
    columns = ["model", *species, *along, *other_swept(study), "state", "binder", "persistence"]
    return pd.DataFrame(rows, columns=columns)


def predicted_transitions(results: Results) -> pd.DataFrame:
    """Find the transitions of the theory, over the values of a sweep.

    Args:
        results: Those of a sweep of a world that the theory covers.

    Returns:
        The columns of `Results.transitions`, with the method of prediction as the `model`.
    """
    return transition_table(results.study, predicted_transects(results.study), by_species=False)


def predicted_transects(study: Study) -> list[Transect]:
    """What each method of prediction says along each row of a sweep's points."""
    along = study.along
    if along is None or study.quantity is not DENSITY:
        return []
    found = []
    for fixed, points in rows_of_points(study):
        values = tuple(point[along] for point in points)
        for method in METHODS:
            behaviours = tuple(_behaviour(prediction(study.describe(point), method)) for point in points)
            found.append(Transect(method, "", fixed, values, behaviours))
    return found


def _behaviour(found: Prediction | None) -> Behaviour:
    if found is None:
        return Behaviour(PREDICTED_RUNS, PREDICTED_RUNS, UNKNOWN)
    if found.regime == "extinct":
        return Behaviour(PREDICTED_RUNS, 0, UNKNOWN)
    cycle = cycling(np.resize(found.attractor, (1, PREDICTED_GENERATIONS)))
    return Behaviour(PREDICTED_RUNS, PREDICTED_RUNS, cycle._replace(evidence=math.copysign(math.inf, cycle.evidence)))
