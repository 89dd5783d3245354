"""One run of one model."""

import threading
import time
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

import numpy as np

from compare.catalogue import ModelClass, check_description, model_class, model_name
from compare.limits import MOST_GENERATIONS, MOST_RUNS, check_memory, run_memory
from compare.seeds import given_or_drawn, run_seed
from ibm import Model
from ibm.checks import whole_number

STRIDE_SECONDS = 0.1  # compiled code cannot be interrupted, so it runs this long at a time


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns: `density` from the start on, and the `field` at the end."""

    model: str
    world: Any
    seed: int
    density: np.ndarray
    field: np.ndarray

    @property
    def extinction(self) -> int | None:
        """The generation at which the population died out, if it did."""
        return extinction_generation(self.density)


def simulate(
    model: str | ModelClass,
    world: Any,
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
    density = np.empty(generations + 1)
    density[0] = running.density
    advance_into(running, density[1:])
    return Run(model_name(model), world, seed, density, np.asarray(running.field))


def start(model: str | ModelClass, world: Any, *, seed: int, replicate: int = 0, patch: int | None = None) -> Model:
    """A model at generation 0, to advance by hand. It follows the same course as `simulate`."""
    name = model_name(model)
    check_description(name, type(world))
    if patch is not None and name != "refined":
        raise ValueError(f"patch = {patch} is an option of 'refined', not of {name!r}; leave it out")
    options = {} if patch is None else {"patch": patch}
    build = model_class(model)
    check_memory(run_memory(build, world, **options), f"{name} on this world", "use a smaller one")
    replicate = whole_number("replicate", replicate, 0, MOST_RUNS)
    return build(world, run_seed(given_or_drawn(seed), world, replicate), **options)


def record_fields(model: Model, generations: int, *, after: int = 0) -> np.ndarray:
    """Advance a model by `after`, and then return its field after each of so many more generations."""
    advance_into(model, np.empty(whole_number("after", after, 0, MOST_GENERATIONS)))
    generations, first = whole_number("generations", generations, 1, MOST_GENERATIONS), np.asarray(model.field)
    check_memory(first.nbytes * generations, "recording these fields", "record fewer generations")
    fields = np.empty((generations, *first.shape), np.promote_types(first.dtype, float))
    for field in fields:
        model.advance(1)
        field[:] = model.field
    return fields


def lifetime(model: Model, *, limit: int = MOST_GENERATIONS) -> int | None:
    """Advance a model until it dies out, and return how long that took; None if it outlives `limit`."""
    done = 0
    while model.density != 0:
        if done >= limit:
            return None
        densities = np.asarray(model.advance(min(done + 16, 4096, limit - done)))
        died = extinction_generation(densities)
        done += len(densities) if died is None else died + 1
    return done


def advance_into(model: Model, densities: np.ndarray, stop: threading.Event | None = None) -> None:
    """Fill `densities` in strides short enough for Ctrl-C, or `stop`, to be noticed."""
    done, stride = 0, 1
    while done < densities.size:
        if stop is not None and stop.is_set():
            raise CancelledError
        stride, began = min(stride, densities.size - done), time.perf_counter()
        latest = np.asarray(model.advance(stride), float)
        if latest.shape != (stride,) or not np.isfinite(latest).all():
            raise ValueError(
                f"{type(model).__name__}.advance({stride}) must return {stride} finite densities, "
                f"one for each generation, but returned {np.array2string(latest, threshold=6)}"
            )
        densities[done : done + stride] = latest
        done += stride
        stride = max(1, int(stride * min(16, STRIDE_SECONDS / (time.perf_counter() - began + 1e-9))))


def extinction_generation(density: np.ndarray) -> int | None:
    if density[-1] != 0:
        return None
    alive = np.flatnonzero(density)
    return int(alive[-1]) + 1 if alive.size else 0
