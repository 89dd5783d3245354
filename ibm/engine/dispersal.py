"""The engine's second phase: where the young land."""

from typing import NamedTuple

import numpy as np

from ibm.jit import inlined, uncounted
from ibm.jit.intrinsics import split_bits
from ibm.sampling.alias import AliasTables, alias_tables, tabled
from ibm.sampling.bits import Lane, Word, bit_buffer, fill_bits, load_lane, save_lane, step_lane
from ibm.world import World

LARGEST_PACKED_S = 63  # keeps the (2s+1)⁸ combinations of four jumps well below 2⁶⁴
BATCH = 512


class Dispersal(NamedTuple):
    width: int  # of the grid with its margins
    offsets: np.ndarray  # equally likely jumps as steps in the flat grid; empty if jumps are not like that
    uneven_below: np.uint64  # words whose unused bits are below this would favour some jumps
    axis_jumps: AliasTables  # the law of jump + s along one axis
    bits: np.ndarray  # working room


def plan_dispersal(world: World) -> Dispersal:
    jumps, width = world.jump_probabilities, world.n + 2 * world.s
    steps = np.arange(jumps.size if world.s <= LARGEST_PACKED_S and np.ptp(jumps) == 0 else 0)
    return Dispersal(
        width=width,
        offsets=np.add.outer(steps * width, steps).ravel().astype(np.uint32),
        uneven_below=np.uint64(2**64 % steps.size**8 if steps.size else 0),
        axis_jumps=alias_tables([(0, jumps)]),
        bits=bit_buffer(2 * BATCH),
    )


@uncounted
def land(grid: np.ndarray, corners: np.ndarray, brood: int, plan: Dispersal, stream: np.ndarray) -> None:
    """Add `brood` young to the neighbourhood that starts at each of `corners`."""
    packed = corners.size // 4 * 4 if plan.offsets.size else 0
    _land_in_fours(grid, corners[:packed], brood, plan, stream)
    for first in range(packed, corners.size, BATCH):
        _land_by_axis(grid, corners[first : first + BATCH], brood, plan, stream)


@uncounted
def _land_in_fours(grid: np.ndarray, corners: np.ndarray, brood: int, plan: Dispersal, stream: np.ndarray) -> None:
    """One word moves a young of each of four parents.

    The generator stays in registers, so its work hides behind the wait for memory.
    """
    lane, offsets, choices = load_lane(stream, 0), plan.offsets, np.uint64(plan.offsets.size)
    for i in range(0, corners.size, 4):
        first, second = grid[corners[i] :], grid[corners[i + 1] :]
        third, fourth = grid[corners[i + 2] :], grid[corners[i + 3] :]
        for _ in range(brood):
            lane, bits = _even_word(lane, choices * choices * choices * choices, plan.uneven_below)
            jump, bits = split_bits(bits, choices)
            first[offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            second[offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            third[offsets[jump]] += 1
            jump, bits = split_bits(bits, choices)
            fourth[offsets[jump]] += 1
    save_lane(stream, 0, lane)


@inlined
def _even_word(lane: Lane, combinations: Word, uneven_below: Word) -> tuple[Lane, Word]:
    """Lemire's rejection, which makes every combination of jumps exactly as likely."""
    lane, bits = step_lane(lane)
    while bits * combinations < uneven_below:
        lane, bits = step_lane(lane)
    return lane, bits


@uncounted
def _land_by_axis(grid: np.ndarray, corners: np.ndarray, brood: int, plan: Dispersal, stream: np.ndarray) -> None:
    """Any kernel. Finding all targets before counting any keeps the two loops from stalling each other."""
    bits, jumps = plan.bits, plan.axis_jumps
    for _ in range(brood):
        fill_bits(stream, bits, 2 * corners.size)
        for i in range(corners.size):
            down, across = tabled(bits[i], jumps, 0), tabled(bits[np.uint64(corners.size + i)], jumps, 0)
            bits[i] = corners[i] + down * plan.width + across
        for i in range(corners.size):
            grid[bits[i]] += 1
