"""The engine's fast loop, for uniform jumps and broods of one size, as in the paper's world."""

from typing import NamedTuple

import numpy as np

from ibm.jit import compiled, inlined
from ibm.sampling.bits import draw_bits, load_state, save_state, split_bits
from ibm.torus import fold_margins
from ibm.world import World

GROUP = 4  # jumps taken from each 64-bit draw
LARGEST_S = 63  # keeps (2s+1)^(2·GROUP) well below 2^64
BAND_SITES = 16_384  # the parents of one band, and where their young land, stay in cache


class EqualBroods(NamedTuple):
    fewest: int  # sites with fewest..most occupants breed
    most: int
    brood: int
    offsets: np.ndarray  # each jump as a step in the flat grid, counted from the jump (−s, −s)
    uneven_below: np.uint64  # draws whose unused bits are below this would favour some jumps
    parents: np.ndarray  # room for the parents of one band


def equal_broods(world: World) -> EqualBroods | None:
    """What the fast loop needs, or None if it does not suit this world."""
    broods, jumps = world.broods, world.jump_probabilities
    fertile = np.flatnonzero(broods)
    if world.offspring != "fixed" or world.s > LARGEST_S or np.ptp(jumps) or not fertile.size:
        return None
    if np.ptp(broods[fertile[0] : fertile[-1] + 1]):
        return None
    steps = np.arange(jumps.size)
    offsets = np.add.outer(steps * (world.n + 2 * world.s), steps).ravel()
    return EqualBroods(
        fewest=int(fertile[0]),
        most=2**62 if broods[-1] else int(fertile[-1]),
        brood=int(broods.max()),
        offsets=offsets.astype(np.uint32),
        uneven_below=np.uint64(2**64 % offsets.size**GROUP),
        parents=np.empty(BAND_SITES + world.n + GROUP, np.uint32),
    )


@compiled
def advance_equal_broods(
    grid: np.ndarray,
    spare: np.ndarray,
    n: int,
    s: int,
    plan: EqualBroods,
    stream: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Run one generation for each entry of `totals`, swapping the two grids each time."""
    width = n + 2 * s
    band_rows = BAND_SITES // n + 1
    for generation in range(totals.size):
        spare[:] = 0
        for top in range(0, n, band_rows):
            found = _find_parents(grid, n, s, top, min(top + band_rows, n), plan)
            # Fill the last group with parents whose young land in the unused rows below the grid.
            plan.parents[found : found + GROUP] = width * width
            _scatter(spare, found, plan, stream)
            totals[generation] += found * plan.brood
        fold_margins(spare, n, s)
        grid, spare = spare, grid


@inlined
def _find_parents(grid: np.ndarray, n: int, s: int, top: int, bottom: int, plan: EqualBroods) -> int:
    """List the corner of each breeding site's neighbourhood, without a branch to mispredict."""
    width = n + 2 * s
    to_centre, span = np.uint64(s * width + s), np.uint64(plan.most - plan.fewest)
    parents, found = plan.parents, np.uint64(0)
    for row in range(top, bottom):
        for corner in range(np.uint64(row * width), np.uint64(row * width + n)):
            parents[found] = corner
            found += np.uint64(np.uint64(np.int64(grid[corner + to_centre]) - plan.fewest) <= span)
    return np.int64(found)  # type: ignore[return-value]


@compiled
def _scatter(grid: np.ndarray, found: int, plan: EqualBroods, stream: np.ndarray) -> None:
    """Land the young of four parents at a time, one of each from every draw.

    The four jumps are the digits of one number below choices⁴, which Lemire's rejection makes
    exactly uniform.
    """
    state, offsets, parents = load_state(stream), plan.offsets, plan.parents
    choices = np.uint64(offsets.size)
    combinations = choices * choices * choices * choices
    for first in range(0, found, GROUP):
        homes = (
            grid[parents[first] :],
            grid[parents[first + 1] :],
            grid[parents[first + 2] :],
            grid[parents[first + 3] :],
        )
        for _ in range(plan.brood):
            state, bits = draw_bits(state)
            while bits * combinations < plan.uneven_below:
                state, bits = draw_bits(state)
            jump, bits = split_bits(bits, choices)
            homes[0][offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            homes[1][offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            homes[2][offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            homes[3][offsets[jump]] += 1
    save_state(stream, state)
