"""The coupled map lattice of Brännström and Sumpter (2005), and its two variants.

On s×s patches, reproduction (Eq. 7) is followed by diffusion to the nine patches around (Eq. 8):

    R_i = (Φ(x_i) + √v(x_i)·ε/s)⁺
    D_i = Σ_j (d_ij·R_j + √(R_j·d_ij·(1 − d_ij))·γ/s)⁺

where each ε and γ is an independent standard normal number and (·)⁺ clips at zero. With several
species the ε have the covariance V, and a species whose s is more than a patch flows to every patch in reach.
"""

import math
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cml_approx.diffusion import exact_weights
from cml_approx.moments import Moments, factorise, find_moments, plan_moments
from ibm.arena import Arena
from ibm.checks import one_of
from ibm.engine.margins import Frame, fold_margins, frame_of, interior, new_grids
from ibm.jit import inlined, uncounted
from ibm.jit.alignment import aligned_zeros
from ibm.sampling.bits import LANES, new_stream
from ibm.sampling.normal import fill_normals

BAND_PATCHES = 224  # their ten normal numbers each stay in the first-level cache


class Flows(NamedTuple):
    """Those of one species."""

    shares: np.ndarray  # the d_ij: nine, if its s is the side of a patch
    spreads: np.ndarray  # √(d_ij·(1 − d_ij))
    offsets: np.ndarray  # the patches that they reach in the flat grid, counted from the corner of the margin
    noise: float  # 1/s, or 0 for none
    conservative: bool
    bits: np.ndarray  # working room: a normal number for each flow of each patch of a band, and one to breed


