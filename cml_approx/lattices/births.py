"""How many young a well-mixed patch yields, drawn from the exact law by the quickest route there is."""

import functools
from typing import NamedTuple

import numpy as np

from cml_approx.lattices.occupancy import draw_occupancy
from cml_approx.lattices.occupancy_table import LARGEST_TABLED_AREA, occupancy_table
from cml_approx.lattices.young_table import Layout, lay_out, young_table
from ibm.biology.member import Member
from ibm.jit import compiled, inlined
from ibm.jit.intrinsics import viewed
from ibm.sampling.alias import AliasTables, tabled
from ibm.sampling.binomial import Binomials, binomials, draw_binomials
from ibm.sampling.bits import fill_bits

MOST_PARTS = 50  # with more, rounds are quicker
_ALL_TABLED = 2**62  # as `most_tabled`: no part is too full for the table
_NONE_TABLED = -1


class Births(NamedTuple):
    """How to draw the young of a patch. The "rounds" are those of `cml_approx.lattices.occupancy`."""

    area: int  # of one part
    parts: int  # a patch too large for a table is split into equal parts, which breed independently
    splits: Binomials  # for each part but the last, how many of the occupants still left it gets
    table: AliasTables  # the law of a part's young, in units, for each number of occupants
    unit: int
    most_tabled: int  # a part with more occupants is drawn by rounds
    broods: np.ndarray
    poisson: bool


def plan_births(member: Member, area: int) -> Births:
    """Choose the quickest exact way to draw the young of patches of this area."""
    if has_one_brood(member, area):
        if area <= LARGEST_TABLED_AREA:
            return _by_breeding_sites(member, area)
        return _by_rounds(member, area)
    for parts in range(1, MOST_PARTS + 1):
        if area % parts == 0:
            layout, unit = lay_out(member.factors[0], member.poisson, area // parts)
            if layout.is_affordable:
                return _by_table_of_young(member, parts, layout, unit)
    return _by_rounds(member, area)


def _by_breeding_sites(member: Member, area: int) -> Births:
    """Look up the number of sites that breed. Each has the same brood."""
    broods = member.factors[0]
    return Births(
        area=area,
        parts=1,
        splits=_splits(1),
        table=occupancy_table(area, lone=broods.size > 2),
        unit=int(broods[1]),
        most_tabled=_ALL_TABLED,
        broods=broods,
        poisson=member.poisson,
    )


def _by_table_of_young(member: Member, parts: int, layout: Layout, unit: int) -> Births:
    """Look up the young of each part of the patch."""
    return Births(
        area=layout.area,
        parts=parts,
        splits=_splits(parts),
        table=young_table(layout),
        unit=unit,
        most_tabled=layout.most_parents,
        broods=member.factors[0],
        poisson=member.poisson,
    )


def _by_rounds(member: Member, area: int) -> Births:
    """Draw how the occupants fall on the sites, with no table."""
    return Births(
        area=area,
        parts=1,
        splits=_splits(1),
        table=occupancy_table(1, lone=True),  # never read, but compiled code needs a value of this type
        unit=0,
        most_tabled=_NONE_TABLED,
        broods=member.factors[0],
        poisson=member.poisson,
    )


def has_one_brood(member: Member, area: int) -> bool:
    """Whether the young are b times the lone sites, or the occupied ones, so that only those need be counted.

    The paper's world is drawn this way at any area, so that a seed keeps its numbers there.
    """
    if member.poisson:
        return False
    broods = member.factors[0]
    only_lone_parents_breed = broods.size == 3 and broods[2] == 0
    if only_lone_parents_breed:
        return True
    occupied_sites_breed_alike = broods.size == 2
    return occupied_sites_breed_alike and area <= LARGEST_TABLED_AREA


def needs_rounds(births: Births) -> bool:
    """Whether a patch can be too full for the table, so that `breed` must be given a generator."""
    return births.most_tabled < _ALL_TABLED


@functools.cache
def _splits(parts: int) -> Binomials:
    """Of those not yet placed, the first part gets each with the chance 1/parts, the next 1/(parts − 1), and so on."""
    if parts == 1:  # never read, but compiled code needs a value of this type
        return binomials([1], dense=1, usual_most=2**12)
    chances = [1 / left for left in range(parts, 1, -1)]
    dense = 2048 // 2 ** parts.bit_length()  # fewer tables for each chance, the more chances there are
    return binomials(chances, dense, usual_most=2**12)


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
            share = viewed(bits, np.int64)[: band.size].copy()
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
    """The same for one part of each patch: from the table if it reaches, and otherwise by rounds."""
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
    """Place the occupants on the sites of a part, and add up the broods of those sites."""
    sites, trial = np.empty(births.broods.size, np.int64), np.empty(births.broods.size, np.int64)
    draw_occupancy(rng, stream, occupants, births.area, sites, trial)
    young = 0.0
    for k in range(sites.size):
        young += sites[k] * births.broods[k]
    return rng.poisson(young) if births.poisson else int(young)
