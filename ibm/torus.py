"""A torus kept as a flat grid with margins, so that inner loops never test for an edge."""

import numpy as np

from ibm.jit import compiled, inlined


def interior(grid: np.ndarray, side: int, margin: int) -> np.ndarray:
    """A view of the torus itself."""
    width = side + 2 * margin
    return grid[: width * width].reshape(width, width)[margin : margin + side, margin : margin + side]


@compiled
def fold_margins(grid: np.ndarray, side: int, margin: int) -> None:
    """Add what landed in each margin to the opposite edge. The margins keep their stale values."""
    width = side + 2 * margin
    _add_run(grid, 0, side * width, margin * width)
    _add_run(grid, (side + margin) * width, margin * width, margin * width)
    for row in range(margin, margin + side):
        start = row * width
        for column in range(margin):
            grid[np.uint64(start + side + column)] += grid[np.uint64(start + column)]
            grid[np.uint64(start + margin + column)] += grid[np.uint64(start + side + margin + column)]


@inlined
def _add_run(grid: np.ndarray, source: int, target: int, length: int) -> None:
    # Unsigned indices spare Numba's test for negative ones.
    for step in range(length):
        grid[np.uint64(target + step)] += grid[np.uint64(source + step)]
