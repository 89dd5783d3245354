"""The two-state lattice of Brännström and Sumpter (2005, Eqs. 13–15) and its map (Eq. 16).

A patch is high (x_a) or low (x_b). It mixes with the mean, receives noise of size σ/s^1.5, and then
becomes high if it is at most x_c and low otherwise. Noise alone can stop the whole from cycling.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from ibm.checks import real_number, whole_number
from ibm.description import Description
from ibm.sampling.streams import generator


@dataclass(frozen=True, kw_only=True)
class TwoState(Description):
    """The paper gives every value but `sigma` and `patches`. All patches start high."""

    s: float = 5
    sigma: float = 5
    d: float = 0.5
    x_a: float = 3.6706
    x_b: float = 0.9346
    x_c: float = 2.4
    patches: int = 2500

    def __post_init__(self) -> None:
        x_b = real_number("x_b", self.x_b, 0, 10**6)
        x_a = real_number("x_a", self.x_a, x_b, 10**6)
        vars(self).update(
            s=real_number("s", self.s, 0.01, 10**4),
            sigma=real_number("sigma", self.sigma, 1e-6, 10**6),
            d=real_number("d", self.d, 0, 1),
            x_a=x_a,
            x_b=x_b,
            x_c=real_number("x_c", self.x_c, x_b, x_a),
            patches=whole_number("patches", self.patches, 1, 10**7),
        )

    @property
    def noise(self) -> float:
        return self.sigma / self.s**1.5

    def density(self, high_share: Any) -> Any:
        return self.x_b + high_share * (self.x_a - self.x_b)

    def next_share(self, high_share: Any) -> Any:
        """Eq. 16: the share of high patches one generation later."""
        margin = self.x_c - self.d * self.density(high_share)
        from_high, from_low = (special.ndtr((margin - (1 - self.d) * x) / self.noise) for x in (self.x_a, self.x_b))
        return high_share * from_high + (1 - high_share) * from_low

    def cycle_points(self) -> list[tuple[float, bool]]:
        """The density at each fixed point of the map taken twice, and whether it is stable."""

        def gap(share: Any) -> Any:
            return self.next_share(self.next_share(share)) - share

        grid = np.linspace(-1e-3, 1 + 1e-3, 2002)
        grid = grid[np.abs(gap(grid)) > 1e-12]  # with little noise, the sign over a wide range is rounding
        signs = np.sign(gap(grid))
        return [
            (self.density(optimize.brentq(gap, grid[i], grid[i + 1])), bool(signs[i] > 0))
            for i in np.flatnonzero(np.diff(signs))
        ]

    def critical_noise(self) -> float:
        """The σ/s^1.5 below which the steady state gives way to a two-cycle."""

        def margin(noise: float) -> float:
            step = dataclasses.replace(self, s=1, sigma=noise).next_share
            steady = optimize.brentq(lambda share: step(share) - share, 0, 1)
            return (step(steady + 1e-6) - step(steady - 1e-6)) / 2e-6 + 1

        spread = self.x_a - self.x_b
        if margin(spread / 8) > 0:
            raise ValueError(f"d = {self.d} couples the patches too weakly for a clear two-cycle; raise d")
        return optimize.brentq(margin, spread / 8, 10 * spread)


class TwoStateLattice:
    """Eqs. 13–15, seen just after reproduction."""

    def __init__(self, description: TwoState, seed: int) -> None:
        self._description, self._rng = description, generator(seed, "two-state")
        self.field = np.full((1, description.patches), float(description.x_a))

    def advance(self, generations: int) -> np.ndarray:
        given, densities = self._description, np.empty(generations)
        for generation in range(generations):
            mixed = self._rng.normal((1 - given.d) * self.field + given.d * self.density, given.noise)
            self.field = np.where(mixed <= given.x_c, float(given.x_a), given.x_b)
            densities[generation] = self.density
        return densities

    @property
    def density(self) -> float:
        return float(self.field.mean())


class TwoStateMap:
    """Eq. 16: the same lattice with infinitely many patches."""

    def __init__(self, description: TwoState, seed: int) -> None:
        self._description, self._high_share = description, 1.0

    def advance(self, generations: int) -> np.ndarray:
        shares = np.empty(generations)
        for generation in range(generations):
            self._high_share = shares[generation] = self._description.next_share(self._high_share)
        return self._description.density(shares)

    @property
    def density(self) -> float:
        return float(self._description.density(self._high_share))

    @property
    def field(self) -> np.ndarray:
        return np.full((1, 1), self.density)
