"""A world with no memory of where anybody was born."""

import numpy as np

from ibm.checks import real_number, whole_number
from ibm.sampling.streams import generator
from ibm.world import World

MOST_SITES = 50_000_000


def scatter(world: World, density: float, *, samples: int = 1, seed: int = 0) -> np.ndarray:
    """Throw individuals on the sites of a world at random.

    Args:
        world: A uniform torus.
        density: Individuals a site. Their number is density·n², rounded.
        samples: How many times to throw them.
        seed: The seed of the throws.

    Returns:
        The counts, as an n×n grid for each sample.

    Example:
        >>> scatter(World(n=20, s=2), 1.5, samples=2).sum(axis=(1, 2))
        array([600, 600])
    """
    world.ground.refuse_landscape("scatter", "give it a plain World")
    sites = world.sites
    individuals = round(real_number("density", density, 0, 1000) * sites)
    samples = whole_number("samples", samples, 1, max(1, MOST_SITES // sites))
    counts = generator(seed, "scatter").multinomial(individuals, np.full(sites, 1 / sites), samples)
    return counts.reshape(samples, *world.shape)
