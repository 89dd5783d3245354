"""The engine's first phase: which sites breed, and how many young each has."""

from typing import NamedTuple

import numpy as np

from ibm.jit import uncounted
from ibm.jit.intrinsics import store_eight
from ibm.sampling.alias import AliasTables, alias_tables, tabled, tabled_in_place
from ibm.sampling.bits import bit_buffer, fill_bits
from ibm.sampling.laws import certain_law, poisson_law
from ibm.world import World

BAND_SITES = 16_384  # the parents of one band, and where their young land, stay in cache

# For each pattern of eight flags: the places of those that are set, and how many they are.
_PATTERNS = [[place for place in range(8) if pattern >> place & 1] for pattern in range(256)]
_PLACES = np.array([[*places, *[0] * (8 - len(places))] for places in _PATTERNS], np.uint32)
_COUNTS = np.array([len(places) for places in _PATTERNS], np.uint8)
_GATHER_FLAGS = np.uint64(0x0102040810204080)  # a product with eight 0/1 bytes has them as its top eight bits


class Breeding(NamedTuple):
    fewest: int  # only sites with fewest..most occupants can breed
    most: int
    common_brood: int  # the brood of all those sites, or 0 if broods differ
    broods: AliasTables  # the law of the brood for each entry of the rule's table
    flags: np.ndarray  # working room: a byte for each site of a band
    parents: np.ndarray  # working room: the sites of a band that can breed
    bits: np.ndarray  # working room: a random word for each of them, and then its brood


def plan_breeding(world: World) -> Breeding:
    means, fixed = world.broods, world.offspring == "fixed"
    fertile = np.flatnonzero(means) if means.any() else np.array([1])
    in_range = means[fertile[0] : fertile[-1] + 1]
    return Breeding(
        fewest=int(fertile[0]),
        most=2**62 if means[-1] else int(fertile[-1]),
        common_brood=int(in_range[0]) if fixed and np.ptp(in_range) == 0 else 0,
        broods=alias_tables(certain_law(int(mean)) if fixed else poisson_law(mean) for mean in means),
        flags=np.zeros(BAND_SITES + 8, np.uint8),
        parents=np.empty(BAND_SITES + 8, np.uint32),
        bits=bit_buffer(BAND_SITES),
    )


@uncounted
def find_parents(band: np.ndarray, plan: Breeding) -> int:
    """List the sites of a band that can breed, and return their number.

    A branch on each site would be mispredicted too often, so sites are flagged with SIMD and then
    listed eight at a time.
    """
    flags, parents = plan.flags, plan.parents
    counter = band.dtype.type
    fewest, most = counter(plan.fewest), counter(min(plan.most, np.iinfo(band.dtype).max))
    for site in range(band.size):
        flags[site] = (band[site] >= fewest) & (band[site] <= most)
    flags[band.size : band.size + 8] = 0
    eights, found = flags.view(np.uint64), np.uint64(0)
    for eight in range((band.size + 7) // 8):
        pattern = (eights[eight] * _GATHER_FLAGS) >> np.uint64(56)
        store_eight(parents, found, _PLACES, pattern, np.uint32(8 * eight))
        found += _COUNTS[pattern]
    return np.int64(found)  # type: ignore[return-value]


@uncounted
def draw_broods(band: np.ndarray, parents: np.ndarray, plan: Breeding, stream: np.ndarray) -> int:
    """Write the brood of each parent over `plan.bits`, and return their total."""
    fill_bits(stream, plan.bits, parents.size)
    if plan.fewest == plan.most:
        return tabled_in_place(plan.bits[: parents.size], plan.broods, plan.fewest)
    broods, crowded, total = plan.bits.view(np.int64), len(plan.broods.rows) - 1, 0
    for i in range(parents.size):
        broods[i] = tabled(plan.bits[i], plan.broods, min(band[parents[i]], crowded))
        total += broods[i]
    return total
