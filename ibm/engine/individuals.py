"""The compiled individual-based model. `ibm.mesa_model` is its readable twin."""

import numpy as np

from ibm.engine.breeding import BAND_SITES, Breeding, draw_broods, find_parents, plan_breeding
from ibm.engine.dispersal import Dispersal, land, land_broods, plan_dispersal
from ibm.engine.margins import fold_margins, interior
from ibm.jit import compiled
from ibm.sampling.bits import new_stream
from ibm.sampling.laws import poisson_law
from ibm.world import World, starting_rows


class Engine:
    """The individuals of a world, kept as a count for each site."""

    def __init__(self, world: World, seed: int) -> None:
        self._world = world
        self._stream = new_stream(seed, "ibm")
        self._plans = plan_breeding(world), plan_dispersal(world.jump_probabilities, world.n + 2 * world.s)
        self._grid, self._spare = (np.zeros((world.n + 2 * world.s) ** 2, _counter_type(world)) for _ in range(2))
        for row, counts in zip(self._sites, starting_rows(world, seed), strict=True):
            row[:] = counts

    @staticmethod
    def memory_needed(world: World) -> int:
        """Bytes for the two grids, one copy of the field, and its statistics in patches."""
        grids = 2 * (world.n + 2 * world.s) ** 2 * _counter_type(world).itemsize
        return grids + 8 * world.n**2 + 48 * (world.n // world.s) ** 2

    @staticmethod
    def revision(world: World) -> int:
        return 1 if np.ptp(world.jump_probabilities) == 0 and plan_breeding(world).common_brood else 2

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
                totals[generation] += draw_broods(band, parents, breeding, stream)
                land_broods(landing, parents, breeding.bits.view(np.int64), dispersal, stream)
            band[:] = 0
        fold_margins(spare, n, s)
        grid, spare = spare, grid
