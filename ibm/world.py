"""The one description of a single species' biology, from which every model is derived."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ibm.arena import Arena
from ibm.biology.rules import table_of
from ibm.biology.species import Species

_SPECIES_FIELDS = [field.name for field in dataclasses.fields(Species)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class World(Arena):
    """Individuals on an n×n torus, after Brännström and Sumpter (2005).

    Each generation a site with k occupants yields b·g(k) offspring and the parents die. Each
    offspring then jumps up to s sites along each axis.

    Attributes:
        rule: The table g: "scramble", "contest", "pairs", a map such as "ricker:0.5", or its values for k = 0, 1, …
        offspring: "fixed" for exactly b·g(k) offspring, "poisson" for that many on average.
        kernel: "uniform", "bell", "geometric", or 2s+1 weights on the jumps −s..s.
        start_density: Mean of the Poisson number of individuals that each site starts with.
        edges, habitat, start_in: For a real landscape in place of the torus; see `ibm.terrain.Terrain`.
    """

    always_axes: ClassVar[tuple[str, ...]] = ("n", "s", "b")

    s: int = 5
    b: float = 10
    rule: str | Sequence[float] = "scramble"
    offspring: str = "fixed"
    kernel: str | Sequence[float] = "uniform"
    start_density: float = 1

    def __post_init__(self) -> None:
        if isinstance(self.rule, Mapping):
            raise ValueError("a rule that names species belongs to a Species of a Community; give a World one table")
        vars(self).update(vars(Species(**{name: getattr(self, name) for name in _SPECIES_FIELDS})))
        self._check_space()

    @property
    def inhabitants(self) -> Mapping[str, Species]:
        species = object.__new__(Species)  # its values are already checked
        vars(species).update({name: getattr(self, name) for name in _SPECIES_FIELDS})
        return {"": species}

    @property
    def rule_table(self) -> tuple[float, ...]:
        """g(0), g(1), …; the last value holds for every larger k."""
        return table_of(self.rule)

    @property
    def broods(self) -> np.ndarray:
        """Mean offspring of a site with 0, 1, … occupants; the last value holds for any more."""
        return self.members[0].factors[0]

    @property
    def jump_probabilities(self) -> np.ndarray:
        """Chance of each jump −s..s along one axis."""
        return self.members[0].jumps

    def young(self, occupants: np.ndarray) -> np.ndarray:
        """φ(k): the mean offspring of sites with these numbers of occupants."""
        return self.broods[np.minimum(occupants, len(self.rule_table) - 1).astype(int)]

    @property
    def sizing(self) -> tuple[str, ...]:
        return "n", "s"

    def _in_words(self) -> str:
        broods = ", ".join(f"{brood:.3g}" for brood in self.broods[:8]) + ", …" * (self.broods.size > 8)
        return (
            f"On {self.shape[0]}×{self.shape[1]} sites, a site with 0, 1, 2, … occupants yields {broods} young"
            f"{' on average' * (self.offspring == 'poisson')}, the last value holding for any more. "
            f"Each then jumps up to {self.s} sites along each axis."
        )
