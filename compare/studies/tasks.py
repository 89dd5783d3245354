"""One run of a study, as a piece of work that any thread, process or machine can do."""

import threading
from typing import NamedTuple

import numpy as np

from compare.catalogue import ModelClass
from compare.options import options_of
from compare.request import RunOptions
from compare.simulation import advance_into, build, series_shape
from compare.statistics.spatial import SNAPSHOTS, autocovariance, coarse_grain, correlogram
from compare.studies.study import RunKey, Study
from ibm import Description

STORED_FIELD = 512, 512  # the most rows and columns
AVERAGED_SNAPSHOTS = 100


class Task(NamedTuple):
    model: str | ModelClass
    world: Description
    replicate: int
    options: RunOptions
    wants_field: bool
    wants_average: bool


class Record(NamedTuple):
    """What is stored of a run."""

    density: np.ndarray
    correlogram: np.ndarray
    field: np.ndarray | None = None
    average: np.ndarray | None = None  # of the field, over the kept generations


def task_for(study: Study, key: RunKey) -> Task:
    options = RunOptions(**{name: getattr(study, name) for name in options_of(RunOptions)})
    model, wants_field = study.own_classes.get(key.model, key.model), study.point_count == 1 and key.replicate == 0
    return Task(
        model, study.describe(key.point), key.replicate, options, wants_field, study.world.averages(study.point_count)
    )


def perform(task: Task, stop: threading.Event | None = None) -> Record:
    options = task.options
    assert options.seed is not None and options.generations and options.keep  # a study has settled them
    model = build(task.model, task.world, options.seed, task.replicate, vars(options))
    density = np.empty((options.generations + 1, *series_shape(task.world)))
    density[0], done, covariances, total = model.density, 0, [], None
    pauses = _pauses(options.generations, options.keep, AVERAGED_SNAPSHOTS if task.world.averages(1) else SNAPSHOTS)
    for pause in pauses:
        advance_into(model, density[done + 1 : pause + 1], stop)
        done, patches = pause, coarse_grain(model.field, task.world.patch_grid)
        covariances.append(autocovariance(patches))
        total = patches if total is None or not task.wants_average else total + patches
    field = coarse_grain(model.field, STORED_FIELD) if task.wants_field else None
    average = coarse_grain(total / len(pauses), STORED_FIELD) if task.wants_average and total is not None else None
    return Record(
        density, correlogram(covariances) * (1 if task.world.quantity == "density" else np.nan), field, average
    )


def _pauses(generations: int, keep: int, snapshots: int) -> range:
    """When to look at the field: an odd gap apart, so that both phases of a two-cycle are seen."""
    gap = (keep // snapshots - 1) | 1 if keep >= snapshots else 1
    return range(generations - gap * (min(snapshots, keep) - 1), generations + 1, gap)
