"""Lattices of whole individuals in well-mixed patches. They are this project's, not the paper's.

Each generation the individuals of a patch fall on its sites and breed, by the exact law. The young
then move between patches multinomially, along rows and then along columns.
"""

import functools
from typing import ClassVar, NamedTuple

import numpy as np

from cml_approx.diffusion import natural_patch, patch_weights, variance_matched_weights
from cml_approx.lattices.births import Births, breed, has_one_brood, needs_rounds, plan_births
from cml_approx.lattices.young_table import MOST_ENTRIES
from ibm import World
from ibm.checks import whole_number
from ibm.engine.dispersal import Dispersal, land_broods, plan_dispersal
from ibm.engine.margins import fold_margins, interior
from ibm.jit import compiled, inlined, uncounted
from ibm.sampling.binomial import Binomials, binomials, draw_binomials
from ibm.sampling.bits import LANES, new_stream
from ibm.sampling.streams import generator

BAND_PATCHES = 1024
YOUNG_A_DRAW = 2  # a binomial draw takes as long as moving this many young one by one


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
        self._births = plan_births(world, patch**2)
        self._area = patch**2
        self._moves = self._jumps = None
        # Uniform jumps always move in bulk, so that a seed keeps its numbers in the paper's world.
        few_young = patch**2 * world.broods.max() / 4 < YOUNG_A_DRAW * 2 * (len(weights) - 1)
        if few_young and len(weights) > 3 and np.ptp(world.jump_probabilities):
            self._jumps = plan_dispersal(weights, self._side + 2 * self._margin)
        else:
            self._moves = _plan_moves(tuple(weights), _usual_most(world, patch))
        self._stream = new_stream(seed, self._name)
        # With None in its place, the code that needs NumPy's generator is never compiled.
        self._rng = generator(seed, f"{self._name} births") if needs_rounds(self._births) else None
        self._grid, self._spare = (np.zeros((self._side + 2 * self._margin) ** 2, np.int64) for _ in range(2))
        interior(self._grid, self._side, self._margin)[:] = world.start(seed, patch=patch)

    @staticmethod
    def patch_side(world: World) -> int:
        return world.s

    @staticmethod
    def memory_needed(world: World) -> int:
        return RefinedLattice.memory_needed(world, patch=world.s)

    @staticmethod
    def revision(world: World, *, patch: int | None = None) -> int:
        return 1 if has_one_brood(world, (patch or world.s) ** 2) else 2

    def advance(self, generations: int) -> np.ndarray:
        totals = np.zeros(generations, np.int64)
        lattice = self._grid, self._spare, self._side, self._margin
        _advance(*lattice, self._births, self._moves, self._jumps, self._stream, self._rng, totals)
        return totals / (self._side**2 * self._area)

    @property
    def density(self) -> float:
        return int(self._grid.sum()) / (self._side**2 * self._area)

    @property
    def field(self) -> np.ndarray:
        return interior(self._grid, self._side, self._margin) / self._area


class RefinedLattice(PatchLattice):
    """The patch lattice with moves of the true variance. With `patch=1` it is the IBM itself, in law."""

    _name = "refined"

    def __init__(self, world: World, seed: int, *, patch: int | None = None) -> None:
        side = natural_patch(world) if patch is None else self.patch_side(world, patch=patch)
        self._set_up(world, seed, side, variance_matched_weights(world, patch=side))

    @staticmethod
    def patch_side(world: World, *, patch: int | None = None) -> int:
        """Left to itself it asks only that s divides n, and then finds a side that does too."""
        return world.s if patch is None else whole_number("patch", patch, 1, world.s)

    @staticmethod
    def remark(world: World, *, patch: int | None = None) -> str:
        side = patch or natural_patch(world)
        itself = ", so it is the IBM itself" * (side == 1)
        return f"refined has patches of side {side} for this kernel{itself}." * (side != world.s and not patch)

    @staticmethod
    def revision(world: World, *, patch: int | None = None) -> int:
        tapered = np.ptp(world.jump_probabilities) > 0 and patch != world.s
        return 2 if tapered else PatchLattice.revision(world, patch=patch)

    @staticmethod
    def memory_needed(world: World, *, patch: int | None = None) -> int:
        side = patch or natural_patch(world)
        tables = 32 * MOST_ENTRIES + (2 * world.s // side + 2) * (50_000 + 500 * int(_usual_most(world, side) ** 0.5))
        return 48 * ((world.n + 2 * world.s) // side) ** 2 + tables


def _usual_most(world: World, patch: int) -> int:
    """The young of a patch if every site breeds, rounded up so that similar worlds share tables."""
    return 1 << min(24, int(patch**2 * world.broods.max()).bit_length())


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
    moves: Moves | None,
    jumps: Dispersal | None,
    stream: np.ndarray,
    rng: np.random.Generator | None,
    totals: np.ndarray,
) -> None:
    width, bits = side + 2 * margin, np.empty(BAND_PATCHES + LANES, np.uint64)
    top, bottom, places = margin * width, (margin + side) * width, np.arange(BAND_PATCHES).astype(np.uint32)
    for generation in range(totals.size):
        for first in range(top + margin, bottom - margin, BAND_PATCHES):
            band = grid[first : min(first + BAND_PATCHES, bottom - margin)]
            totals[generation] += breed(band, births, bits, stream, rng)
            if moves is not None:
                _move(band, spare, first, 1, moves, bits, stream)
            if jumps is not None:
                land_broods(spare[first - top - margin :], places[: band.size], band, jumps, stream)
        if moves is not None:
            # Those who crossed into a side margin move along it, and are folded back with the rest.
            for first in range(top, bottom, BAND_PATCHES):
                _move(spare[first : min(first + BAND_PATCHES, bottom)], grid, first, width, moves, bits, stream)
        if jumps is not None:
            for place in range(grid.size):
                grid[place], spare[place] = spare[place], 0
        fold_margins(grid, side, margin)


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
