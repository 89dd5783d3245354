"""The compiled individual-based model. `ibm.mesa_model` is its readable twin."""

from typing import Any

import numpy as np

from ibm.arena import Arena
from ibm.engine.breeding import (
    BAND_SITES,
    Breeding,
    counter_type,
    draw_broods,
    find_parents,
    largest_possible_brood,
    plan_breeding,
)
from ibm.engine.dispersal import Dispersal, land, land_broods, plan_dispersal
from ibm.engine.habitat import Habitat, fail_sites, plan_habitat
from ibm.engine.margins import Frame, fold_margins, frame_of, interior, new_grids
from ibm.jit import uncounted
from ibm.sampling.bits import new_stream


class Engine:
    """The individuals of a world, kept as a count for each site and species."""

    def __init__(self, world: Arena, seed: int) -> None:
        self._world, members = world, world.members
        self._frame, self._habitat = frame_of(world, 1, world.reach), plan_habitat(world.patch_quality(1), world.reach)
        self._stream = new_stream(seed, "ibm")
        width = world.shape[1] + 2 * world.reach
        self._breeding = tuple(map(plan_breeding, members))
        self._dispersal = tuple(plan_dispersal(member.jumps, width, world.reach) for member in members)
        self._corners = np.array([member.s * (width + 1) for member in members])
        self._grids, self._spares = (new_grids(len(members), self._frame, _counter_type(world)) for _ in range(2))
        for species, rows in enumerate(self._sites):
            for row, counts in zip(rows, world.starting_rows(seed, species), strict=True):
                row[:] = counts

    @staticmethod
    def memory_needed(world: Arena) -> int:
        """Bytes for the two grids, one copy of the field, and its statistics in patches."""
        grids = 2 * np.prod(np.add(world.shape, 2 * world.reach)) * _counter_type(world).itemsize
        return len(world.members) * int(
            grids + 8 * world.sites + 48 * np.prod(world.patch_grid)
        ) + 32 * world.sites * len(world.maps())

    @staticmethod
    def revision(world: Arena) -> int:
        return 1 if all(member.is_uniform and plan_breeding(member).common_brood for member in world.members) else 2

    def advance(self, generations: int) -> np.ndarray:
        totals, plans = (
            np.zeros((generations, len(self._grids)), np.int64),
            (self._habitat, self._breeding, self._dispersal),
        )
        _advance(self._grids, self._spares, self._frame, self._corners, *plans, self._stream, totals)
        if generations % 2:
            self._grids, self._spares = self._spares, self._grids
        return self._world.outward(totals / self._world.sites, 1)

    @property
    def density(self) -> Any:
        return self._world.outward(self._grids.sum(axis=1, dtype=np.int64) / self._world.sites)

    @property
    def field(self) -> np.ndarray:
        return self._world.outward(self._sites.astype(np.promote_types(self._grids.dtype, np.int32)))

    @property
    def _sites(self) -> np.ndarray:
        return interior(self._grids, self._frame)


def _counter_type(world: Arena) -> np.dtype:
    """It must hold every brood within reach of a site."""
    return counter_type(max(largest_possible_brood(member) * member.jumps.size**2 for member in world.members))


@uncounted
def _advance(
    grids: np.ndarray,
    spares: np.ndarray,
    frame: Frame,
    corners: np.ndarray,
    habitat: Habitat,
    breedings: tuple[Breeding, ...],
    dispersals: tuple[Dispersal, ...],
    stream: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Run one generation for each row of `totals`, from one set of grids into the other and back.

    `corners` has, for each species, the distance from the corner of a neighbourhood to its centre.
    """
    start = frame.margin * (frame.shape[1] + 2 * frame.margin + 1)
    end = grids.shape[1] - start
    for generation in range(len(totals)):
        for first in range(start, end, BAND_SITES):
            last = min(first + BAND_SITES, end)
            if habitat.chances.size:
                fail_sites(grids, first, habitat.chances[first:last], habitat, stream)
            for species in range(len(breedings)):
                breeding, dispersal = breedings[species], dispersals[species]
                landing = spares[species, first - corners[species] :]
                parents = breeding.parents[: find_parents(grids[breeding.counted[0], first:last], breeding)]
                if breeding.common_brood:
                    land(landing, parents, breeding.common_brood, dispersal, stream)
                    totals[generation, species] += parents.size * breeding.common_brood
                else:
                    totals[generation, species] += draw_broods(grids, first, parents, breeding, stream)
                    land_broods(landing, parents, breeding.bits.view(np.int64), dispersal, stream)
            for species in range(len(breedings)):
                grids[species, first:last][:] = 0
        for species in range(len(breedings)):
            totals[generation, species] -= fold_margins(spares[species], frame)
        grids, spares = spares, grids
