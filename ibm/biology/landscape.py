"""Edges, maps of habitat, and where the first individuals are."""

import functools
import hashlib
from typing import Any

import numpy as np

EDGES = ("torus", "absorbing", "reflecting")
STARTS = ("everywhere", "left", "centre")
START_RANGES = 4  # the start at the left or in the centre is this many times s across
MOST_MAP_SITES = 25_000_000


class SiteMap:
    """An array as a parameter: it compares, hashes and prints by its contents."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(str(self.values.shape).encode() + self.values.tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SiteMap) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"a {self.values.shape[0]}×{self.values.shape[1]} map ({self.digest[:6]})"


def read_map(name: str, given: Any) -> np.ndarray:
    """A private, read-only copy of a value from 0 to 1 for each site."""
    try:
        values = np.array(given.values if isinstance(given, SiteMap) else given, float, order="C") + 0.0  # no −0
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be an array with a number for each site; read a file with read_habitat"
        ) from None
    if values.ndim != 2 or not 0 < values.size <= MOST_MAP_SITES:
        raise ValueError(
            f"{name} has the shape {values.shape}; give rows and columns, of up to {MOST_MAP_SITES:,} sites"
        )
    if (wrong := values[~((values >= 0) & (values <= 1))]).size:
        raise ValueError(
            f"{name} holds {wrong[0]:g}; give values from 0 to 1, or let read_habitat turn codes into those"
        )
    values.flags.writeable = False
    return values


def start_shares(start_in: Any, shape: tuple[int, int], reach: int) -> np.ndarray:
    """The share of the starting density that each site gets."""
    if not isinstance(start_in, str):
        return start_in
    across = START_RANGES * reach
    rows, columns = (np.abs(np.arange(size) - size // 2 + 0.5) < across / 2 for size in shape)
    if start_in == "centre":
        return np.outer(rows, columns)
    return np.broadcast_to(np.arange(shape[1]) < (across if start_in == "left" else shape[1]), shape)
