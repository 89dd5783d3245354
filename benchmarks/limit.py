"""The hardware's limit for the IBM: a loop that only adds 1 where each offspring is known to land.

`engine_phases` shows where the engine spends the rest.
"""

import timeit

import numpy as np

from ibm import Engine, World
from ibm.engine.breeding import find_parents, plan_breeding
from ibm.engine.dispersal import Dispersal, _even_word, land, plan_dispersal
from ibm.jit import compiled
from ibm.jit.intrinsics import split_bits
from ibm.sampling.bits import load_lane, new_stream


class BareLoop:
    """Counts the young of one real generation again and again, in the engine's own 16-bit counters."""

    def __init__(self, world: World, seed: int) -> None:
        engine, rng = Engine(world, seed), np.random.default_rng(seed)
        engine.advance(200)
        births = np.repeat(np.argwhere(engine.field == 1), int(world.b), axis=0)
        landings = (births + rng.integers(-world.s, world.s + 1, births.shape)) % world.n
        self._places = (landings @ [world.n, 1]).astype(np.uint32)
        self._grid = np.zeros(world.n**2, np.uint16)

    def advance(self, generations: int) -> np.ndarray:
        _count(self._grid, self._places, generations)
        return np.full(generations, self._places.size / self._grid.size)


@compiled
def _count(grid: np.ndarray, places: np.ndarray, repeats: int) -> None:
    for _ in range(repeats):
        for i in range(places.size):
            grid[places[i]] += 1


def engine_phases(world: World) -> dict[str, float]:
    """Seconds an offspring for landing the young, and for the part of that which only draws their jumps."""
    engine, breeding, stream = Engine(world, 1), plan_breeding(world.ecosystem.members[0]), new_stream(1, "")
    plan = plan_dispersal(world.jump_probabilities, world.n + 2 * world.s)
    engine.advance(200)
    grid = np.pad(engine.field, (0, 2 * world.s)).astype(np.uint16).ravel()
    corners, brood = np.tile(breeding.parents[: find_parents(grid, breeding)], 100), int(world.b)
    phases = {
        "of which drawing jumps and counting": lambda: land(grid, corners, brood, plan, stream),
        "drawing jumps alone": lambda: _draw_jumps(corners.size * brood, plan, stream),
    }
    return {name: min(timeit.repeat(work, number=10)) / (10 * corners.size * brood) for name, work in phases.items()}


@compiled
def _draw_jumps(count: int, plan: Dispersal, stream: np.ndarray) -> int:
    lane, choices, total = load_lane(stream, 0), np.uint64(plan.offsets.size), 0
    for _ in range(count // 4):
        lane, bits = _even_word(lane, choices * choices * choices * choices, plan.uneven_below)
        for _ in range(4):
            jump, bits = split_bits(bits, choices)
            total += plan.offsets[jump]
    return total
