"""Lattices of whole individuals in well-mixed patches. They are this project's, not the paper's.

Each generation the individuals of a patch fall on its sites and breed, by the exact law. The young
then move between patches multinomially, along rows and then along columns.
"""

import functools
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cml_approx.diffusion import exact_weights, matched_weights, natural_patch
from cml_approx.lattices.births import Births, breed, has_one_brood, needs_rounds, plan_births
from cml_approx.lattices.throwing import Throwing, plan_throwing, throw_and_breed
from cml_approx.lattices.young_table import MOST_ENTRIES
from ibm.arena import Arena
from ibm.biology.species import Member
from ibm.checks import whole_number
from ibm.engine.dispersal import Dispersal, land_broods, plan_dispersal
from ibm.engine.margins import Frame, fold_margins, frame_of, interior, new_grids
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

    def __init__(self, world: Arena, seed: int) -> None:
        self._set_up(world, seed, world.patch, exact_weights)

    def _set_up(self, world: Arena, seed: int, patch: int, weigh: Callable[[np.ndarray, int], np.ndarray]) -> None:
        members, weights = world.members, [weigh(member.jumps, patch) for member in world.members]
        margin = max(map(len, weights)) // 2
        self._world, self._frame, self._area = world, frame_of(world, patch, margin), patch**2
        # With None in place of a plan or of NumPy's generator, the code that needs it is never compiled.
        births = plan_births(members[0], patch**2) if len(members) == 1 and world.patch_quality(patch) is None else None
        self._births = births, None if births else plan_throwing(world, patch, margin)
        self._rng = generator(seed, f"{self._name} births") if births and needs_rounds(births) else None
        self._moves: tuple[Any, Any]
        if all(_moves_singly(world, member, patch, len(own)) for member, own in zip(members, weights, strict=True)):
            width = self._frame.shape[1] + 2 * margin
            self._moves = (
                None,
                tuple(plan_dispersal(np.pad(own, margin - len(own) // 2), width) for own in weights),
            )
        else:
            plans = (_plan_moves(tuple(w), _usual_most(m, patch)) for m, w in zip(members, weights, strict=True))
            self._moves = tuple(plans), None
        self._stream = new_stream(seed, self._name)
        self._grids, self._spare = (new_grids(count, self._frame, np.int64) for count in (len(members),) * 2)
        interior(self._grids, self._frame)[:] = world.starting_counts(seed, patch)

    @staticmethod
    def patch_side(world: Arena) -> int:
        return world.patch

    @staticmethod
    def memory_needed(world: Arena) -> int:
        return RefinedLattice.memory_needed(world, patch=world.patch)

    @staticmethod
    def revision(world: Arena, *, patch: int | None = None) -> int:
        return 1 if not world.series and has_one_brood(world.members[0], (patch or world.patch) ** 2) else 2

    def advance(self, generations: int) -> np.ndarray:
        totals = np.zeros((generations, len(self._grids)), np.int64)
        _advance(self._grids, self._spare, self._frame, *self._births, *self._moves, self._stream, self._rng, totals)
        return self._world.outward(totals / self._world.sites, 1)

    @property
    def density(self) -> Any:
        return self._world.outward(self._grids.sum(axis=1) / self._world.sites)

    @property
    def field(self) -> np.ndarray:
        return self._world.outward(interior(self._grids, self._frame) / self._area)


class RefinedLattice(PatchLattice):
    """The patch lattice with moves of the true variance. With `patch=1` it is the IBM itself, in law."""

    _name = "refined"

    def __init__(self, world: Arena, seed: int, *, patch: int | None = None) -> None:
        side = natural_patch(world) if patch is None else self.patch_side(world, patch=patch)
        self._set_up(world, seed, side, matched_weights)

    @staticmethod
    def patch_side(world: Arena, *, patch: int | None = None) -> int:
        """Left to itself it asks only that s divides n, and then finds a side that does too."""
        return world.patch if patch is None else whole_number("patch", patch, 1, world.patch)

    @staticmethod
    def remark(world: Arena, *, patch: int | None = None) -> str:
        side = patch or natural_patch(world)
        itself = ", so it is the IBM itself" * (side == 1)
        return f"refined has patches of side {side} for this kernel{itself}." * (side != world.patch and not patch)

    @staticmethod
    def revision(world: Arena, *, patch: int | None = None) -> int:
        tapered = patch != world.patch and not all(member.is_uniform for member in world.members)
        return 2 if tapered else PatchLattice.revision(world, patch=patch)

    @staticmethod
    def memory_needed(world: Arena, *, patch: int | None = None) -> int:
        side = patch or natural_patch(world)
        moves = sum((2 * m.s // side + 2) * (50_000 + 500 * int(_usual_most(m, side) ** 0.5)) for m in world.members)
        patches = int(np.prod(np.add(world.shape, 2 * world.reach) // side))
        return len(world.members) * (48 * patches + 12 * side**2) + moves + 32 * MOST_ENTRIES


def _moves_singly(world: Arena, member: Member, patch: int, ways: int) -> bool:
    """One species with uniform jumps always moves in bulk, so that a seed keeps its numbers in the paper's world."""
    few_young = patch**2 * member.largest_brood / 4 < YOUNG_A_DRAW * 2 * (ways - 1)
    return few_young and (bool(world.series) or world.is_landscape or (ways > 3 and not member.is_uniform))


def _usual_most(member: Member, patch: int) -> int:
    """The young of a patch if every site breeds, rounded up so that similar worlds share tables."""
    return 1 << min(24, int(patch**2 * member.largest_brood).bit_length())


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
    grids: np.ndarray,
    spares: np.ndarray,
    frame: Frame,
    births: Births | None,
    throwing: Throwing | None,
    moves: tuple[Moves, ...] | None,
    jumps: tuple[Dispersal, ...] | None,
    stream: np.ndarray,
    rng: np.random.Generator | None,
    totals: np.ndarray,
) -> None:
    shape, margin, _ = frame
    width, bits = shape[1] + 2 * margin, np.empty(BAND_PATCHES + LANES, np.uint64)
    top, bottom, places = margin * width, (margin + shape[0]) * width, np.arange(BAND_PATCHES).astype(np.uint32)
    for generation in range(len(totals)):
        if throwing is not None:
            throw_and_breed(grids, top + margin, bottom - margin, throwing, stream)
        for species in range(len(grids)):
            grid, spare = grids[species], spares[species]
            for first in range(top + margin, bottom - margin, BAND_PATCHES):
                band = grid[first : min(first + BAND_PATCHES, bottom - margin)]
                totals[generation, species] += band.sum() if births is None else breed(band, births, bits, stream, rng)
                if moves is not None:
                    _move(band, spare, first, 1, moves, species, bits, stream)
                if jumps is not None:
                    land_broods(spare[first - top - margin :], places[: band.size], band, jumps[species], stream)
            if moves is not None:
                # Those who crossed into a side margin move along it, and are folded back with the rest.
                for first in range(top, bottom, BAND_PATCHES):
                    band = spare[first : min(first + BAND_PATCHES, bottom)]
                    _move(band, grid, first, width, moves, species, bits, stream)
            if jumps is not None:
                for place in range(grid.size):
                    grid[place], spare[place] = spare[place], 0
            totals[generation, species] -= fold_margins(grid, frame)


@uncounted
def _move(
    band: np.ndarray,
    target: np.ndarray,
    first: int,
    stride: int,
    plans: tuple[Moves, ...],
    species: int,
    bits: np.ndarray,
    stream: np.ndarray,
) -> None:
    """Empty a band into `target` along one axis: a multinomial, as a chain of binomials."""
    moves = plans[species]  # chosen here, where Numba does not count the references to its arrays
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
