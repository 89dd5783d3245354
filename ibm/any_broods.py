"""The engine's general loop, for any rule, offspring law and kernel."""

from typing import NamedTuple

import numpy as np

from ibm.jit import compiled
from ibm.sampling.alias import AliasTables, alias_tables, draw_tabled
from ibm.sampling.bits import load_state, save_state
from ibm.sampling.laws import certain_law, poisson_law
from ibm.torus import fold_margins
from ibm.world import World


class AnyBroods(NamedTuple):
    broods: AliasTables  # one law for each number of occupants
    jumps: AliasTables  # one law, of jump + s


def any_broods(world: World) -> AnyBroods:
    laws = [
        certain_law(int(mean)) if world.offspring == "fixed" else poisson_law(mean) for mean in world.broods
    ]
    return AnyBroods(alias_tables(laws), alias_tables([(0, world.jump_probabilities)]))


@compiled
def advance_any_broods(
    grid: np.ndarray,
    spare: np.ndarray,
    n: int,
    s: int,
    plan: AnyBroods,
    stream: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Run one generation for each entry of `totals`, swapping the two grids each time."""
    state, (broods, jumps) = load_state(stream), plan
    width, crowded = n + 2 * s, len(broods.rows) - 1
    for generation in range(totals.size):
        spare[:] = 0
        for row in range(n):
            for column in range(n):
                occupants = grid[np.uint64((row + s) * width + column + s)]
                state, brood = draw_tabled(state, broods, min(occupants, crowded))
                totals[generation] += brood
                for _ in range(brood):
                    state, down = draw_tabled(state, jumps, 0)
                    state, across = draw_tabled(state, jumps, 0)
                    spare[np.uint64((row + down) * width + column + across)] += 1
        fold_margins(spare, n, s)
        grid, spare = spare, grid
    save_state(stream, state)
