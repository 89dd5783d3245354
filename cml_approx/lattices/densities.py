"""The coupled map lattice of Brännström and Sumpter (2005), and its two variants.

On s×s patches, reproduction (Eq. 7) is followed by diffusion to the nine patches around (Eq. 8):

    R_i = (Φ(x_i) + √v(x_i)·ε/s)⁺
    D_i = Σ_j (d_ij·R_j + √(R_j·d_ij·(1 − d_ij))·γ/s)⁺

where each ε and γ is an independent standard normal number and (·)⁺ clips at zero.
"""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from cml_approx.diffusion import diffusion_coefficients
from cml_approx.moments import WORK_ROWS, brood_moments, moments_at
from ibm import World
from ibm.checks import one_of
from ibm.engine.margins import fold_margins, interior
from ibm.jit import compiled, inlined
from ibm.sampling.bits import LANES, new_stream
from ibm.sampling.normal import fill_normals

BAND_PATCHES = 224  # their ten normal numbers each stay in the first-level cache


class Equations(NamedTuple):
    broods: np.ndarray
    shares: np.ndarray  # the nine d_ij
    spreads: np.ndarray  # √(d_ij·(1 − d_ij))
    offsets: np.ndarray  # the nine neighbours in the flat grid, counted from the first
    noise: float  # 1/s, or 0 for none
    conservative: bool


class CML:
    """The stochastic lattice, exactly as in Eqs. 6–11.

    `up_to` names one of `TERMS`, and switches off those that come after it.
    """

    TERMS: ClassVar[tuple[str, ...]] = ("reproduction", "diffusion", "reproduction noise", "diffusion noise")
    _name: ClassVar[str] = "cml"
    _last_term: ClassVar[str] = TERMS[-1]
    _conservative: ClassVar[bool] = False

    def __init__(self, world: World, seed: int, *, up_to: str | None = None) -> None:
        available = self.TERMS[: self.TERMS.index(self._last_term) + 1]
        terms = available if up_to is None else available[: available.index(one_of("up_to", up_to, available)) + 1]
        self._side = world.patches_across(world.s)
        self._stream = new_stream(seed, self._name)
        self._grid, self._spare = (np.zeros((self._side + 2) ** 2) for _ in range(2))
        interior(self._grid, self._side, 1)[:] = world.start(seed, patch=world.s) / world.s**2
        shares = diffusion_coefficients(world).ravel() if "diffusion" in terms else np.eye(9)[4]  # or all stay
        self._equations = Equations(
            broods=brood_moments(world),
            shares=shares,
            spreads=np.sqrt(shares * np.maximum(1 - shares, 0)) * ("diffusion noise" in terms),
            offsets=np.add.outer(np.arange(3) * (self._side + 2), np.arange(3)).ravel(),
            noise=("reproduction noise" in terms) / world.s,
            conservative=self._conservative,
        )

    @staticmethod
    def patch_side(world: World) -> int:
        return world.s

    @staticmethod
    def memory_needed(world: World) -> int:
        return 40 * (world.n // world.s) ** 2

    def advance(self, generations: int) -> np.ndarray:
        densities = np.empty(generations)
        _advance(self._grid, self._spare, self._side, self._equations, self._stream, densities)
        if generations % 2:
            self._grid, self._spare = self._spare, self._grid
        return densities

    @property
    def density(self) -> float:
        return float(self.field.mean())

    @property
    def field(self) -> np.ndarray:
        return interior(self._grid, self._side, 1).copy()


class ConservativeCML(CML):
    """The nine clipped outflows of a patch are rescaled to sum to their source."""

    _name = "cml-conservative"
    _conservative = True


class DeterministicCML(CML):
    """Eq. 12: the lattice with no noise."""

    _name = "cml-deterministic"
    _last_term = "diffusion"


@compiled
def _advance(
    grid: np.ndarray, spare: np.ndarray, side: int, equations: Equations, stream: np.ndarray, densities: np.ndarray
) -> None:
    """Run one generation for each entry of `densities`, from one grid into the other and back."""
    to_centre = side + 3  # from the corner of a neighbourhood
    work, bits = np.empty((WORK_ROWS, BAND_PATCHES)), np.zeros(10 * BAND_PATCHES + LANES, np.uint64)
    for generation in range(densities.size):
        # A band runs on through the margins, whose densities are zero and so send nothing.
        for first in range(to_centre, grid.size - to_centre, BAND_PATCHES):
            band = grid[first : min(first + BAND_PATCHES, grid.size - to_centre)]
            count = 10 * band.size
            normals = fill_normals(stream, bits, count) if equations.noise else bits.view(np.float64)[:count]
            young, spread = moments_at(band, equations.broods, work)
            _reproduce(young, spread, equations.noise, normals[9 * band.size :])
            _diffuse(young, spread, equations, normals, spare[first - to_centre :])
            band[:] = 0
        fold_margins(spare, side, 1)
        densities[generation] = _total(spare) / (side * side)
        grid, spare = spare, grid


@inlined
def _reproduce(mean: np.ndarray, variance: np.ndarray, noise: float, normals: np.ndarray) -> None:
    """Eq. 7, in place: Φ becomes R, and v becomes √R/s, which scales the noise of diffusion."""
    for i in range(mean.size):
        mean[i] = max(0.0, mean[i] + math.sqrt(variance[i]) * noise * normals[i])
        variance[i] = math.sqrt(mean[i]) * noise


@inlined
def _diffuse(
    young: np.ndarray, spread: np.ndarray, equations: Equations, normals: np.ndarray, landing: np.ndarray
) -> None:
    """Eq. 8: add the nine flows out of each patch to the patches they reach."""
    size = young.size
    if equations.conservative and equations.noise:
        _conserve(young, spread, equations, normals)
    for way in range(9):
        share, scale, offset = equations.shares[way], equations.spreads[way], equations.offsets[way]
        for i in range(size):
            flow = share * young[i] + scale * spread[i] * normals[np.uint64(way * size + i)]
            landing[np.uint64(offset + i)] += max(0.0, flow)


@inlined
def _conserve(young: np.ndarray, spread: np.ndarray, equations: Equations, normals: np.ndarray) -> None:
    """Scale each patch's flows, through both of their terms, so that they sum to their source."""
    for i in range(young.size):
        moved = 0.0
        for way in range(9):
            noise = equations.spreads[way] * spread[i] * normals[way * young.size + i]
            moved += max(0.0, equations.shares[way] * young[i] + noise)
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
