"""Where on the ground individuals start, and where a jump ends."""

from typing import Any

import numpy as np

from ibm.space.ground import Ground

START_RANGES = 4  # the start at the left or in the centre is this many of the longest jump across


def start_shares(ground: Ground, longest_jump: int) -> np.ndarray:
    """The share of the starting density that each site gets."""
    if "start_in" in ground.maps:
        return ground.start_in.values
    rows, columns = ground.shape
    across = START_RANGES * longest_jump
    if ground.start_in == "centre":
        return np.outer(_middle(rows, across), _middle(columns, across))
    filled = across if ground.start_in == "left" else columns
    return np.broadcast_to(np.arange(columns) < filled, ground.shape)


def _middle(size: int, across: int) -> np.ndarray:
    return np.abs(np.arange(size) - size // 2 + 0.5) < across / 2


def landing(ground: Ground, place: Any, size: int) -> Any:
    """Where a jump to `place` ends, along an axis of this size. It is outside if the young is lost."""
    if ground.edges == "torus":
        return place % size
    if ground.edges == "reflecting":
        return np.minimum(place % (2 * size), (-1 - place) % (2 * size))  # −1 lands on 0, and −2 on 1
    return place
