"""Lattices of whole individuals in well-mixed patches. They are this project's, not the paper's.

Each generation the individuals of a patch fall on its sites and breed, by the exact law. The young
then move between patches multinomially, along rows and then along columns.
"""

import functools
from typing import ClassVar, NamedTuple

import numpy as np

from cml_approx.diffusion import patch_weights, variance_matched_weights
from cml_approx.lattices.occupancy import draw_occupancy
from cml_approx.lattices.occupancy_table import LARGEST_TABLED_AREA, occupancy_table
from ibm import World
from ibm.checks import whole_number
from ibm.engine.margins import fold_margins, interior
from ibm.jit import compiled, inlined, uncounted
from ibm.sampling.alias import AliasTables, tabled
from ibm.sampling.binomial import Binomials, binomials, draw_binomials
from ibm.sampling.bits import LANES, fill_bits, new_stream
from ibm.sampling.streams import generator

BAND_PATCHES = 1024


class Births(NamedTuple):
    area: int
    broods: np.ndarray
    breeding_sites: AliasTables  # their law for each number of individuals, if `tabled`
    tabled: bool
    poisson: bool


class Moves(NamedTuple):
    steps: np.ndarray  # the possible moves along an axis, in patches; the last takes all who are left
    laws: Binomials  # for each other step, how many of those still left take it


class PatchLattice:
    """Whole individuals in s×s patches, moved with the paper's diffusion coefficients."""

    _name: ClassVar[str] = "patch"

    def __init__(self, world: World, seed: int) -> None:
        self._set_up(world, seed, world.s, patch_weights(world))

    def _set_up(self, world: World, seed: int, patch: int, weights: np.ndarray) -> None:
        self._side, self._margin = world.patches_across(patch), len(weights) // 2
        self._births = _plan_births(world, patch**2)
        self._moves = _plan_moves(tuple(weights), _usual_most(world, patch))
        self._stream = new_stream(seed, self._name)
        # With None in its place, the code that needs NumPy's generator is never compiled.
        needs_rng = self._births.poisson or not self._births.tabled
        self._rng = generator(seed, f"{self._name} births") if needs_rng else None
        self._grid, self._spare = (np.zeros((self._side + 2 * self._margin) ** 2, np.int64) for _ in range(2))
        interior(self._grid, self._side, self._margin)[:] = world.start(seed, patch=patch)

    @staticmethod
    def patch_side(world: World) -> int:
        return world.s

    @staticmethod
    def memory_needed(world: World) -> int:
        return RefinedLattice.memory_needed(world)

    def advance(self, generations: int) -> np.ndarray:
        totals = np.zeros(generations, np.int64)
        lattice = self._grid, self._spare, self._side, self._margin
        _advance(*lattice, self._births, self._moves, self._stream, self._rng, totals)
        return totals / (self._side**2 * self._births.area)

    @property
    def density(self) -> float:
        return int(self._grid.sum()) / (self._side**2 * self._births.area)

    @property
    def field(self) -> np.ndarray:
        return interior(self._grid, self._side, self._margin) / self._births.area


