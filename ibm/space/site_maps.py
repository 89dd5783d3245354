"""A value from 0 to 1 for each site, such as the quality of its habitat."""

import functools
import hashlib
from typing import Any

import numpy as np

MOST_MAP_SITES = 25_000_000


class SiteMap:
    """An array as a parameter: it is read-only, and compares, hashes and prints by its contents."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values
        self.values.flags.writeable = False

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.values.shape
        return rows, columns

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(str(self.values.shape).encode() + self.values.tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SiteMap) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"a {self.shape[0]}×{self.shape[1]} map ({self.digest[:6]})"

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return SiteMap, (self.values,)  # a pickled array does not stay read-only


def read_map(name: str, given: Any) -> SiteMap:
    """Check the array that was given for the parameter `name`, and take a private copy of it."""
    if isinstance(given, SiteMap):
        return given
    try:
        values = np.array(given, float, order="C") + 0.0  # the sum turns −0 into 0
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be an array with a number for each site; read a file with read_habitat"
        ) from None
    if values.ndim != 2 or not 0 < values.size <= MOST_MAP_SITES:
        raise ValueError(
            f"{name} has the shape {values.shape}; give rows and columns, of up to {MOST_MAP_SITES:,} sites"
        )
    wrong = values[~((values >= 0) & (values <= 1))]
    if wrong.size:
        raise ValueError(
            f"{name} holds {wrong[0]:g}; give values from 0 to 1, or let read_habitat turn codes into those"
        )
    return SiteMap(values)
