"""Walker's alias method: one draw and one look-up sample any tabulated law on the integers.

Each probability is held to within 10⁻¹³, and an outcome of probability zero is never drawn.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ibm.jit import compiled, inlined
from ibm.jit.intrinsics import split_bits
from ibm.sampling.bits import Word

# An entry holds the chance of keeping its column in the high 44 bits and its alias in the low 20.
ALIAS_BITS = 20
ALIAS_MASK = np.uint64(2**ALIAS_BITS - 1)
NEGLIGIBLE = 1e-17

Law = tuple[int, np.ndarray]  # the lowest outcome, and the probabilities from there on


class AliasTables(NamedTuple):
    """Many laws, laid end to end."""

    entries: np.ndarray
    rows: np.ndarray  # for each law: its first entry, its number of entries and its lowest outcome


def alias_tables(laws: Iterable[Law]) -> AliasTables:
    """Build a table for each law, leaving out its negligible tails. The probabilities need not sum to 1."""
    entries = []
    rows = []
    first = 0
    for lowest, probabilities in laws:
        likely = np.flatnonzero(probabilities > NEGLIGIBLE * probabilities.max())
        kept = probabilities[likely[0] : likely[-1] + 1]
        heights = kept * (kept.size / kept.sum())  # their mean is 1
        stacks = np.empty((2, kept.size), np.int64)
        columns = np.empty(kept.size, np.uint64)
        _pair_columns(heights, stacks, columns)
        entries.append(columns)
        rows.append((first, kept.size, lowest + likely[0]))
        first += kept.size
    return AliasTables(np.concatenate(entries), np.array(rows, np.uint32))


def joined(pieces: Sequence[AliasTables]) -> AliasTables:
    """The laws of several sets of tables, in one."""
    rows = []
    first = 0
    for piece in pieces:
        rows.append(piece.rows + np.array([first, 0, 0], np.uint32))
        first += piece.entries.size
    return AliasTables(np.concatenate([piece.entries for piece in pieces]), np.concatenate(rows))


@compiled
def _pair_columns(heights: np.ndarray, stacks: np.ndarray, entries: np.ndarray) -> None:
    """Vose's construction: top up each column below the mean height from one above it."""
    short, tall = stacks[0], stacks[1]
    shorts = talls = 0
    for column in range(heights.size):
        entries[column] = column  # its own alias, unless it is topped up below
        if heights[column] < 1:
            short[shorts] = column
            shorts += 1
        else:
            tall[talls] = column
            talls += 1
    while shorts and talls:
        shorts -= 1
        column, donor = short[shorts], tall[talls - 1]
        entries[column] = (np.uint64(heights[column] * 2.0**44) << np.uint64(ALIAS_BITS)) | np.uint64(donor)
        heights[donor] -= 1 - heights[column]
        if heights[donor] < 1:
            talls -= 1
            short[shorts] = donor
            shorts += 1


@inlined
def tabled(bits: Word, tables: AliasTables, law: int) -> int:
    """The outcome that one random word picks from one of the laws."""
    row = np.uint64(law)
    return _pick(bits, tables.entries, tables.rows[row, 0], tables.rows[row, 1], tables.rows[row, 2])


@inlined
def tabled_in_place(bits: np.ndarray, tables: AliasTables, law: int) -> int:
    """Turn each word into an outcome of one law, and return their sum."""
    first, size, lowest, total = tables.rows[law, 0], tables.rows[law, 1], tables.rows[law, 2], 0
    for i in range(bits.size):
        outcome = _pick(bits[i], tables.entries, first, size, lowest)
        bits[i], total = outcome, total + outcome
    return total


@inlined
def _pick(bits: Word, entries: np.ndarray, first: Word, size: Word, lowest: Word) -> int:
    # The word picks a column, and what is left of it chooses between that column and its alias.
    column, rest = split_bits(bits, size)
    entry = entries[first + column]
    outcome = column if (rest | ALIAS_MASK) < entry else entry & ALIAS_MASK
    return np.int64(lowest + outcome)  # type: ignore[return-value]
