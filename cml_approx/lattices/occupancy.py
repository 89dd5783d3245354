"""How m individuals fall on A sites, drawn exactly in a time that hardly grows with m or A.

Only the number of sites with 0, 1, 2, … occupants is kept. Give each site a Poisson number of
arrivals, a few less than m in all: that takes a handful of binomial draws, and whatever the total,
those individuals are uniformly placed. About √m are then left, and the same step is repeated.
"""

import math

import numpy as np

from ibm.jit import compiled
from ibm.jit.intrinsics import split_bits
from ibm.sampling.bits import draw_bits

ONE_BY_ONE = 250  # for fewer individuals than this, placing each is quicker than another round


@compiled
def draw_occupancy(
    rng: np.random.Generator, stream: np.ndarray, individuals: int, area: int, sites: np.ndarray, trial: np.ndarray
) -> None:
    """Fill `sites[k]` with the number of sites holding k; the last entry counts all fuller ones."""
    sites[:] = 0
    if individuals > area * (2 * sites.size + 100):  # no site stays below the last entry, to 10⁻²⁵
        sites[-1] = area
        return
    sites[0] = area
    while individuals > ONE_BY_ONE:
        arrived = _poisson_round(rng, (individuals - 1.5 * math.sqrt(individuals)) / area, sites, trial)
        if arrived <= individuals:
            individuals -= arrived
            for occupants in range(sites.size):
                sites[occupants] = trial[occupants]
    for _ in range(individuals):
        # Rank the sites by occupants and pick a rank; arithmetic, since a branch would be mispredicted.
        rank, promoted = np.int64(split_bits(draw_bits(stream), area)[0]), 0
        for occupants in range(sites.size - 1):
            here = sites[occupants]
            hit = int((rank >= 0) & (rank < here))
            sites[occupants], promoted, rank = here - hit + promoted, hit, rank - here
        sites[-1] += promoted


@compiled
def _poisson_round(rng: np.random.Generator, rate: float, sites: np.ndarray, after: np.ndarray) -> int:
    """Add Poisson(rate) arrivals to every site, and return their total."""
    full = sites.size - 1
    after[:] = 0
    after[full] = sites[full]
    total = rng.poisson(rate * sites[full])
    for occupants in range(full):
        waiting, arrivals, exactly, at_least = sites[occupants], 0, math.exp(-rate), 1.0
        while waiting:
            last = exactly >= at_least or (arrivals > rate and exactly < 1e-17)
            chosen = waiting if last else rng.binomial(waiting, exactly / at_least)
            after[min(occupants + arrivals, full)] += chosen
            total += arrivals * chosen
            waiting -= chosen
            arrivals += 1
            exactly, at_least = exactly * rate / arrivals, at_least - exactly
    return total
