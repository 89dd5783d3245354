"""A world with no memory of where anybody was born."""

import numpy as np

from ibm.checks import real_number, whole_number
from ibm.sampling.streams import generator
from ibm.world import World

MOST_SITES = 50_000_000


def scatter(world: World, density: float, *, samples: int = 1, seed: int = 0) -> np.ndarray:
    """Throw density·n² individuals, rounded, on the sites at random. Returns `samples` n×n grids of counts."""
    world.refuse_landscape("scatter", "give it a plain World")
    sites = world.sites
    individuals = round(real_number("density", density, 0, 1000) * sites)
    samples = whole_number("samples", samples, 1, max(1, MOST_SITES // sites))
    counts = generator(seed, "scatter").multinomial(individuals, np.full(sites, 1 / sites), samples)
    return counts.reshape(samples, *world.shape)
