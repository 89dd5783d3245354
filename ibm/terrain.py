"""The ground that individuals live on: its size, edges and maps, and how patches tile it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, cast

import numpy as np

from ibm.biology.landscape import EDGES, STARTS, SiteMap, read_map
from ibm.biology.species import LARGEST_N
from ibm.checks import one_of, whole_number
from ibm.description import Description

USUAL_N = 100
_PLAIN = {"edges": "torus", "habitat": None, "start_in": "everywhere"}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Terrain(Description):
    """A grid of sites, which is a uniform n×n torus unless these say otherwise.

    Attributes:
        edges: "torus"; "absorbing", where young that leave are lost; or "reflecting". With a habitat the
            default is absorbing, and otherwise a torus.
        habitat: For each site, the chance that it yields its brood. It sets the shape, and n is its width.
        start_in: "everywhere", "left", "centre", or for each site its share of the starting density.
    """

    n: int = USUAL_N
    edges: str | None = None
    habitat: Any = None
    start_in: Any = "everywhere"

    @property
    def reach(self) -> int:
        """The longest jump that must fit."""
        raise NotImplementedError

    def parameters(self) -> dict[str, Any]:
        """Those of the landscape come last, and only if they are set, as a plain world has none."""
        own = {name: value for name, value in Description.parameters(self).items() if name not in _PLAIN}
        mapped = {name: SiteMap(values) for name, values in self.maps().items()}
        landscape = {name: mapped.get(name, getattr(self, name)) for name in _PLAIN}
        always = ("edges",) if self.habitat is not None else ()
        return own | {name: value for name, value in landscape.items() if value != _PLAIN[name] or name in always}

    @classmethod
    def merged(cls, earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
        mapped = later.get("habitat") is not None  # it brings its own size
        return {name: value for name, value in earlier.items() if name != "n" or not mapped} | dict(later)

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> Self:
        terrain = cls(**parameters)
        if "n" in parameters:
            terrain._check_width(parameters["n"])
        return terrain

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._check_space()  # a pickle may be older than a field, and does not keep a map read-only

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.parameters() == cast(Terrain, other).parameters()

    def __hash__(self) -> int:
        return hash(frozenset(self.parameters().items()))

    def __repr__(self) -> str:
        shown = {
            name: self.parameters()[name] if name in _PLAIN else getattr(self, name)
            for name in self.parameters()
            if "." not in name
        }
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of sites."""
        return (self.n, self.n) if self.habitat is None else self.habitat.shape

    @property
    def sites(self) -> int:
        return math.prod(self.shape)

    @property
    def is_landscape(self) -> bool:
        """Whether it is anything but a uniform torus."""
        return bool(self.parameters().keys() & _PLAIN)

    def refuse_landscape(self, name: str, instead: str) -> None:
        if changed := [key for key in self.parameters() if key in _PLAIN]:
            raise ValueError(
                f"{name} knows only a uniform torus, so it cannot honour {' and '.join(changed)}; {instead}"
            )

    def maps(self) -> dict[str, np.ndarray]:
        return {name: value for name in _PLAIN if isinstance(value := getattr(self, name), np.ndarray)}

    def averages(self, points: int) -> bool:
        return points == 1 and self.is_landscape

    def landing(self, place: Any, size: int) -> Any:
        """Where a jump to `place` ends, along an axis of this size. It is outside if the young is lost."""
        if self.edges == "reflecting":
            return np.minimum(place % (2 * size), (-1 - place) % (2 * size))  # −1 lands on 0, and −2 on 1
        return place % size if self.edges == "torus" else place

    def patch_quality(self, side: int) -> np.ndarray | None:
        """The mean quality of each patch, or None if every site is good."""
        if self.habitat is None or self.habitat.min() == 1:
            return None
        rows, columns = self.patches(side)
        return self.habitat.reshape(rows, side, columns, side).mean(axis=(1, 3))

    def _check_space(self) -> None:
        n, s = whole_number("n", self.n, 3 if self.habitat is None else 1, LARGEST_N), self.reach
        habitat = None if self.habitat is None else read_map("habitat", self.habitat)
        usual_edges = "torus" if habitat is None else "absorbing"
        named = isinstance(self.start_in, str)
        vars(self).update(
            n=n if habitat is None else habitat.shape[1],
            habitat=habitat,
            edges=one_of("edges", usual_edges if self.edges is None else self.edges, EDGES),
            start_in=one_of("start_in", self.start_in.replace("center", "centre"), STARTS)
            if named
            else read_map("start_in", self.start_in),
        )
        if n != USUAL_N:
            self._check_width(n)
        narrowest = min(self.shape)
        if habitat is None and 2 * s + 1 > n:
            raise ValueError(
                f"s = {s} is too large for n = {n}: dispersal needs 2s+1 <= n; "
                f"use s <= {(n - 1) // 2} or n >= {2 * s + 1}"
            )
        if s > (most := (narrowest - 1) // 2 if self.edges == "torus" else narrowest):
            raise ValueError(
                f"s = {s} is too large for a map {narrowest} sites across; use s <= {most}, or a larger --cell"
            )
        if max(self.shape) > LARGEST_N:
            raise ValueError(
                f"the map is {max(self.shape):,} sites long, over the limit of {LARGEST_N:,}; use a part of it"
            )
        if not named and self.start_in.shape != self.shape:
            raise ValueError(
                f"start_in has the shape {self.start_in.shape}, but the world {self.shape}; make them alike"
            )

    def _check_width(self, n: int) -> None:
        if n != self.n:
            raise ValueError(f"n = {n}, but the habitat sets the size of the world, and is {self.n} wide; leave n out")

    def tiled(self, side: int) -> Self:
        """A map is padded with barren sites. Otherwise n moves to the nearest multiple that keeps 2s+1 <= n, or up."""
        if self.habitat is not None:
            padding = [(0, -size % side) for size in self.shape]
            return (
                self.with_values({name: np.pad(each, padding) for name, each in self.maps().items()})
                if np.any(padding)
                else self
            )
        n = side * max((2 * self.n + side) // (2 * side), -(-(2 * self.reach + 1) // side))
        if n != self.n and self.maps():
            raise ValueError(f"patches of side {side} do not tile start_in, which is {self.n} wide; make it {n} wide")
        return self if n == self.n else self.with_values({"n": n})

    def check_tiled(self, side: int) -> None:
        if np.mod(self.shape, side).any():
            fix = (
                f"use n = {self.tiled(side).n}"
                if self.habitat is None
                else f"pad it with world.tiled({side}), or fit_n=True"
            )
            what = f"n = {self.n}" if self.habitat is None else f"the map of {self.shape[0]}×{self.shape[1]} sites"
            raise ValueError(f"patches of side {side} do not tile {what}, and a lattice needs them to; {fix}")

    def how_tiled(self, tiled: Self) -> str:
        if self.habitat is None:
            return f"n moves from {self.n} to {tiled.n}"
        losses = " (young that land on these have no brood, whatever the edges)" * (self.edges != "absorbing")
        return "the map is padded with barren sites from {}×{} to {}×{}".format(*self.shape, *tiled.shape) + losses

    def patches(self, side: int) -> tuple[int, int]:
        """The rows and columns of patches of this side, which must tile the world."""
        self.check_tiled(side)
        return self.shape[0] // side, self.shape[1] // side
