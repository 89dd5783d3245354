"""The two companion studies of whole individuals, each with its paper's names and values."""

from dataclasses import dataclass

import numpy as np

from ibm.checks import one_of, real_number, store_checked, whole_number
from ibm.description import Description
from ibm.metapopulation.dynamics import Parts
from ibm.metapopulation.local_maps import RICKER, WHOLE_LOGISTIC, LocalMap
from ibm.metapopulation.topology import TOPOLOGIES, field_shape, topology
from ibm.sampling.streams import generator

MOST_PATCHES = 4_000_000


@dataclass(frozen=True, kw_only=True)
class LogisticPatches(Description):
    """Aparicio's small logistic populations, for the models "aparicio" and "aparicio-deterministic".

    A patch of x individuals yields f(x) = floor(r·x·(1 − x/K)) young.

    Args:
        r: The factor by which a rare population grows.
        K: The size at which a patch yields no young.
        D: The share of the young that disperses.
        topology: Which patches are neighbours: "single", "pair", "ring", "torus" or "global".
        size: The side of the torus, or the number of patches on the ring or in the global pool.

    Example:
        >>> LogisticPatches(r=2, K=100).equilibrium
        50.0
    """

    r: float = 3.2
    K: int = 250
    D: float = 0.5
    topology: str = "torus"
    size: int = 10

    def __post_init__(self) -> None:
        name = one_of("topology", self.topology, TOPOLOGIES)
        largest_size = int(MOST_PATCHES**0.5) if name == "torus" else MOST_PATCHES
        store_checked(
            self,
            r=real_number("r", self.r, 0, 100),
            K=whole_number("K", self.K, 2, 10**9),
            D=real_number("D", self.D, 0, 1),
            topology=name,
            size=whole_number("size", self.size, 1, largest_size),
        )

    @property
    def patches(self) -> int:
        """The number of patches."""
        return int(np.prod(field_shape(self.topology, self.size)))

    @property
    def equilibrium(self) -> float:
        """The fixed point of one patch."""
        return self.K * (1 - 1 / max(self.r, 1))

    def parts(self) -> Parts:
        """Return the local map, the links between patches and the share that disperses, from which models are built."""
        local = LocalMap(WHOLE_LOGISTIC, np.full(self.patches, float(self.r)), float(self.K))
        return Parts(local, topology(self.topology, self.size), float(self.D))

    def start(self, seed: int) -> np.ndarray:
        """Make the start.

        Args:
            seed: The same seed gives the same start.

        Returns:
            The individuals in each patch, uniform on 1..K−1.
        """
        return generator(seed, "start").integers(1, self.K, self.patches)


@dataclass(frozen=True, kw_only=True)
class RickerPatches(Description):
    """Kessler and Shnerb's (2010) patches, for the models "kessler-shnerb" and "master-equation".

    A patch of m individuals yields F(m) = r·m·exp(−m/N) young on average.

    Args:
        r: The factor by which a rare population grows.
        N: The size at which a patch yields most young.
        nu: ν, the share of the young that disperses, to any patch alike.
        L: The number of patches.

    Example:
        >>> RickerPatches(N=5, L=3).start(seed=1).tolist()
        [5, 5, 5]
    """

    r: float = 20
    N: int = 5
    nu: float = 0.2
    L: int = 10_000

    def __post_init__(self) -> None:
        store_checked(
            self,
            r=real_number("r", self.r, 0, 1000),
            N=whole_number("N", self.N, 1, 10**9),
            nu=real_number("nu", self.nu, 0, 1),
            L=whole_number("L", self.L, 1, MOST_PATCHES),
        )

    def parts(self) -> Parts:
        """Return the local map, the links between patches and the share that disperses, from which models are built."""
        local = LocalMap(RICKER, np.full(self.L, float(self.r)), float(self.N))
        return Parts(local, topology("global", self.L), float(self.nu))

    def start(self, seed: int) -> np.ndarray:
        """Make the start.

        Args:
            seed: Not used, since this start is not random.

        Returns:
            N individuals in each patch.
        """
        return np.full(self.L, self.N)
