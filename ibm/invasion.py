"""A population that spreads along a strip from its left end."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ibm.biology.landscape import START_RANGES
from ibm.biology.species import LARGEST_N
from ibm.checks import real_number, whole_number
from ibm.model import Model
from ibm.world import World

PROFILE = np.linspace(-12, 4, 161)  # distances ahead of the front, in units of s


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Invasion(World):
    """A strip n sites wide, which wraps sideways, and long enough for `duration` generations at any speed.

    Its series is the front: the number of columns up to the last whose mean density is over `threshold`.
    """

    quantity: ClassVar[str] = "front"

    n: int = 60
    duration: int = 120
    threshold: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.is_landscape:
            raise ValueError("an invasion makes its own strip; leave out edges, habitat and start_in")
        longest = (LARGEST_N - self.n) // self._fastest - 4 * START_RANGES
        vars(self).update(
            duration=whole_number("duration", self.duration, 1, 10**9),
            threshold=real_number("threshold", self.threshold, 1e-6, 1000),
        )
        if self.duration > longest:
            raise ValueError(
                f"at s = {self.s} no strip is long enough for {self.duration:,} generations; use up to {longest:,}"
            )

    @property
    def _fastest(self) -> int:
        """With a shaped kernel, a lattice's patches can reach a little further than a jump does."""
        return self.s * (1 if self.members[0].is_uniform else 2)

    @property
    def format_version(self) -> int:
        return 2

    @property
    def patch_grid(self) -> None:  # type: ignore[override]
        return None

    def averages(self, points: int) -> bool:
        return True

    def simulated(self) -> World:
        """A torus whose last columns are barren, so that nobody gets round by the left."""
        length = -(-(self.duration + 3 * START_RANGES) * self._fastest // self.n) * self.n
        strip = np.broadcast_to(np.arange(length) < length - 2 * self.s, (self.n, length))
        return World(**vars(self.inhabitants[""]), habitat=strip, edges="torus", start_in="left")

    def watched(self, model: Model) -> Model:
        return Front(model, self)


class Front:
    """A model seen as its front. Its field is the profile of density about that front."""

    def __init__(self, model: Model, invasion: Invasion) -> None:
        self._model, self._invasion, self._length = model, invasion, invasion.simulated().n

    def advance(self, generations: int) -> np.ndarray:
        fronts = np.empty(generations)
        for generation in range(generations):
            self._model.advance(1)
            fronts[generation] = self.density
            if fronts[generation] >= self._length - 3 * self._invasion.s:
                raise ValueError(
                    f"the front reached the end of the strip; raise duration above {self._invasion.duration}"
                )
        return fronts

    @property
    def density(self) -> Any:
        return float(np.flatnonzero(self._columns > self._invasion.threshold).max(initial=-1) + 1)

    @property
    def field(self) -> np.ndarray:
        columns = self._columns
        return np.interp(self.density + PROFILE * self._invasion.s, np.arange(columns.size) + 0.5, columns)[None]

    @property
    def _columns(self) -> np.ndarray:
        """The mean density of each column of sites, but for the barren ones."""
        means = np.mean(self._model.field, axis=0)
        return means[np.arange(self._length - 2 * self._invasion.s) * means.size // self._length]
