"""What a patch's population becomes in one generation, before any dispersal."""

import math
from typing import NamedTuple

import numpy as np

from ibm.jit import inlined

LOGISTIC = 0  # max(0, r·x·(1 − x/scale))
WHOLE_LOGISTIC = 1  # the same, rounded down
RICKER = 2  # r·x·exp(−x/scale)
HASSELL = 3  # r·x·(1 + x/scale)^(−power)


class LocalMap(NamedTuple):
    """One of the four kinds above, with its numbers."""

    kind: int
    rates: np.ndarray  # r in each patch
    scale: float
    power: float = 0.0


@inlined
def grow(local: LocalMap, patch: int, x: float) -> float:
    """The young of a patch that holds x."""
    rate, crowding = local.rates[patch], x / local.scale
    if local.kind == RICKER:
        return rate * x * math.exp(-crowding)
    if local.kind == HASSELL:
        return rate * x * (1 + crowding) ** -local.power
    young = max(0.0, rate * x * (local.scale - x) / local.scale)
    # Rounding error must not turn an exact 128 into 127.
    return np.floor(young * (1 + 1e-13)) if local.kind == WHOLE_LOGISTIC else young


@inlined
def slope(local: LocalMap, patch: int, x: float) -> float:
    """The derivative of `grow`, ignoring its rounding."""
    rate, crowding = local.rates[patch], x / local.scale
    if local.kind == RICKER:
        return rate * (1 - crowding) * math.exp(-crowding)
    if local.kind == HASSELL:
        return rate * (1 + crowding - local.power * crowding) * (1 + crowding) ** (-local.power - 1)
    return rate * (1 - 2 * crowding) if crowding <= 1 else 0.0
