"""A torus kept as a flat grid with margins, so that inner loops never test for an edge."""

import numpy as np
from numpy.typing import DTypeLike

from ibm.jit import inlined, uncounted


def new_grids(count: int, shape: tuple[int, int], margin: int, kind: DTypeLike) -> np.ndarray:
    """A row for each species."""
    return np.zeros((count, (shape[0] + 2 * margin) * (shape[1] + 2 * margin)), kind)


def interior(grids: np.ndarray, shape: tuple[int, int], margin: int) -> np.ndarray:
    """A view of the world itself, for each species."""
    return grids.reshape(len(grids), -1, shape[1] + 2 * margin)[:, margin:-margin, margin:-margin]


@uncounted
def fold_margins(grid: np.ndarray, shape: tuple[int, int], margin: int) -> None:
    """Move what landed in each margin to the opposite edge, leaving the margins empty."""
    rows, columns = shape
    width = columns + 2 * margin
    for place in range(margin * width):
        _move(grid, place, place + rows * width)
    for place in range(margin * width, 2 * margin * width):
        _move(grid, place + rows * width, place)
    for column in range(margin):
        for row in range(margin, margin + rows):
            place = row * width + column
            _move(grid, place, place + columns)
            _move(grid, place + columns + margin, place + margin)


@inlined
def _move(grid: np.ndarray, source: int, target: int) -> None:
    # Unsigned indices spare Numba's test for negative ones.
    grid[np.uint64(target)] += grid[np.uint64(source)]
    grid[np.uint64(source)] = 0
