"""The moments of a site's brood when its occupants are Poisson."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ibm import World
from ibm.biology.maps import poisson_chances


class Broods(NamedTuple):
    """E Y, E Y(Y−1) and E Y(Y−1)(Y−2) for the brood Y, a row for each number of occupants.

    This is plain NumPy, unlike `cml_approx.moments`, so that a first prediction need not wait for the compiler.
    """

    table: np.ndarray
    survival: float = 0  # it plays a part only in the mean field

    @classmethod
    def of(cls, world: World) -> "Broods":
        means = world.broods[:, None]
        if world.offspring == "poisson":  # a Poisson brood of mean y has the moments y, y² and y³
            return cls((means + np.zeros(3)).cumprod(axis=1), world.survival)
        # A brood of exactly y has y, y(y−1) and y(y−1)(y−2). A rounded one is one of two such.
        whole, fraction = np.divmod(means, 1)
        smaller = (whole - np.arange(3)).cumprod(axis=1)
        larger = (whole + 1 - np.arange(3)).cumprod(axis=1)
        return cls(smaller + fraction * (larger - smaller), world.survival)

    def at(self, intensity: ArrayLike, derivative: int = 0) -> np.ndarray:
        """m₁ = Φ, m₂ and m₃ along the last axis. Their derivatives are Poisson means of differences."""
        table = self.table
        for _ in range(derivative):
            table = np.diff(table, axis=0, append=table[-1:])
        return poisson_chances(intensity, len(table)) @ table

    def mean_field(self, start: float, generations: int) -> np.ndarray:
        """The orbit of x′ = σx + Φ(x), cut short if it comes to rest."""
        orbit = [float(start)]
        for generation in range(1, generations + 1):
            orbit.append(self.survival * orbit[-1] + float(self.at(orbit[-1])[0]))
            is_moving = abs(orbit[-1] - orbit[-2]) > 1e-13
            if generation >= 2 and not is_moving:
                break
        return np.array(orbit)

    def is_past_doubling(self, start: float) -> bool:
        """Whether the mean field has gone beyond cycles of 1, 2, 4, 8 or 16 generations, into chaos."""
        generations = 600
        orbit = self.mean_field(start, generations)
        if len(orbit) <= generations:  # it came to rest
            return False
        latest = orbit[-32:]
        sixteen_earlier = orbit[-48:-16]
        return np.abs(latest - sixteen_earlier).max() > 0.01 * latest.mean()

    @property
    def peak(self) -> float:
        """The largest value of Φ."""
        intensities = np.geomspace(0.05, 2 * len(self.table) + 30, 4000)
        mean_young = self.at(intensities)[:, 0]
        return float(mean_young.max())
