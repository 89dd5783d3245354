"""The patches of a ground: their bounds, their areas, the flows between them, and averages over them.

Three lengths meet here. The *longest jump* is biology. The *side* of a patch is a lattice's choice, which is usually
the smallest s. The *margin* is how many patches away a jump can land, and follows from the other two.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ibm.space.ground import Ground


@dataclass(frozen=True)
class Patchwork:
    """A ground cut into as many patches of at least this side as fit along each axis."""

    ground: Ground
    side: int

    @property
    def grid(self) -> tuple[int, int]:
        """The rows and columns of patches."""
        rows, columns = self.ground.shape
        return max(1, rows // self.side), max(1, columns // self.side)

    @property
    def is_even(self) -> bool:
        """Whether every patch is a square of this very side."""
        return all(size % self.side == 0 for size in self.ground.shape)

    @cached_property
    def bounds(self) -> tuple[np.ndarray, ...]:
        """For each axis, the first site of each patch, and then the number of sites."""
        axes = zip(self.ground.shape, self.grid, strict=True)
        return tuple(np.arange(count + 1) * size // count for size, count in axes)

    @property
    def areas(self) -> np.ndarray:
        """The sites in each patch."""
        heights, widths = map(np.diff, self.bounds)
        return np.outer(heights, widths)

    def margin(self, longest_jump: int) -> int:
        """How many patches away such a jump can land."""
        return math.ceil(longest_jump / self.side)

    def totals(self, rows: Iterable[np.ndarray]) -> np.ndarray:
        """The sum over each patch of counts that come a row of sites at a time."""
        row_bounds, column_bounds = self.bounds
        patch_of_row = np.arange(self.grid[0]).repeat(np.diff(row_bounds))
        totals = np.zeros(self.grid, np.int64)
        for patch_row, counts in zip(patch_of_row, rows, strict=True):
            totals[patch_row] += np.add.reduceat(counts, column_bounds[:-1])
        return totals

    def quality(self) -> np.ndarray | None:
        """The mean quality of the habitat in each patch, or None if every site is good."""
        habitat = self.ground.habitat
        if habitat is None or habitat.values.min() == 1:
            return None
        self.check_even()
        rows, columns = self.grid
        return habitat.values.reshape(rows, self.side, columns, self.side).mean(axis=(1, 3))

    def check_even(self) -> None:
        if not self.is_even:
            raise ValueError(
                f"patches of side {self.side} do not tile {self.ground.shape[0]}×{self.ground.shape[1]} sites"
            )


def exact_weights(jumps: np.ndarray, side: int) -> np.ndarray:
    """The chance of landing −m..m patches away along one axis, from a random site of a patch of this side."""
    longest_jump = len(jumps) // 2
    margin = math.ceil(longest_jump / side)
    # Where the individual lands, counted in sites from the first site of its own patch.
    places = np.arange(-longest_jump, longest_jump + side)
    chances = np.convolve(jumps, np.full(side, 1 / side))
    return np.bincount(places // side + margin, chances, minlength=2 * margin + 1)
