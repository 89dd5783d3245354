"""The exact law of the number of lone, or of occupied, sites when m individuals land on A sites."""

import functools
from collections.abc import Iterator

import numpy as np

from ibm.jit import compiled
from ibm.sampling.alias import NEGLIGIBLE, AliasTables, Law, alias_tables

LARGEST_TABLED_AREA = 400  # building the table takes a time that grows as the cube of the area


@functools.lru_cache(maxsize=16)
def occupancy_table(area: int, lone: bool) -> AliasTables:
    """A law for each m from 0 on. The last one is certain, and holds for every larger m."""
    return alias_tables(occupancy_laws(area, lone))


def occupancy_laws(area: int, lone: bool) -> Iterator[Law]:
    """The law of the lone sites, or else of the occupied ones, as individuals arrive one by one."""
    joint = np.zeros((area + 1, area + 2))  # the chance of each (empty, lone) count
    joint[area, 0] = 1
    by_empty = joint.sum(axis=1)
    by_lone = joint[:, :-1].sum(axis=0)
    while True:
        chance_of_change = by_empty[1:].sum()  # nothing can change once no site is empty, or lone if that counts
        if lone:
            chance_of_change += by_lone[1:].sum()
            yield 0, by_lone.copy()
        else:
            yield 0, by_empty[::-1].copy()
        if chance_of_change < NEGLIGIBLE:
            return
        _add_arrival(joint, by_empty, by_lone)


@compiled
def _add_arrival(joint: np.ndarray, by_empty: np.ndarray, by_lone: np.ndarray) -> None:
    """One more individual lands on an empty site, a lone one or a crowded one. All in place."""
    area = len(joint) - 1
    by_lone[:] = 0
    for empty in range(area + 1):
        if by_empty[empty] == 0 and (empty == area or by_empty[empty + 1] == 0):
            continue
        by_empty[empty] = 0
        for lone in range(area - empty + 1):
            chance = joint[empty, lone] * (area - empty - lone) + joint[empty, lone + 1] * (lone + 1)
            if lone:
                chance += joint[empty + 1, lone - 1] * (empty + 1)
            chance = chance / area if chance > 1e-30 else 0.0  # dropped, so that dead rows can be skipped
            joint[empty, lone] = chance
            by_empty[empty] += chance
            by_lone[lone] += chance
