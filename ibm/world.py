"""The one description of the biology, from which every model is derived."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ibm.biology.kernels import jump_probabilities, read_kernel
from ibm.biology.rules import RULES, read_rule
from ibm.checks import one_of, real_number, whole_number
from ibm.description import Description
from ibm.sampling.streams import generator

LARGEST_N = 20_000  # positions in the padded grid must fit 32 bits
LARGEST_BROOD = 1_000_000


@dataclass(frozen=True, kw_only=True)
class World(Description):
    """Individuals on an n×n torus, after Brännström and Sumpter (2005).

    Each generation a site with k occupants yields b·g(k) offspring and the parents die. Each
    offspring then jumps up to s sites along each axis.

    Attributes:
        rule: The table g: "scramble", "contest", "pairs", or its values for k = 0, 1, 2, …
        offspring: "fixed" for exactly b·g(k) offspring, "poisson" for that many on average.
        kernel: "uniform", "bell", "geometric", or 2s+1 weights on the jumps −s..s.
        start_density: Mean of the Poisson number of individuals that each site starts with.
    """

    always_axes: ClassVar[tuple[str, ...]] = ("n", "s", "b")

    n: int = 100
    s: int = 5
    b: float = 10
    rule: str | Sequence[float] = "scramble"
    offspring: str = "fixed"
    kernel: str | Sequence[float] = "uniform"
    start_density: float = 1

    def __post_init__(self) -> None:
        n = whole_number("n", self.n, 3, LARGEST_N)
        s = whole_number("s", self.s, 1, LARGEST_N)
        if 2 * s + 1 > n:
            raise ValueError(
                f"s = {s} is too large for n = {n}: dispersal needs 2s+1 <= n; "
                f"use s <= {(n - 1) // 2} or n >= {2 * s + 1}"
            )
        vars(self).update(
            n=n,
            s=s,
            b=real_number("b", self.b, 0, LARGEST_BROOD),
            rule=read_rule(self.rule),
            offspring=one_of("offspring", self.offspring, ("fixed", "poisson")),
            kernel=read_kernel(self.kernel, s),
            start_density=real_number("start_density", self.start_density, 0, 1000),
        )
        self._check_broods()

    def _check_broods(self) -> None:
        for share in self.rule_table:
            brood = self.b * share
            if brood > LARGEST_BROOD:
                raise ValueError(f"b = {self.b} gives broods of {brood:g}, over {LARGEST_BROOD:,}; lower b")
            if self.offspring == "fixed" and not math.isclose(brood, round(brood), rel_tol=1e-12):
                raise ValueError(
                    f"b = {self.b} gives broods of {brood:g}, but fixed offspring must be a whole number; "
                    "change b, or use offspring = poisson (--offspring poisson)"
                )

    @property
    def rule_table(self) -> tuple[float, ...]:
        """g(0), g(1), …; the last value holds for every larger k."""
        return RULES[self.rule] if isinstance(self.rule, str) else tuple(self.rule)

    @property
    def broods(self) -> np.ndarray:
        """Mean offspring of a site with 0, 1, … occupants; the last value holds for any more."""
        broods = self.b * np.array(self.rule_table, float)
        return broods.round() if self.offspring == "fixed" else broods

    @property
    def jump_probabilities(self) -> np.ndarray:
        """Chance of each jump −s..s along one axis."""
        return jump_probabilities(self.kernel, self.s)

    def young(self, occupants: np.ndarray) -> np.ndarray:
        """φ(k): the mean offspring of sites with these numbers of occupants."""
        return self.broods[np.minimum(occupants, len(self.rule_table) - 1).astype(int)]

    @property
    def sizing(self) -> tuple[str, ...]:
        return "n", "s"

    def tiled(self, side: int) -> Self:
        """n becomes the nearest multiple of `side` that keeps 2s+1 <= n; a tie goes to the larger."""
        n = side * max((2 * self.n + side) // (2 * side), -(-(2 * self.s + 1) // side))
        return self if n == self.n else self.with_values({"n": n})

    def patches_across(self, side: int) -> int:
        self.check_tiled(side)
        return self.n // side

    @property
    def patch_grid(self) -> tuple[int, int]:
        return self.n // self.s, self.n // self.s

    def _in_words(self) -> str:
        broods = ", ".join(f"{brood:g}" for brood in self.broods[:8]) + ", …" * (self.broods.size > 8)
        return (
            f"On {self.n}×{self.n} sites, a site with 0, 1, 2, … occupants yields {broods} young"
            f"{' on average' * (self.offspring == 'poisson')}, the last value holding for any more. "
            f"Each then jumps up to {self.s} sites along each axis."
        )

    def start(self, seed: int, *, patch: int = 1) -> np.ndarray:
        """The individuals that every model starts from under `seed`, summed over square patches."""
        side = self.patches_across(whole_number("patch", patch, 1, self.n))
        counts = np.zeros((side, side), np.int64)
        for index, row in enumerate(starting_rows(self, seed)):
            counts[index // patch] += row.reshape(side, patch).sum(axis=1)
        return counts


def starting_rows(world: World, seed: int) -> Iterator[np.ndarray]:
    """The start a row at a time, so that a large world never holds it in 64-bit counts."""
    rng = generator(seed, "start")
    return (rng.poisson(world.start_density, world.n) for _ in range(world.n))
