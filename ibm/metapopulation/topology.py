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
    if name == "single":
        return 1, 1
    if name == "pair":
        return 1, 2
    if name == "torus":
        return size, size
    return 1, size


def topology(name: str, size: int) -> Topology:
    """Number the patches row by row, and list the neighbours of each."""
    shape = field_shape(name, size)
    patches = np.arange(shape[0] * shape[1]).reshape(shape)
    if name == "global":
        return Topology(shape, np.empty((patches.size, 0), np.int64))
    axes = (0, 1) if name == "torus" else (1,)
    beside = [np.roll(patches, step, axis).ravel() for axis in axes for step in (-1, 1)]
    return Topology(shape, np.column_stack(beside).astype(np.int64))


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
