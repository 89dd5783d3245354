"""The models as a careful user would vectorise them in NumPy: the baselines of the benchmark.

They cover the paper's world only: scramble competition, fixed broods and uniform jumps.
"""

import numpy as np

from cml_approx import diffusion_coefficients, variance_matched_weights
from cml_approx.lattices.occupancy_table import occupancy_laws
from ibm import World


class NumpyModel:
    """Subclasses hold `field` and define `step`."""

    field: np.ndarray

    def __init__(self, world: World, seed: int) -> None:
        self.world, self.rng = world, np.random.default_rng(seed)

    def step(self) -> None:
        raise NotImplementedError

    @property
    def density(self) -> float:
        return float(self.field.mean())

    def advance(self, generations: int) -> np.ndarray:
        densities = np.empty(generations)
        for generation in range(generations):
            self.step()
            densities[generation] = self.density
        return densities


class NumpyIBM(NumpyModel):
    def __init__(self, world: World, seed: int) -> None:
        super().__init__(world, seed)
        self.field = world.start(seed)

    def step(self) -> None:
        n, s = self.world.n, self.world.s
        rows, columns = (np.repeat(axis, int(self.world.b)) for axis in np.nonzero(self.field == 1))
        rows = (rows + self.rng.integers(-s, s + 1, rows.size)) % n
        columns = (columns + self.rng.integers(-s, s + 1, columns.size)) % n
        self.field = np.bincount(rows * n + columns, minlength=n * n).reshape(n, n)


class NumpyCML(NumpyModel):
    def __init__(self, world: World, seed: int) -> None:
        super().__init__(world, seed)
        self.field = world.start(seed, patch=world.s) / world.s**2
        self.shares = diffusion_coefficients(world)[..., None, None]
        self.spreads = np.sqrt(self.shares * (1 - self.shares)) / world.s

    def step(self) -> None:
        x, b, s = self.field, self.world.b, self.world.s
        empty = np.exp(-x)
        mean = b * x * empty
        variance = b * mean * (1 - empty) + mean**2 * (1 - x)
        young = np.maximum(0, mean + np.sqrt(np.maximum(variance, 0)) / s * self.rng.standard_normal(x.shape))
        noise = self.spreads * np.sqrt(young) * self.rng.standard_normal((3, 3, *x.shape))
        flows = np.maximum(0, self.shares * young + noise)
        across = np.roll(flows[:, 0], -1, 2) + flows[:, 1] + np.roll(flows[:, 2], 1, 2)
        self.field = np.roll(across[0], -1, 0) + across[1] + np.roll(across[2], 1, 0)


class NumpyRefined(NumpyModel):
    """Lone sites come from the same exact table as ours, by one sorted search for all patches."""

    def __init__(self, world: World, seed: int) -> None:
        super().__init__(world, seed)
        self.area, self.sideways = world.s**2, variance_matched_weights(world)[0]
        self.field = world.start(seed, patch=world.s) / self.area
        laws = np.array([probabilities for _, probabilities in occupancy_laws(self.area, lone=True)])
        self.crowded = len(laws) - 1
        self.cumulative = (np.arange(len(laws))[:, None] + np.minimum(laws.cumsum(axis=1), 1)).ravel()

    def step(self) -> None:
        parents = np.minimum(np.rint(self.field * self.area).astype(int), self.crowded)
        lone = np.searchsorted(self.cumulative, parents + self.rng.random(parents.shape)) % (self.area + 1)
        young = int(self.world.b) * lone
        for axis in (1, 0):
            back = self.rng.binomial(young, self.sideways)
            forward = self.rng.binomial(young - back, self.sideways / (1 - self.sideways))
            young = young - back - forward + np.roll(back, -1, axis) + np.roll(forward, 1, axis)
        self.field = young / self.area
