"""What a `World` and a `Community` share: species on a terrain."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ibm.biology.landscape import start_shares
from ibm.biology.maps import FittedRule
from ibm.biology.rules import table_of
from ibm.biology.species import Member, Species
from ibm.checks import whole_number
from ibm.sampling.streams import generator
from ibm.terrain import Terrain


class Arena(Terrain):
    """The spatial models are written once, for this. Inside them, arrays always have an axis of species."""

    @property
    def inhabitants(self) -> Mapping[str, Species]:
        raise NotImplementedError

    @property
    def members(self) -> tuple[Member, ...]:
        inhabitants = self.inhabitants
        return tuple(species.member(name, list(inhabitants)) for name, species in inhabitants.items())

    @property
    def reach(self) -> int:
        """The longest jump of any species."""
        return max(species.s for species in self.inhabitants.values())

    @property
    def patch(self) -> int:
        """The side of a lattice's patch: the smallest s."""
        return min(species.s for species in self.inhabitants.values())

    def outward(self, values: np.ndarray, axis: int = 0) -> Any:
        """An array as users see it: with its axis of species only if they have names."""
        return values if self.series else values.item() if values.ndim == 1 else values.squeeze(axis)

    @property
    def patch_grid(self) -> tuple[int, int]:
        return self.shape[0] // self.patch, self.shape[1] // self.patch

    def start(self, seed: int, *, patch: int = 1) -> np.ndarray:
        """The individuals that every model starts from under `seed`, summed over square patches."""
        return self.outward(self.starting_counts(seed, whole_number("patch", patch, 1, min(self.shape))))

    def starting_counts(self, seed: int, patch: int) -> np.ndarray:
        counts = np.zeros((len(self.inhabitants), *self.patches(patch)), np.int64)
        for species, own in enumerate(counts):
            for index, row in enumerate(self.starting_rows(seed, species)):
                own[index // patch] += row.reshape(-1, patch).sum(axis=1)
        return counts

    def starting_rows(self, seed: int, species: int = 0) -> Iterator[np.ndarray]:
        """The start a row at a time, so that a large world never holds it in 64-bit counts."""
        rng = generator(seed, f"start {species}" if species else "start")
        shares = start_shares(self.start_in, self.shape, self.reach)
        density = list(self.inhabitants.values())[species].start_density
        return (rng.poisson(density if row.min() == 1 else density * row, row.size) for row in shares)

    @property
    def format_version(self) -> int:
        rules = [rule for name, species in self.inhabitants.items() for rule in species.rules(name).values()]
        new_rule = any(":" in rule or len(rule) > 64 or max(table_of(rule)) > 1000 for rule in rules)
        return 2 if self.series or self.is_landscape or new_rule else 1

    def remarks(self) -> list[str]:
        return [
            f"The mean field of {name} misses its map by at most {100 * max(table.misfit, 1e-6):.2g}% of the peak"
            + f", up to density {table.highest:g}" * math.isfinite(table.highest)
            + "."
            for name, _, table in self._fitted_rules()
        ]

    def cautions(self, highest: np.ndarray) -> list[str]:
        names, reached = list(self.inhabitants), np.atleast_1d(highest)
        return [
            f"the density reached {reached[names.index(counted)]:.4g}, but {name} follows its map only up to "
            f"{table.highest:g}; lower b, let a site hold fewer (a larger A), or give rule_for a larger `highest`"
            for name, counted, table in self._fitted_rules()
            if reached[names.index(counted)] > table.highest
        ]

    def _fitted_rules(self) -> Iterator[tuple[str, str, FittedRule]]:
        """What to call each, the species that it counts, and its table."""
        for own_name, species in self.inhabitants.items():
            for counted, rule in species.rules(own_name).items():
                if isinstance(table := table_of(rule), FittedRule):
                    yield rule if isinstance(rule, str) else "the fitted rule", counted, table
