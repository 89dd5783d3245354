"""Exact Poisson draws for means that are not known beforehand.

A sum of Poisson numbers is Poisson. So a mean is split into whole eighths and powers of two, which have
alias tables, and a remainder so small that it nearly always gives 0.
"""

import functools
import math

import numpy as np

from ibm.jit import inlined
from ibm.sampling.alias import AliasTables, alias_tables, tabled
from ibm.sampling.bits import Word, draw_bits
from ibm.sampling.laws import poisson_law

STEPS = 8  # to each unit of the mean
DENSE = 256  # tables for the means 0, 1/8, …, 255/8, and then 32, 64, 128, …


@functools.cache
def poisson_tables(doublings: int) -> AliasTables:
    """A table for each small mean, and for so many doublings of the first large one."""
    blocks = [DENSE * 2**power for power in range(doublings)]
    eighths = [*range(DENSE), *blocks]
    return alias_tables(poisson_law(count / STEPS) for count in eighths)


def tables_up_to(mean: float) -> AliasTables:
    """The tables that `draw_poisson` needs for any mean up to this one."""
    most_blocks = int(mean * STEPS + 1) // DENSE
    return poisson_tables(most_blocks.bit_length())


@inlined
def draw_poisson(mean: float, bits: Word, more_bits: Word, tables: AliasTables, stream: np.ndarray) -> int:
    """Add three Poisson numbers: for the odd eighths, for the whole blocks, and by inversion for the remainder."""
    eighths = int(mean * STEPS)
    count, blocks, power = tabled(bits, tables, eighths & (DENSE - 1)), eighths // DENSE, 0
    while blocks:
        if blocks & 1:
            count += tabled(draw_bits(stream), tables, DENSE + power)
        blocks, power = blocks >> 1, power + 1
    rest, uniform = mean - eighths / STEPS, float(np.int64(more_bits >> np.uint64(11))) * 2.0**-53
    if uniform >= 1 - rest:  # otherwise it is certainly below the chance of 0
        chance, extra = math.exp(-rest), 0
        while uniform >= chance > 1e-18:
            uniform, extra = uniform - chance, extra + 1
            chance *= rest / extra
        count += extra
    return count
