"""The compiled individual-based model. `ibm.mesa_model` is its readable twin."""

import numpy as np

from ibm.engine.breeding import BAND_SITES, Breeding, find_parents, plan_breeding
from ibm.engine.dispersal import Dispersal, land, plan_dispersal
from ibm.engine.margins import fold_margins, interior
from ibm.jit import compiled
from ibm.sampling.alias import tabled
from ibm.sampling.bits import draw_bits, new_stream
from ibm.sampling.laws import poisson_law
from ibm.world import World, starting_rows


class Engine:
    """The individuals of a world, kept as a count for each site."""

    def __init__(self, world: World, seed: int) -> None:
        self._world = world
        self._stream = new_stream(seed, "ibm")
        self._plans = plan_breeding(world), plan_dispersal(world)
        self._grid, self._spare = (np.zeros((world.n + 2 * world.s) ** 2, _counter_type(world)) for _ in range(2))
        for row, counts in zip(self._sites, starting_rows(world, seed), strict=True):
            row[:] = counts

    @staticmethod
    def memory_needed(world: World) -> int:
        """Bytes for the two grids, one copy of the field, and its statistics in patches."""
        grids = 2 * (world.n + 2 * world.s) ** 2 * _counter_type(world).itemsize
        return grids + 8 * world.n**2 + 48 * (world.n // world.s) ** 2

    def advance(self, generations: int) -> np.ndarray:
        world, totals = self._world, np.zeros(generations, np.int64)
        _advance(self._grid, self._spare, world.n, world.s, *self._plans, self._stream, totals)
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


def _counter_type(world: World) -> np.dtype:
    """The smallest counter that holds every brood within reach of a site, so that none can wrap."""
    brood = world.broods.max()
    if world.offspring == "poisson":
        lowest, probabilities = poisson_law(brood)
        brood = lowest + probabilities.size
    most = brood * (2 * world.s + 1) ** 2
    return np.dtype(next(kind for kind in (np.uint16, np.int32, np.int64) if most <= np.iinfo(kind).max))


@compiled
def _advance(
    grid: np.ndarray,
    spare: np.ndarray,
    n: int,
    s: int,
    breeding: Breeding,
    dispersal: Dispersal,
    stream: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Run one generation for each entry of `totals`, from one grid into the other and back."""
    to_centre = s * (n + 2 * s) + s  # from the corner of a neighbourhood
    for generation in range(totals.size):
        for first in range(to_centre, grid.size - to_centre, BAND_SITES):
            band = grid[first : min(first + BAND_SITES, grid.size - to_centre)]
            landing = spare[first - to_centre :]
            parents = breeding.parents[: find_parents(band, breeding)]
            if breeding.common_brood:
                land(landing, parents, breeding.common_brood, dispersal, stream)
                totals[generation] += parents.size * breeding.common_brood
            else:
                totals[generation] += _land_unequal_broods(band, landing, parents, breeding, dispersal, stream)
            band[:] = 0
        fold_margins(spare, n, s)
        grid, spare = spare, grid


@compiled
def _land_unequal_broods(
    band: np.ndarray,
    landing: np.ndarray,
    parents: np.ndarray,
    breeding: Breeding,
    dispersal: Dispersal,
    stream: np.ndarray,
) -> int:
    """Land a brood of 11 as broods of 1, 2 and 8, so that the young still move in large equal batches."""
    broods, batch = np.empty(parents.size, np.int64), np.empty_like(parents)
    crowded = len(breeding.broods.rows) - 1
    total = digits = 0
    for index in range(parents.size):
        broods[index] = tabled(draw_bits(stream), breeding.broods, min(band[parents[index]], crowded))
        total += broods[index]
        digits |= broods[index]
    part = 1
    while part <= digits:
        size = 0
        for index in range(parents.size):
            batch[np.uint64(size)] = parents[index]
            size += (broods[index] & part) != 0
        land(landing, batch[:size], part, dispersal, stream)
        part *= 2
    return total
