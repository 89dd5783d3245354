"""One run of a study, as a piece of work that any thread, process or machine can do."""

import threading
from typing import Any, NamedTuple

import numpy as np

from compare.catalogue import ModelClass
from compare.simulation import advance_into, start
from compare.statistics.spatial import SNAPSHOTS, autocovariance, coarse_grain, correlogram, patch_field
from compare.study import RunKey, Study

STORED_FIELD_SIDE = 512


class Task(NamedTuple):
    model: str | ModelClass
    description: Any
    seed: int
    replicate: int
    patch: int | None
    generations: int
    keep: int
    wants_field: bool


class Record(NamedTuple):
    """What is stored of a run."""

    density: np.ndarray
    correlogram: np.ndarray
    field: np.ndarray | None = None


def task_for(study: Study, key: RunKey) -> Task:
    assert study.seed is not None
    return Task(
        model=study.own_classes.get(key.model, key.model),
        description=study.describe(key.point),
        seed=study.seed,
        replicate=key.replicate,
        patch=study.options(key.model).get("patch"),
        generations=study.generations,
        keep=study.keep,
        wants_field=study.point_count == 1 and key.replicate == 0,
    )


def perform(task: Task, stop: threading.Event | None = None) -> Record:
    model = start(task.model, task.description, seed=task.seed, replicate=task.replicate, patch=task.patch)
    density = np.empty(task.generations + 1)
    density[0], done, covariances = model.density, 0, []
    for pause in _pauses(task.generations, task.keep):
        advance_into(model, density[done + 1 : pause + 1], stop)
        done = pause
        covariances.append(autocovariance(patch_field(model.field, task.description)))
    field = coarse_grain(model.field, STORED_FIELD_SIDE) if task.wants_field else None
    return Record(density, correlogram(covariances), field)


def _pauses(generations: int, keep: int) -> range:
    """When to look at the field: an odd gap apart, so that both phases of a two-cycle are seen."""
    gap = (keep // SNAPSHOTS - 1) | 1 if keep >= SNAPSHOTS else 1
    return range(generations - gap * (min(SNAPSHOTS, keep) - 1), generations + 1, gap)
