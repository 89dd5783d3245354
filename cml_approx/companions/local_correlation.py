"""The local-correlation approximation of Gyllingberg, Sumpter and Brännström (arXiv 2301.08094)."""

import numpy as np

from ibm import World


class LocalCorrelation:
    """Siblings land near each other, but parents are taken to be independent.

    If a share y of sites holds a lone parent, then with m = (2s+1)² and q = 1 − 1/m

        y′ = b·y·q^(b−1)·(1 − y + y·q^b)^(m−1)

    and the density of their young is b·y.
    """

    def __init__(self, world: World, seed: int) -> None:
        self.check(world)
        self._b, self._reach = world.b, (2 * world.s + 1) ** 2
        sums = sum(np.array([row.sum(), np.sum(row == 1)]) for row in world.starting_rows(seed))
        self.density, self._lone = (np.asarray(sums) / world.n**2).tolist()

    @staticmethod
    def check(world: World) -> None:
        world.refuse_landscape("local-correlation", "use ibm or a lattice")
        if world.rule != "scramble" or world.offspring != "fixed" or np.ptp(world.jump_probabilities):
            raise ValueError(
                "local-correlation is defined only for scramble competition, fixed offspring and uniform "
                f"jumps, not rule = {world.rule}, offspring = {world.offspring}, kernel = {world.kernel}; "
                "use refined instead"
            )

    def advance(self, generations: int) -> np.ndarray:
        b, m, densities = self._b, self._reach, np.empty(generations)
        q = 1 - 1 / m
        for generation in range(generations):
            y = self._lone
            self.density = densities[generation] = b * y
            self._lone = b * y * q ** (b - 1) * (1 - y + y * q**b) ** (m - 1)
        return densities

    @property
    def field(self) -> np.ndarray:
        return np.full((1, 1), self.density)
