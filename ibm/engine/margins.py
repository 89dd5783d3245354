"""A torus kept as a flat grid with margins, so that inner loops never test for an edge."""

import numpy as np

from ibm.jit import compiled, inlined


def interior(grid: np.ndarray, side: int, margin: int) -> np.ndarray:
    """A view of the torus itself."""
    width = side + 2 * margin
    return grid.reshape(width, width)[margin : margin + side, margin : margin + side]


@compiled
def fold_margins(grid: np.ndarray, side: int, margin: int) -> None:
    """Move what landed in each margin to the opposite edge, leaving the margins empty."""
    width = side + 2 * margin
    for place in range(margin * width):
        _move(grid, place, place + side * width)
    for place in range(margin * width, 2 * margin * width):
        _move(grid, place + side * width, place)
    for column in range(margin):
        for row in range(margin, margin + side):
            place = row * width + column
            _move(grid, place, place + side)
            _move(grid, place + side + margin, place + margin)


@inlined
def _move(grid: np.ndarray, source: int, target: int) -> None:
    # Unsigned indices spare Numba's test for negative ones.
    grid[np.uint64(target)] += grid[np.uint64(source)]
    grid[np.uint64(source)] = 0
