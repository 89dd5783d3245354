"""The individual-based model in Mesa: one agent for each individual, written to be read."""

import itertools
import weakref
from typing import Any, ClassVar

import mesa
import numpy as np
from mesa.discrete_space import Cell, CellAgent, OrthogonalMooreGrid

from ibm.sampling.streams import generator
from ibm.world import World

__all__ = ["MesaModel"]


class Individual(CellAgent):
    """Lives for one generation on one site."""

    # Mesa 3.3 numbers agents from a table that keeps dead models alive. This one lets them go.
    _ids: ClassVar[Any] = weakref.WeakKeyDictionary()

    def __init__(self, model: "MesaModel", cell: Cell) -> None:
        super().__init__(model)
        self.cell = cell

    def disperse(self) -> None:
        world = self.model.world
        down, across = self.random.choices(range(-world.s, world.s + 1), self.model.jump_weights, k=2)
        row, column = self.cell.coordinate
        self.cell = self.model.grid[(row + down) % world.n, (column + across) % world.n]


class MesaModel(mesa.Model):
    """Takes a `World`, or its fields by keyword as `mesa.batch_run` passes them."""

    def __init__(self, world: World | None = None, seed: int | None = None, *, rng: Any = None, **fields: Any) -> None:
        if seed is None:
            seed = rng if isinstance(rng, int) else int(np.random.default_rng(rng).integers(2**63))
        super().__init__(rng=int(generator(seed, "mesa").integers(2**63)))
        self.world = World(**(vars(world) if world else {}) | fields)
        self.broods = self.world.broods.tolist()
        self.jump_weights = self.world.jump_probabilities.tolist()
        self.grid = OrthogonalMooreGrid((self.world.n, self.world.n), torus=True, random=self.random)
        Individual._ids[self] = itertools.count(1)
        for site, count in np.ndenumerate(self.world.start(seed)):
            for _ in range(count):
                Individual(self, self.grid[site])
        self.datacollector = mesa.DataCollector(model_reporters={"density": "density"})
        self.datacollector.collect(self)

    def step(self) -> None:
        """One generation: the occupants of each site compete, breed and die, and the young disperse."""
        for cell in self.grid.all_cells:
            parents = list(cell.agents)
            for _ in range(self.brood(len(parents))):
                Individual(self, cell)
            for parent in parents:
                parent.remove()
        self.agents.do("disperse")
        self.datacollector.collect(self)

    def brood(self, occupants: int) -> int:
        """φ(k), the offspring of a site with k occupants."""
        mean = self.broods[min(occupants, len(self.broods) - 1)]
        return int(mean if self.world.offspring == "fixed" else self.rng.poisson(mean))

    @staticmethod
    def memory_needed(world: World) -> int:
        """Bytes, roughly: 2 kB a cell, and 1 kB an agent at the densest."""
        return int(world.n**2 * (2000 + 1000 * (world.start_density + world.broods.max() / 2)))

    def advance(self, generations: int) -> np.ndarray:
        densities = np.empty(generations)
        for generation in range(generations):
            self.step()
            densities[generation] = self.density
        return densities

    @property
    def density(self) -> float:
        return len(self.agents) / self.world.n**2

    @property
    def field(self) -> np.ndarray:
        counts = np.zeros((self.world.n, self.world.n), int)
        for individual in self.agents:
            counts[individual.cell.coordinate] += 1
        return counts
