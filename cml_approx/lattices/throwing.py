"""Births in well-mixed patches that no table covers: throw everybody on the sites, and let the engine breed them."""

from typing import NamedTuple

import numpy as np

from ibm.biology.member import Member
from ibm.engine.breeding import (
    BAND_SITES,
    Breeding,
    counter_type,
    draw_broods,
    find_parents,
    largest_possible_brood,
    plan_breeding,
)
from ibm.engine.dispersal import Dispersal, land_broods, plan_scatter
from ibm.engine.habitat import Habitat, fail_sites, plan_habitat
from ibm.jit import uncounted
from ibm.jit.intrinsics import viewed


class Throwing(NamedTuple):
    area: int
    scatter: Dispersal  # to any site of a patch, whose sites lie together
    breedings: tuple[Breeding, ...]
    corners: np.ndarray  # the first site of each patch of a batch
    patch_of: np.ndarray  # for each site of a batch
    habitat: Habitat  # of the patches
    chances: np.ndarray  # working room: that of each site of a band
    sites: np.ndarray  # working room, a row for each species


def plan_throwing(
    members: tuple[Member, ...], shape: tuple[int, int], quality: np.ndarray | None, largest_side: int
) -> Throwing:
    """For patches of this height and width. `quality` is that of each, in the order in which they will come."""
    height, width = shape
    area = height * width
    patches = np.arange(max(1, BAND_SITES // area), dtype=np.uint32)
    counter = counter_type(max(_most_on_a_site(member, largest_side) for member in members))
    return Throwing(
        area=area,
        scatter=plan_scatter(height, width),
        breedings=tuple(plan_breeding(member) for member in members),
        corners=patches * np.uint32(area),
        patch_of=patches.repeat(area),
        habitat=plan_habitat(quality, margin=0),
        chances=np.zeros(BAND_SITES, np.uint32),
        sites=np.zeros((len(members), patches.size * area), counter),
    )


def _most_on_a_site(member: Member, side: int) -> float:
    """A site can at worst get all that its patch gets, from every patch within reach or at the start."""
    from_broods = largest_possible_brood(member) * (2 * member.s + 3 * side) ** 2
    at_the_start = (2 * member.start_density + 50) * side**2
    return from_broods + at_the_start


@uncounted
def throw_and_breed(grids: np.ndarray, first: int, last: int, plan: Throwing, stream: np.ndarray) -> None:
    """Replace the parents in the patches from `first` to `last` by their young."""
    sites = plan.sites
    for start in range(first, last, plan.corners.size):
        patches = min(plan.corners.size, last - start)
        for species in range(len(grids)):
            band = grids[species, start : start + patches]
            own = sites[species, : patches * plan.area]
            if plan.area == 1:
                for i in range(patches):
                    own[i] = band[i]
            else:
                own[:] = 0
                land_broods(own, plan.corners[:patches], band, plan.scatter, stream)
            band[:] = 0
        for site in range(0, patches * plan.area, BAND_SITES):
            end, patch_of = min(site + BAND_SITES, patches * plan.area), plan.patch_of[site:]
            if plan.habitat.chances.size:
                chances, of_patches = plan.chances[: end - site], plan.habitat.chances[start:]
                for i in range(chances.size):
                    chances[i] = of_patches[patch_of[i]]
                fail_sites(sites, site, chances, plan.habitat, stream)
            for species in range(len(grids)):
                breeding, young = plan.breedings[species], grids[species, start:]
                parents = breeding.parents[: find_parents(sites[breeding.counted[0], site:end], breeding)]
                broods, common = viewed(breeding.bits, np.int64), breeding.common_brood
                if not common:
                    draw_broods(sites, site, parents, breeding, stream)
                for i in range(parents.size):
                    young[patch_of[parents[i]]] += common or broods[i]
