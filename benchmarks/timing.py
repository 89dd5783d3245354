"""Timing models against each other on a machine whose speed may drift."""

import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from compare import start
from ibm import World

TURNS = 7
TURN_SECONDS = 0.15


class Cost(NamedTuple):
    generation: float  # seconds
    offspring: float  # seconds for each individual born


def race(world: World, *, settle: int = 200, **models: Any) -> dict[str, Cost]:
    return costs({name: (start(model, world, seed=1), world.sites) for name, model in models.items()}, settle=settle)


def costs(models: Mapping[str, tuple[Any, int]], *, settle: int = 200) -> dict[str, Cost]:
    """The median cost of each (model, sites), once past its transient. They take turns, so drift hits all alike."""
    strides = {name: _stride(model, settle) for name, (model, _) in models.items()}
    turns: dict[str, list[Cost]] = {name: [] for name in models}
    for _ in range(TURNS):
        for name, (model, sites) in models.items():
            began = time.perf_counter()
            densities = model.advance(strides[name])
            seconds = time.perf_counter() - began
            turns[name].append(Cost(seconds / strides[name], seconds / max(1, densities.sum() * sites)))
    return {name: Cost(*np.median(each, axis=0)) for name, each in turns.items()}


def _stride(model: Any, settle: int) -> int:
    """The generations in one turn: whole two-cycles, whose halves differ in cost."""
    model.advance(2)  # compiles
    began = time.perf_counter()
    model.advance(settle)
    return 2 * max(1, round(TURN_SECONDS * settle / (time.perf_counter() - began) / 2))
