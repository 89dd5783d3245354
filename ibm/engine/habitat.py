"""Poor sites. One that fails yields nothing, just as if it were empty, so its occupants are removed."""

from typing import NamedTuple

import numpy as np

from ibm.engine.breeding import BAND_SITES
from ibm.jit import uncounted
from ibm.sampling.bits import bit_buffer, fill_bits


class Habitat(NamedTuple):
    chances: np.ndarray  # in the flat grid, as 31-bit fractions; empty if every site is good
    is_chancy: bool  # whether any site is neither good nor useless
    bits: np.ndarray  # working room


def plan_habitat(quality: np.ndarray | None, margin: int) -> Habitat:
    chances = np.zeros(0) if quality is None else np.pad(np.rint(quality * 2.0**31), margin).ravel()
    return Habitat(
        chances.astype(np.uint32), bool((chances % 2.0**31).any()), bit_buffer(BAND_SITES // 2) * np.uint64(0)
    )


@uncounted
def fail_sites(grids: np.ndarray, first: int, chances: np.ndarray, plan: Habitat, stream: np.ndarray) -> None:
    """For a band that starts at `first`. A site succeeds or fails for all its species together."""
    if plan.is_chancy:
        fill_bits(stream, plan.bits, (chances.size + 1) // 2)
    draws = plan.bits.view(np.uint32)
    for species in range(len(grids)):
        band = grids[species, first:]
        for i in range(chances.size):
            band[i] *= np.uint32(draws[i] >> np.uint32(1)) < chances[i]