class RefinedLattice(PatchLattice):
    """The patch lattice with moves of the true variance. With `patch=1` it is the IBM itself, in law."""

    _name = "refined"

    def __init__(self, world: World, seed: int, *, patch: int | None = None) -> None:
        side = self.patch_side(world, patch=patch)
        self._set_up(world, seed, side, variance_matched_weights(world, patch=side))

    @staticmethod
    def patch_side(world: World, *, patch: int | None = None) -> int:
        return world.s if patch is None else whole_number("patch", patch, 1, world.s)

    @staticmethod
    def memory_needed(world: World, *, patch: int | None = None) -> int:
        side = RefinedLattice.patch_side(world, patch=patch)
        tables = (2 * world.s // side + 2) * (50_000 + 500 * int(_usual_most(world, side) ** 0.5))
        return 48 * ((world.n + 2 * world.s) // side) ** 2 + tables


def _usual_most(world: World, patch: int) -> int:
    """The young of a patch if every site breeds, rounded up so that similar worlds share tables."""
    return 1 << min(24, int(patch**2 * world.broods.max()).bit_length())


def _plan_births(world: World, area: int) -> Births:
    rule = world.rule_table
    lone_only, any_occupant = rule[2:] == (0,), len(rule) == 2
    has_table = (lone_only or any_occupant) and area <= LARGEST_TABLED_AREA
    table = occupancy_table(area if has_table else 1, lone_only)
    return Births(area, world.broods, table, has_table, world.offspring == "poisson")


@functools.lru_cache(maxsize=16)
def _plan_moves(weights: tuple[float, ...], usual_most: int) -> Moves:
    order = np.array([index for index in np.argsort(weights, kind="stable") if weights[index] > 0])
    shares = np.array(weights)[order]
    chances = shares / shares[::-1].cumsum()[::-1]
    dense = 1024 if len(order) <= 5 else 64
    laws = binomials(list(chances[: max(1, len(order) - 1)]), min(dense, 16 * usual_most), usual_most)
    return Moves(order - len(weights) // 2, laws)


@compiled
def _advance(
    grid: np.ndarray,
    spare: np.ndarray,
    side: int,
    margin: int,
    births: Births,
    moves: Moves,
    stream: np.ndarray,
    rng: np.random.Generator | None,
    totals: np.ndarray,
) -> None:
    width, bits = side + 2 * margin, np.empty(BAND_PATCHES + LANES, np.uint64)
    top, bottom = margin * width, (margin + side) * width
    for generation in range(totals.size):
        for first in range(top + margin, bottom - margin, BAND_PATCHES):
            band = grid[first : min(first + BAND_PATCHES, bottom - margin)]
            totals[generation] += _breed(band, births, bits, stream, rng)
            _move(band, spare, first, 1, moves, bits, stream)
        # Those who crossed into a side margin move along it, and are folded back with the rest.
        for first in range(top, bottom, BAND_PATCHES):
            _move(spare[first : min(first + BAND_PATCHES, bottom)], grid, first, width, moves, bits, stream)
        fold_margins(grid, side, margin)


@compiled
def _breed(
    band: np.ndarray, births: Births, bits: np.ndarray, stream: np.ndarray, rng: np.random.Generator | None
) -> int:
    """Replace the parents in each patch by their young, and return the total."""
    if births.tabled:
        fill_bits(stream, bits, band.size)
    crowded, brood, total = len(births.breeding_sites.rows) - 1, births.broods[1], 0
    if rng is None:
        whole_brood = int(brood)
        for i in range(band.size):
            band[i] = whole_brood * tabled(bits[i], births.breeding_sites, min(band[i], crowded))
            total += band[i]
        return total
    sites, trial = np.empty(births.broods.size, np.int64), np.empty(births.broods.size, np.int64)
    for i in range(band.size):
        young = 0.0
        if births.tabled:
            young = brood * tabled(bits[i], births.breeding_sites, min(band[i], crowded))
        elif band[i]:
            draw_occupancy(rng, stream, band[i], births.area, sites, trial)
            for occupants in range(sites.size):
                young += sites[occupants] * births.broods[occupants]
        band[i] = rng.poisson(young) if births.poisson else int(young)
        total += band[i]
    return total


@uncounted
def _move(
    band: np.ndarray, target: np.ndarray, first: int, stride: int, moves: Moves, bits: np.ndarray, stream: np.ndarray
) -> None:
    """Empty a band into `target` along one axis: a multinomial, as a chain of binomials."""
    last = moves.steps.size - 1
    for way in range(last):
        draw_binomials(stream, bits, moves.laws, way, band)
        _transfer(bits.view(np.int64), band, target[first + moves.steps[way] * stride :])
    arrivals = target[first + moves.steps[last] * stride :]
    for i in range(band.size):
        arrivals[i] += band[i]
        band[i] = 0


@inlined
def _transfer(movers: np.ndarray, source: np.ndarray, target: np.ndarray) -> None:
    for i in range(source.size):
        source[i] -= movers[i]
        target[i] += movers[i]
