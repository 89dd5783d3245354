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
from cml_approx.moments import brood_moments, moments_at
from cml_approx.tiling import patches_across
from ibm import World
from ibm.jit import compiled
from ibm.sampling.bits import load_state, save_state
from ibm.sampling.normal import draw_normal
from ibm.sampling.streams import stream
from ibm.torus import fold_margins, interior


class Equations(NamedTuple):
    broods: np.ndarray
    shares: np.ndarray  # the nine d_ij
    spreads: np.ndarray  # √(d_ij·(1 − d_ij))
    offsets: np.ndarray  # the nine neighbours in the flat grid, counted from the first
    noise: float  # 1/s, or 0 for none
    conservative: bool


class CML:
    """The stochastic lattice, exactly as in Eqs. 6–11."""

    _name: ClassVar[str] = "cml"
    _noisy: ClassVar[bool] = True
    _conservative: ClassVar[bool] = False

    def __init__(self, world: World, seed: int) -> None:
        self._side = patches_across(world, world.s)
        self._stream = stream(seed, self._name)
        self._grid, self._spare = (np.zeros((self._side + 2) ** 2) for _ in range(2))
        interior(self._grid, self._side, 1)[:] = world.start(seed, patch=world.s) / world.s**2
        shares = diffusion_coefficients(world).ravel()
        self._equations = Equations(
            broods=brood_moments(world),
            shares=shares,
            spreads=np.sqrt(shares * np.maximum(1 - shares, 0)),
            offsets=np.add.outer(np.arange(3) * (self._side + 2), np.arange(3)).ravel(),
            noise=self._noisy / world.s,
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
    _noisy = False


@compiled
def _advance(
    grid: np.ndarray,
    spare: np.ndarray,
    side: int,
    equations: Equations,
    stream: np.ndarray,
    densities: np.ndarray,
) -> None:
    state, width, flows = load_state(stream), side + 2, np.empty(9)
    for generation in range(densities.size):
        spare[:] = 0
        total = 0.0
        for row in range(side):
            for corner in range(row * width, row * width + side):
                mean, variance = moments_at(grid[corner + width + 1], equations.broods)
                state, normal = draw_normal(state)
                young = max(0.0, mean + math.sqrt(variance) * equations.noise * normal)
                spread, moved = math.sqrt(young) * equations.noise, 0.0
                for way in range(9):
                    state, normal = draw_normal(state)
                    flows[way] = max(
                        0.0, equations.shares[way] * young + equations.spreads[way] * spread * normal
                    )
                    moved += flows[way]
                if equations.conservative:
                    if moved == 0:  # every flow was clipped, so nobody leaves
                        flows[4] = moved = 1.0
                    flows *= young / moved
                    moved = young
                for way in range(9):
                    spare[np.uint64(corner + equations.offsets[way])] += flows[way]
                total += moved
        fold_margins(spare, side, 1)
        densities[generation] = total / (side * side)
        grid, spare = spare, grid
    save_state(stream, state)
