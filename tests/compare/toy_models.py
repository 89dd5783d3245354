"""Models that need no compiling, and whose transitions are known exactly."""

import numpy as np


class Flipper:
    """It dies out below b = 2.3, and has a two-cycle from `onset` to 10.4."""

    onset = 6.3

    def __init__(self, world, seed):
        self.world = world
        self.generation = 0
        self.density = 1.0
        self._rng = np.random.default_rng(seed)

    def cycles(self):
        return self.onset < self.world.b < 10.4

    def step(self):
        self.generation += 1
        swing = 0.5 * (-1) ** self.generation if self.cycles() else 0
        self.density = 1 + swing + self._rng.normal(0, 0.01) if self.world.b > 2.3 else 0.0

    def advance(self, generations):
        densities = np.empty(generations)
        for t in range(generations):
            self.step()
            densities[t] = self.density
        return densities

    @property
    def field(self):
        return np.array([[self.density]])


class Early(Flipper):
    onset = 4.3


class Late(Flipper):
    onset = 8.3


class Still(Flipper):
    onset = 99


class Settling(Flipper):
    def cycles(self):
        return super().cycles() and self.generation > 150


class Ranging(Flipper):
    """Its onset is at b = 4.3 + s."""

    def cycles(self):
        return self.world.b > 4.3 + self.world.s
