"""A grid of sites, with its edges and its maps. The help reads this file, so NumPy is imported only for a map."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ibm.checks import one_of, store_checked, whole_number
from ibm.parameters.declaration import check_parameters, parameter, written

if TYPE_CHECKING:
    from ibm.space.site_maps import SiteMap

EDGES = ("torus", "absorbing", "reflecting")
STARTS = ("everywhere", "left", "centre")
USUAL_N = 100
LARGEST_N = 20_000  # positions in the engine's grid must fit 32 bits


def _read_habitat(name: str, given: Any) -> SiteMap | None:
    if given is None:
        return None
    from ibm.space.site_maps import read_map

    return read_map(name, given)


def _read_start(name: str, given: Any) -> SiteMap | str:
    if isinstance(given, str):
        return one_of(name, given.replace("center", "centre"), STARTS)
    from ibm.space.site_maps import read_map

    return read_map(name, given)


def _has_own_edges(ground: Ground) -> bool:
    return ground.edges != "torus" or ground.habitat is not None


@dataclass(frozen=True, kw_only=True)
class Ground:
    """A uniform n×n torus, unless its edges or its maps say otherwise. With a habitat, n is the map's width."""

    n: int = parameter(USUAL_N, "Side of the world, in sites.", "SITES", is_axis=True, always_written=True, since=1)
    edges: str | None = parameter(
        None,
        "torus (default); absorbing (default with a map), where young that leave are lost; or reflecting.",
        "KIND",
        is_set=_has_own_edges,
        since=2,
    )
    habitat: Any = parameter(
        None,
        "A map of the chance that each site breeds. It sets the shape of the world. The flag also takes example.",
        "FILE",
        check=_read_habitat,
        replaces=("n",),
        since=2,
    )
    start_in: Any = parameter(
        "everywhere",
        "Where the first individuals are: everywhere, left, centre, or a map of each site's share.",
        "PLACE",
        check=_read_start,
        since=2,
    )
    edges_were_chosen: bool = field(default=False, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        is_mapped = self.habitat is not None
        given_n = whole_number("n", self.n, 1 if is_mapped else 3, LARGEST_N)
        check_parameters(self)
        usual_edges = "absorbing" if is_mapped else "torus"
        store_checked(
            self,
            n=self.habitat.shape[1] if is_mapped else given_n,
            edges_were_chosen=self.edges is not None,
            edges=usual_edges if self.edges is None else one_of("edges", self.edges, EDGES),
        )
        if given_n != USUAL_N:
            self.check_width(given_n)
        self._check_maps()

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of sites."""
        return (self.n, self.n) if self.habitat is None else self.habitat.shape

    @property
    def sites(self) -> int:
        return math.prod(self.shape)

    @property
    def maps(self) -> dict[str, SiteMap]:
        """The parameters that are maps, by name."""
        given = {"habitat": self.habitat, "start_in": self.start_in}
        return {name: value for name, value in given.items() if not isinstance(value, str | None)}

    @property
    def features(self) -> list[str]:
        """The parameters that make it a landscape. A uniform torus has none."""
        return [name for name in written(self) if name != "n"]

    def refuse_landscape(self, name: str, instead: str) -> None:
        """Raise `ValueError` on behalf of `name`, which knows only a uniform torus, unless this is one."""
        if self.features:
            raise ValueError(
                f"{name} knows only a uniform torus, so it cannot honour {' and '.join(self.features)}; {instead}"
            )

    def check_width(self, n: int) -> None:
        if n != self.n:
            raise ValueError(f"n = {n}, but the habitat sets the size of the world, and is {self.n} wide; leave n out")

    def check_jump(self, s: int) -> None:
        """Refuse a jump so long that it could reach one site in two ways, or cross the whole map."""
        if self.habitat is None and 2 * s + 1 > self.n:
            raise ValueError(
                f"s = {s} is too large for n = {self.n}: dispersal needs 2s+1 <= n; "
                f"use s <= {(self.n - 1) // 2} or n >= {2 * s + 1}"
            )
        narrowest = min(self.shape)
        longest = (narrowest - 1) // 2 if self.edges == "torus" else narrowest
        if s > longest:
            raise ValueError(
                f"s = {s} is too large for a map {narrowest} sites across; use s <= {longest}, or a larger --cell"
            )

    def _check_maps(self) -> None:
        if max(self.shape) > LARGEST_N:
            raise ValueError(
                f"the map is {max(self.shape):,} sites long, over the limit of {LARGEST_N:,}; use a part of it"
            )
        if "start_in" in self.maps and self.start_in.shape != self.shape:
            raise ValueError(
                f"start_in has the shape {self.start_in.shape}, but the world {self.shape}; make them alike"
            )
