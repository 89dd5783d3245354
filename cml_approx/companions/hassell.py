"""The Hassell lattice of Bascompte and Solé (1994), and where its steady state is stable."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ibm.checks import one_of, real_number, store_checked, whole_number
from ibm.description import Description
from ibm.metapopulation.dynamics import Parts
from ibm.metapopulation.local_maps import HASSELL, LocalMap
from ibm.metapopulation.topology import topology
from ibm.sampling.streams import generator


@dataclass(frozen=True, kw_only=True)
class HassellLattice(Description):
    """The lattice of Bascompte and Solé (1994), for the model "hassell-lattice".

    On an L×L torus, N′ = max(0, λN(1 + αN)^(−β) + D·(sum of four neighbours − 4N)).

    Args:
        lam: λ, the factor by which a rare population grows.
        alpha: α, which sets the density at which crowding begins to tell.
        beta: β, how sharply crowding tells.
        D: The share that moves to each of the four neighbours.
        L: The side of the lattice.
        order: With "simultaneous", as in the paper, the densities that move are those from before reproduction.
            With "reproduce-first" they are the young.
        observe: Whether the model's density is the "mean" of the lattice, or that of one "site".

    Example:
        >>> HassellLattice(D=0.001).fastest_growth < 1 < HassellLattice(D=0.05).fastest_growth
        True
    """

    lam: float = 30
    alpha: float = 0.01
    beta: float = 2.7
    D: float = 0.05
    L: int = 11
    order: str = "simultaneous"
    observe: str = "mean"

    def __post_init__(self) -> None:
        store_checked(
            self,
            lam=real_number("lam", self.lam, 1, 10**6),
            alpha=real_number("alpha", self.alpha, 1e-9, 1000),
            beta=real_number("beta", self.beta, 0.1, 100),
            D=real_number("D", self.D, 0, 0.25),
            L=whole_number("L", self.L, 1, 2000),
            order=one_of("order", self.order, ("simultaneous", "reproduce-first")),
            observe=one_of("observe", self.observe, ("mean", "site")),
        )

    @property
    def equilibrium(self) -> float:
        """The density at which a site just replaces itself."""
        return (self.lam ** (1 / self.beta) - 1) / self.alpha

    @property
    def multiplier(self) -> float:
        """μ, the slope of the local map at its equilibrium."""
        return 1 - self.beta * (1 - self.lam ** (-1 / self.beta))

    @property
    def fastest_growth(self) -> float:
        """The largest factor by which any wave grows in a generation. The steady state is stable below 1."""
        along_axis = 2 * np.cos(2 * np.pi * np.arange(self.L) / self.L) - 2
        waves = self.D * np.add.outer(along_axis, along_axis)
        if self.order == "simultaneous":
            return float(np.abs(self.multiplier + waves).max())
        return float(np.abs(self.multiplier * (1 + waves)).max())

    @property
    def critical_diffusion(self) -> float:
        """The D at which the shortest wave starts to grow, in the paper's order of events."""
        for_checkerboard = (1 + self.multiplier) / 8
        if self.L % 2 == 0:
            return for_checkerboard
        # A checkerboard does not fit on an odd torus, so the shortest wave there is a little longer.
        return for_checkerboard / math.cos(math.pi / (2 * self.L)) ** 2

    def parts(self) -> Parts:
        """Return the local map, the links between patches and the share that disperses, from which models are built."""
        rates = np.full(self.L**2, float(self.lam))
        local = LocalMap(HASSELL, rates, scale=1 / self.alpha, power=float(self.beta))
        return Parts(local, topology("torus", self.L), share=4.0 * self.D, breed_first=self.order == "reproduce-first")

    def start(self, seed: int) -> np.ndarray:
        """Make the start.

        Args:
            seed: The same seed gives the same start.

        Returns:
            The density of each site, row after row, within 1% of the equilibrium.
        """
        return self.equilibrium * generator(seed, "start").uniform(0.99, 1.01, self.L**2)


def hassell_boundary(beta: ArrayLike, *, multiplier: float) -> np.ndarray:
    """The λ at which μ has this value, or NaN where none does.

    Damping turns oscillatory at μ = 0, and an even lattice is unstable below μ = 8D − 1 (Eq. A5).
    """
    beta = np.asarray(beta, float)
    base = 1 - (1 - multiplier) / beta
    return np.where(base > 0, base, np.nan) ** -beta
