"""How many young a well-mixed patch yields, drawn from the exact law by the quickest route there is."""

import functools
from typing import NamedTuple

import numpy as np

from cml_approx.lattices.occupancy import draw_occupancy
from cml_approx.lattices.occupancy_table import LARGEST_TABLED_AREA, occupancy_table
from cml_approx.lattices.young_table import lay_out, young_table
from ibm.biology.species import Member
from ibm.jit import compiled, inlined
from ibm.sampling.alias import AliasTables, tabled
from ibm.sampling.binomial import Binomials, binomials, draw_binomials
from ibm.sampling.bits import fill_bits

MOST_PARTS = 50  # with more, rounds are quicker


class Births(NamedTuple):
    area: int  # of one part
    parts: int  # a patch too large for a table is split into equal parts, which breed independently
    splits: Binomials  # for each part but the last, how many of the occupants still left it gets
    table: AliasTables  # the law of a part's young, in units, for each number of occupants
    unit: int
    most_tabled: int  # a part with more occupants is drawn by rounds
    broods: np.ndarray
    poisson: bool


def plan_births(member: Member, area: int) -> Births:
    broods, poisson = member.factors[0], member.poisson
    if has_one_brood(member, area) and area <= LARGEST_TABLED_AREA:
        table = occupancy_table(area, lone=broods.size > 2)
        return Births(area, 1, _splits(1), table, int(broods[1]), 2**62, broods, poisson)
    for parts in () if has_one_brood(member, area) else range(1, MOST_PARTS + 1):
        if area % parts == 0 and (found := lay_out(broods, poisson, area // parts))[0].is_affordable:
            layout, unit = found
            return Births(
                layout.area, parts, _splits(parts), young_table(layout), unit, layout.most_parents, broods, poisson
            )
    return Births(area, 1, _splits(1), occupancy_table(1, True), 0, -1, broods, poisson)


def has_one_brood(member: Member, area: int) -> bool:
    """Whether the young are b times the lone sites, or the occupied ones, so that only those need be counted.

    The paper's world is drawn this way at any area, so that a seed keeps its numbers there.
    """
    broods = member.factors[0]
    lone_only, any_occupant = broods.size == 3 and broods[2] == 0, broods.size == 2
    return not member.poisson and bool(lone_only or (any_occupant and area <= LARGEST_TABLED_AREA))


def needs_rounds(births: Births) -> bool:
    return births.most_tabled < 2**62


@functools.cache
def _splits(parts: int) -> Binomials:
    return binomials(
        [1 / left for left in range(parts, 1, -1)] or [1], 1 if parts == 1 else 2048 >> parts.bit_length(), 2**12
    )


@compiled
def breed(
    band: np.ndarray, births: Births, bits: np.ndarray, stream: np.ndarray, rng: np.random.Generator | None
) -> int:
    """Replace the parents in each patch by their young, and return the total."""
    if births.parts == 1:
        return _breed_part(band, births, bits, stream, rng)
    left, total = band.copy(), 0
    band[:] = 0
    for part in range(births.parts):
        share = left
        if part < births.parts - 1:
            draw_binomials(stream, bits, births.splits, part, left)
            share = bits.view(np.int64)[: band.size].copy()
            _add(left, -1, share)
        total += _breed_part(share, births, bits, stream, rng)
        _add(band, 1, share)
    return total


@inlined
def _add(target: np.ndarray, sign: int, source: np.ndarray) -> None:
    for i in range(target.size):
        target[i] += sign * source[i]


@compiled
def _breed_part(
    band: np.ndarray, births: Births, bits: np.ndarray, stream: np.ndarray, rng: np.random.Generator | None
) -> int:
    if births.most_tabled >= 0:
        fill_bits(stream, bits, band.size)
    crowded, total = len(births.table.rows) - 1, 0
    for i in range(band.size):
        if rng is not None and band[i] > births.most_tabled:
            band[i] = _young_by_rounds(band[i], births, stream, rng)
        else:
            band[i] = births.unit * tabled(bits[i], births.table, min(band[i], crowded))
        total += band[i]
    return total


@compiled
def _young_by_rounds(occupants: int, births: Births, stream: np.ndarray, rng: np.random.Generator) -> int:
    sites, trial = np.empty(births.broods.size, np.int64), np.empty(births.broods.size, np.int64)
    draw_occupancy(rng, stream, occupants, births.area, sites, trial)
    young = 0.0
    for k in range(sites.size):
        young += sites[k] * births.broods[k]
    return rng.poisson(young) if births.poisson else int(young)