class CML:
    """The stochastic lattice, exactly as in Eqs. 6–11.

    `up_to` names one of `TERMS`, and switches off those that come after it.
    """

    TERMS: ClassVar[tuple[str, ...]] = ("reproduction", "diffusion", "reproduction noise", "diffusion noise")
    _name: ClassVar[str] = "cml"
    _last_term: ClassVar[str] = TERMS[-1]
    _conservative: ClassVar[bool] = False

    def __init__(self, world: Arena, seed: int, *, up_to: str | None = None) -> None:
        available = self.TERMS[: self.TERMS.index(self._last_term) + 1]
        terms = available if up_to is None else available[: available.index(one_of("up_to", up_to, available)) + 1]
        side = world.patch
        self._world, self._frame = world, frame_of(world, side, -(-world.reach // side))
        quality = world.patch_quality(side)
        self._quality = np.zeros(0) if quality is None else np.pad(quality, self._frame.margin).ravel()
        self._stream, self._moments = new_stream(seed, self._name), plan_moments(world, BAND_PATCHES)
        self._flows = tuple(self._plan_flows(exact_weights(member.jumps, side), terms) for member in world.members)
        self._grids, self._spares = (new_grids(len(self._flows), self._frame, float) for _ in range(2))
        interior(self._grids, self._frame)[:] = world.starting_counts(seed, side) / side**2

    def _plan_flows(self, weights: np.ndarray, terms: tuple[str, ...]) -> Flows:
        steps = np.arange(len(weights)) - len(weights) // 2
        along_axis = weights if "diffusion" in terms else 1.0 * (steps == 0)
        shares, steps = np.outer(along_axis, along_axis).ravel(), steps + self._frame.margin
        return Flows(
            shares=shares,
            spreads=np.sqrt(shares * np.maximum(1 - shares, 0)) * ("diffusion noise" in terms),
            offsets=np.add.outer(steps * (self._frame.shape[1] + 2 * self._frame.margin), steps).ravel(),
            noise=("reproduction noise" in terms) / self._world.patch,
            conservative=self._conservative,
            bits=aligned_zeros(((shares.size + 1) * BAND_PATCHES + LANES,), np.uint64),
        )

    @staticmethod
    def patch_side(world: Arena) -> int:
        return world.patch

    @staticmethod
    def memory_needed(world: Arena) -> int:
        flows = sum((2 * member.s // world.patch + 3) ** 2 for member in world.members)
        return 40 * len(world.members) * math.prod(world.patch_grid) + 8 * BAND_PATCHES * flows

    def advance(self, generations: int) -> np.ndarray:
        densities = np.empty((generations, len(self._flows)))
        _advance(
            self._grids, self._spares, self._frame, self._quality, self._moments, self._flows, self._stream, densities
        )
        if generations % 2:
            self._grids, self._spares = self._spares, self._grids
        return self._world.outward(densities, 1)

    @property
    def density(self) -> Any:
        return self._world.outward(np.array([field.mean() for field in self._fields]))

    @property
    def field(self) -> np.ndarray:
        return self._world.outward(self._fields)

    @property
    def _fields(self) -> np.ndarray:
        return interior(self._grids, self._frame).copy()


class ConservativeCML(CML):
    """The nine clipped outflows of a patch are rescaled to sum to their source."""

    _name = "cml-conservative"
    _conservative = True


class DeterministicCML(CML):
    """Eq. 12: the lattice with no noise."""

    _name = "cml-deterministic"
    _last_term = "diffusion"


@uncounted
def _advance(
    grids: np.ndarray,
    spares: np.ndarray,
    frame: Frame,
    quality: np.ndarray,
    moments: Moments,
    flows: tuple[Flows, ...],
    stream: np.ndarray,
    densities: np.ndarray,
) -> None:
    """Run one generation for each row of `densities`, from one set of grids into the other and back."""
    shape, margin, _ = frame
    start = margin * (shape[1] + 2 * margin + 1)
    end = grids.shape[1] - start
    for generation in range(len(densities)):
        # A band runs on through the margins, whose densities are zero and so send nothing.
        for first in range(start, end, BAND_PATCHES):
            size = min(BAND_PATCHES, end - first)
            find_moments(grids, first, size, quality, moments)
            factorise(moments, size)
            for species in range(len(flows)):
                own = flows[species]
                if own.noise:
                    fill_normals(stream, own.bits, (own.shares.size + 1) * size)
                young, spread = _reproduce(moments, flows, species, size)
                _diffuse(young, spread, own, own.bits.view(np.float64), spares[species, first - start :])
                grids[species, first : first + size][:] = 0
        for species in range(len(flows)):
            fold_margins(spares[species], frame)
            densities[generation, species] = _total(spares[species]) / (shape[0] * shape[1])
        grids, spares = spares, grids


@inlined
def _reproduce(moments: Moments, flows: tuple[Flows, ...], species: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Eq. 7: R, and √R/s, which scales the noise of diffusion."""
    young, spread, noise = moments.means[species, :size], moments.work[0, :size], flows[species].noise
    for other in range(species + 1):
        scale, normals = moments.covariances[species, other], flows[other].bits.view(np.float64)
        kicks = normals[flows[other].shares.size * size :]
        for i in range(size):
            young[i] += scale[i] * noise * kicks[i]
    for i in range(size):
        young[i] = max(0.0, young[i])
        spread[i] = math.sqrt(young[i]) * noise
    return young, spread


@inlined
def _diffuse(young: np.ndarray, spread: np.ndarray, flows: Flows, normals: np.ndarray, landing: np.ndarray) -> None:
    """Eq. 8: add the flows out of each patch to the patches they reach."""
    size = young.size
    if flows.conservative and flows.noise:
        _conserve(young, spread, flows, normals)
    for way in range(flows.shares.size):
        share, scale, offset = flows.shares[way], flows.spreads[way], flows.offsets[way]
        for i in range(size):
            flow = share * young[i] + scale * spread[i] * normals[np.uint64(way * size + i)]
            landing[np.uint64(offset + i)] += max(0.0, flow)


@inlined
def _conserve(young: np.ndarray, spread: np.ndarray, flows: Flows, normals: np.ndarray) -> None:
    """Scale each patch's flows, through both of their terms, so that they sum to their source."""
    for i in range(young.size):
        moved = 0.0
        for way in range(flows.shares.size):
            noise = flows.spreads[way] * spread[i] * normals[way * young.size + i]
            moved += max(0.0, flows.shares[way] * young[i] + noise)
        # If every flow is clipped there is nothing to scale, and they move with no noise instead.
        spread[i] *= young[i] / moved if moved else 0.0
        young[i] *= young[i] / moved if moved else 1.0


@inlined
def _total(grid: np.ndarray) -> float:
    """A sum in four parts, which do not wait for each other."""
    a = b = c = d = 0.0
    for i in range(grid.size // 4):
        a, b, c, d = a + grid[4 * i], b + grid[4 * i + 1], c + grid[4 * i + 2], d + grid[4 * i + 3]
    return a + b + c + d  # what is left over lies in the empty margin
