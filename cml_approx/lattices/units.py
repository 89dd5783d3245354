"""Births in two steps, so that no table depends on b.

Many rules give whole multiples of one share: 0, 1, 0.5, 0.25 gives 0, 4, 2 or 1 quarters. A table then gives the
*units* that a patch earns, and b enters only afterwards, when those become young.
"""

from typing import NamedTuple

import numpy as np

from ibm.biology.member import Member
from ibm.jit import uncounted
from ibm.jit.intrinsics import viewed
from ibm.sampling.alias import AliasTables
from ibm.sampling.bits import bit_buffer
from ibm.sampling.poisson import fill_poissons, poisson_tables

FINEST_UNIT = 20  # the largest brood is at most so many units; finer ones would need too large a table
STRIP = 1024


class Units(NamedTuple):
    """How units become young."""

    mean: float  # the young that one unit gives
    laws: AliasTables
    means: np.ndarray  # working room
    bits: np.ndarray  # working room


def units_earned(member: Member) -> np.ndarray | None:
    """Those of a site with 0, 1, 2, … occupants. None if the rule has no unit, or if broods are simply counted."""
    broods = member.factors[0]
    if not member.poisson or not broods.any():
        return None
    for largest in range(1, FINEST_UNIT + 1):
        units = broods / broods.max() * largest
        if np.abs(units - units.round()).max() < 1e-12:
            return units.round()
    return None


def plan_units(member: Member) -> Units | None:
    units = units_earned(member)
    if units is None:
        return None
    return Units(member.largest_brood / units.max(), poisson_tables(), np.empty(STRIP), bit_buffer(2 * STRIP))


@uncounted
def into_young(band: np.ndarray, plan: Units, stream: np.ndarray) -> None:
    """Replace the units of at most `STRIP` patches by their young. A sum of Poisson broods is Poisson."""
    means, young = plan.means[: band.size], viewed(plan.bits, np.int64)
    for i in range(band.size):
        means[i] = band[i] * plan.mean
    fill_poissons(stream, plan.bits, plan.laws, means)
    for i in range(band.size):
        band[i] = young[i]
