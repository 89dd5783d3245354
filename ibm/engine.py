"""The compiled individual-based model. `ibm.mesa_model` is its readable twin."""

from typing import Any

import numpy as np

from ibm.any_broods import advance_any_broods, any_broods
from ibm.equal_broods import advance_equal_broods, equal_broods
from ibm.sampling.laws import poisson_law
from ibm.sampling.streams import stream
from ibm.torus import interior
from ibm.world import World, starting_rows


class Engine:
    """The individuals of a world, kept as a count for each site."""

    def __init__(self, world: World, seed: int) -> None:
        self._world = world
        self._stream = stream(seed, "ibm")
        fast_plan = equal_broods(world)
        self._plan: Any = fast_plan or any_broods(world)
        self._loop: Any = advance_equal_broods if fast_plan else advance_any_broods
        self._grid, self._spare = (np.zeros(_grid_size(world), _counter_type(world)) for _ in range(2))
        for row, counts in zip(self._sites, starting_rows(world, seed), strict=True):
            row[:] = counts

    @staticmethod
    def memory_needed(world: World) -> int:
        """Bytes for the two grids and one copy of the field."""
        return 2 * _grid_size(world) * _counter_type(world).itemsize + 8 * world.n**2

    def advance(self, generations: int) -> np.ndarray:
        world, totals = self._world, np.zeros(generations, np.int64)
        self._loop(self._grid, self._spare, world.n, world.s, self._plan, self._stream, totals)
        if generations % 2:
            self._grid, self._spare = self._spare, self._grid
        return totals / world.n**2

    @property
    def density(self) -> float:
        return int(self._sites.sum()) / self._world.n**2

    @property
    def field(self) -> np.ndarray:
        return self._sites.astype(np.promote_types(self._grid.dtype, np.int32))

    @property
    def _sites(self) -> np.ndarray:
        return interior(self._grid, self._world.n, self._world.s)


def _grid_size(world: World) -> int:
    """The torus, its margins, and one neighbourhood's height of rows that are never read."""
    width = world.n + 2 * world.s
    return width * (width + 2 * world.s + 1)


def _counter_type(world: World) -> np.dtype:
    """The smallest counter that holds every brood within reach of a site, so that none can wrap."""
    brood = world.broods.max()
    if world.offspring == "poisson":
        lowest, probabilities = poisson_law(brood)
        brood = lowest + probabilities.size
    most = brood * (2 * world.s + 1) ** 2
    return np.dtype(next(kind for kind in (np.uint16, np.int32, np.int64) if most <= np.iinfo(kind).max))
