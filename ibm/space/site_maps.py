"""A value from 0 to 1 for each site, such as the quality of its habitat."""

import functools
import hashlib
from typing import Any

import numpy as np

MOST_MAP_SITES = 25_000_000


class SiteMap:
    """An array as a parameter: it is read-only, and compares, hashes and prints by its contents.

    The `name` of its file is only for titles. Maps that differ in nothing else are equal, and give the same runs.
    """

    def __init__(self, values: np.ndarray, name: str | None = None) -> None:
        self.name = name and "".join(letter if letter.isprintable() else "?" for letter in name)
        self.values = values
        self.values.flags.writeable = False

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.values.shape
        return rows, columns

    @property
    def title(self) -> str:
        return self.name or f"a {self.shape[0]}×{self.shape[1]} map"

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
        return SiteMap, (self.values, self.name)  # a pickled array does not stay read-only


def read_map(name: str, given: Any) -> SiteMap:
    """Check the array that was given for the parameter `name`, and take a private copy. Masked cells are 0."""
    if isinstance(given, SiteMap):
        return given
    try:
        unmasked: np.ndarray = np.ma.array(given, float).filled(0)
        values = np.array(unmasked, order="C") + 0.0  # the sum turns −0 into 0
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
