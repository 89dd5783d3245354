"""One run of one model."""

import hashlib
import json
import threading
import time
import warnings
from collections.abc import Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

import numpy as np

from compare.catalogue import ModelClass, ask, check_suited, model_class, model_name, own_options
from compare.machine.limits import check_memory
from compare.request import MOST_GENERATIONS, MOST_RUNS
from compare.statistics.dynamics import extinction_generation
from ibm import Community, Description, Model
from ibm.checks import whole_number
from ibm.sampling.streams import given_or_drawn

STRIDE_SECONDS = 0.1  # compiled code cannot be interrupted, so it runs this long at a time


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns: `density` from the start on, and the `field` at the end."""

    model: str
    world: Description
    seed: int
    density: np.ndarray
    field: np.ndarray

    @property
    def extinction(self) -> Any:
        """The generation at which the population died out, or None. A community has one for each species, by name."""
        found = [extinction_generation(series, least_density(self.world)) for series in by_series(self.density)]
        return dict(zip(self.world.series, found, strict=True)) if self.world.series else found[0]


def by_series(values: np.ndarray) -> np.ndarray:
    """A row for each species, from an array that has them along a second axis or has only one."""
    return values.reshape(len(values), -1).T


def least_density(world: Description) -> float:
    """A lattice can hold a trace for ever, so a species with under half an individual in the world counts as lost."""
    return 0.5 / world.sites if isinstance(world, Community) else 0


def series_shape(world: Description) -> tuple[int, ...]:
    return (len(world.series),) if world.series else ()


def warn_of(world: Description, highest: np.ndarray) -> None:
    for caution in world.cautions(highest):
        warnings.warn(caution, RuntimeWarning, stacklevel=3)


def simulate(
    model: str | ModelClass,
    world: Description,
    *,
    generations: int = 5000,
    seed: int | None = None,
    replicate: int = 0,
    patch: int | None = None,
) -> Run:
    """Run a model, given by name or as a class, on a `World` or other description.

    The numbers are those of the same replicate in any sweep with this seed. With no seed, one is
    drawn and kept in the result. `patch` is the patch side of `refined`.
    """
    generations = whole_number("generations", generations, 1, MOST_GENERATIONS)
    seed = given_or_drawn(seed)
    running = start(model, world, seed=seed, replicate=replicate, patch=patch)
    density = np.empty((generations + 1, *series_shape(world)))
    density[0] = running.density
    advance_into(running, density[1:])
    warn_of(world, density.max(axis=0))
    return Run(model_name(model), world, seed, density, np.asarray(running.field))


def start(
    model: str | ModelClass, world: Description, *, seed: int, replicate: int = 0, patch: int | None = None
) -> Model:
    """A model at generation 0, to advance by hand. It follows the same course as `simulate`."""
    check_suited((model_name(model),), type(world), {"patch": patch})
    return build(
        model, world, given_or_drawn(seed), whole_number("replicate", replicate, 0, MOST_RUNS), {"patch": patch}
    )


def build(model: str | ModelClass, world: Description, seed: int, replicate: int, options: Mapping[str, Any]) -> Model:
    """All models share the seed of a replicate, and so its start. Each derives its own stream from it."""
    name, kind = model_name(model), model_class(model)
    options = own_options(name, options)
    check_memory(ask(kind, "memory_needed", world, 0, **options), f"{name} on this world", "use a smaller one")
    text = json.dumps([seed, replicate, world.changes()], sort_keys=True, default=lambda site_map: site_map.digest)
    return world.watched(
        kind(world.simulated(), int.from_bytes(hashlib.sha256(text.encode()).digest()[:8]) >> 1, **options)
    )


def record_fields(model: Model, generations: int, *, after: int = 0) -> np.ndarray:
    """Advance a model by `after`, and then return its field after each of so many more generations."""
    advance_into(model, np.empty((whole_number("after", after, 0, MOST_GENERATIONS), *np.shape(model.density))))
    generations, first = whole_number("generations", generations, 1, MOST_GENERATIONS), np.asarray(model.field)
    check_memory(first.nbytes * generations, "recording these fields", "record fewer generations")
    fields = np.empty((generations, *first.shape), np.promote_types(first.dtype, float))
    for field in fields:
        model.advance(1)
        field[:] = model.field
    return fields


def lifetime(model: Model, *, limit: int = MOST_GENERATIONS) -> int | None:
    """Advance a model until it, or any of its species, dies out. Return how long that took, or None past `limit`."""
    done = 0
    while np.all(model.density):
        if done >= limit:
            return None
        densities = np.asarray(model.advance(min(done + 16, 4096, limit - done)))
        died = extinction_generation(np.abs(by_series(densities)).min(axis=0))
        done += len(densities) if died is None else died + 1
    return done


def advance_into(model: Model, densities: np.ndarray, stop: threading.Event | None = None) -> None:
    """Fill `densities` in strides short enough for Ctrl-C, or `stop`, to be noticed."""
    done, stride = 0, 1
    while done < len(densities):
        if stop is not None and stop.is_set():
            raise CancelledError
        stride, began = min(stride, len(densities) - done), time.perf_counter()
        latest = np.asarray(model.advance(stride), float)
        if latest.shape != (stride, *densities.shape[1:]) or not np.isfinite(latest).all():
            raise ValueError(
                f"{type(model).__name__}.advance({stride}) must return {stride} finite densities, "
                f"one for each generation{' and species' * (densities.ndim > 1)}, "
                f"but returned {np.array2string(latest, threshold=6)}"
            )
        densities[done : done + stride] = latest
        done += stride
        stride = max(1, int(stride * min(16, STRIDE_SECONDS / (time.perf_counter() - began + 1e-9))))
