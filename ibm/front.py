"""The measure of an invasion: how far along a strip a population has come."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ibm.model import Model
from ibm.space.blocks import cuts

PROFILE = np.linspace(-12, 4, 161)  # distances ahead of the front, in units of s


@dataclass(frozen=True)
class Front:
    """The number of columns up to the last whose mean density is over `threshold`."""

    threshold: float
    s: int
    length: int  # of the strip, whose last 2s columns are barren
    duration: int  # the generations for which the strip is long enough

    def position(self, field: np.ndarray) -> float:
        settled = np.flatnonzero(self._columns(field) > self.threshold)
        return float(settled.max(initial=-1) + 1)

    def profile(self, field: np.ndarray) -> np.ndarray:
        """The density at each distance in `PROFILE` from the front."""
        columns = self._columns(field)
        centres = np.arange(columns.size) + 0.5
        return np.interp(self.position(field) + PROFILE * self.s, centres, columns)

    def _columns(self, field: np.ndarray) -> np.ndarray:
        """The mean density of each column of sites, but for the barren ones."""
        means = np.mean(field, axis=0)
        fertile = np.arange(self.length - 2 * self.s)
        return means.repeat(np.diff(cuts(self.length, means.size)))[fertile]


class WatchedFront:
    """A model seen as its front. Its series is the front's position, and its field is the profile about that."""

    def __init__(self, model: Model, front: Front) -> None:
        self._model = model
        self._front = front

    def advance(self, generations: int) -> np.ndarray:
        positions = np.empty(generations)
        for generation in range(generations):
            self._model.advance(1)
            positions[generation] = self.density
            if positions[generation] >= self._front.length - 3 * self._front.s:
                raise ValueError(f"the front reached the end of the strip; raise duration above {self._front.duration}")
        return positions

    @property
    def density(self) -> Any:
        return self._front.position(self._model.field)

    @property
    def field(self) -> np.ndarray:
        return self._front.profile(self._model.field)[None]
