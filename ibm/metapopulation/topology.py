"""Which patches exchange individuals."""

from typing import NamedTuple

import numpy as np

from ibm.jit import compiled

TOPOLOGIES = ("single", "pair", "ring", "torus", "global")


class Topology(NamedTuple):
    shape: tuple[int, int]
    neighbours: np.ndarray  # a row for each patch; with no columns, every patch is a neighbour


def field_shape(name: str, size: int) -> tuple[int, int]:
    """`size` is the side of a torus, or the number of patches on a ring or in a global pool."""
    return {"single": (1, 1), "pair": (1, 2), "torus": (size, size)}.get(name, (1, size))


def topology(name: str, size: int) -> Topology:
    shape = field_shape(name, size)
    patches = np.arange(shape[0] * shape[1]).reshape(shape)
    axes = {"global": (), "torus": (0, 1)}.get(name, (1,))
    beside = [np.roll(patches, step, axis).ravel() for axis in axes for step in (-1, 1)]
    return Topology(shape, np.array(beside, np.int64).reshape(len(beside), patches.size).T.copy())


@compiled
def add_migration(links: Topology, share: float, source: np.ndarray, target: np.ndarray) -> None:
    """Add to `target` the net effect of `share` of each patch in `source` moving evenly to its neighbours."""
    count = links.neighbours.shape[1]
    pooled = 0.0 if count else source.sum() / source.size
    for patch in range(source.size):
        around = 0.0
        for neighbour in range(count):
            around += source[links.neighbours[patch, neighbour]]
        target[patch] += share * ((around / count if count else pooled) - source[patch])
