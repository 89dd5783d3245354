"""How one species breeds and moves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ibm.biology.kernels import jump_probabilities, read_kernel
from ibm.biology.rules import Rule, read_rule, table_of
from ibm.checks import one_of, real_number, whole_number

LARGEST_N = 20_000  # positions in the padded grid must fit 32 bits
LARGEST_BROOD = 1_000_000


class Frozen(dict[str, Any]):
    """A dictionary that a frozen description can hold."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return type(self), (dict(self),)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("a description cannot be changed; make another, with `with_values` for example")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse  # type: ignore[assignment]


class Member(NamedTuple):
    """A species as the models see it. The mean brood of a site is the product of its factors."""

    factors: dict[int, np.ndarray]  # by the species whose occupants index it; b is in the first, which is 0 if empty
    poisson: bool
    jumps: np.ndarray  # the chance of each jump −s..s along one axis
    start_density: float

    @property
    def s(self) -> int:
        return self.jumps.size // 2

    @property
    def is_uniform(self) -> bool:
        return bool(np.ptp(self.jumps) == 0)

    @property
    def largest_brood(self) -> float:
        return float(math.prod(table.max() for table in self.factors.values()))

    def mean_brood(self, occupants: Sequence[Any]) -> Any:
        """Given the occupants of each species, as numbers or as arrays."""
        return math.prod(table.take(occupants[j], mode="clip") for j, table in self.factors.items())


@dataclass(frozen=True, kw_only=True)
class Species:
    """One species of a `Community`. Its fields mean what those of a `World` do.

    `rule` may also map names of species to tables. A site then yields b times the product of those
    tables, each taken at the number of occupants of its species. A plain rule counts only this species.
    """

    s: int = 5
    b: float = 10
    rule: Rule | Mapping[str, Rule] = "scramble"
    offspring: str = "fixed"
    kernel: str | Sequence[float] = "uniform"
    start_density: float = 1

    def __post_init__(self) -> None:
        s, rule = whole_number("s", self.s, 1, LARGEST_N), self.rule
        vars(self).update(
            s=s,
            b=real_number("b", self.b, 0, LARGEST_BROOD),
            rule=Frozen({name: read_rule(g) for name, g in rule.items()})
            if isinstance(rule, Mapping)
            else read_rule(rule),
            offspring=one_of("offspring", self.offspring, ("fixed", "poisson")),
            kernel=read_kernel(self.kernel, s),
            start_density=real_number("start_density", self.start_density, 0, 1000),
        )
        self._check_broods([table_of(each) for each in self.rules("").values()])

    def rules(self, own_name: str) -> Mapping[str, Rule]:
        return self.rule if isinstance(self.rule, Mapping) else {own_name: self.rule}

    def member(self, own_name: str, names: Sequence[str]) -> Member:
        tables = {names.index(name): np.array(table_of(rule), float) for name, rule in self.rules(own_name).items()}
        first = min(tables, key=lambda j: (tables[j][0] > 0, names[j] != own_name, j))
        broods = self.b * tables.pop(first)
        factors = {first: broods.round() if self.offspring == "fixed" and not tables else broods}
        jumps = jump_probabilities(self.kernel, self.s)
        return Member(factors | dict(sorted(tables.items())), self.offspring == "poisson", jumps, self.start_density)

    def _check_broods(self, tables: list[tuple[float, ...]]) -> None:
        if all(table[0] > 0 for table in tables):
            raise ValueError(
                f"rule = {self.rule} lets empty sites breed; start {'one table' if len(tables) != 1 else 'the table'} "
                "with g(0) = 0"
            )
        if (largest := self.b * math.prod(map(max, tables))) > LARGEST_BROOD:
            raise ValueError(f"b = {self.b} gives broods of {largest:g}, over {LARGEST_BROOD:,}; lower b")
        broods = {self.b}
        for table in tables if self.offspring == "fixed" else ():
            broods = {brood * share for brood in broods for share in set(table)}
            if len(broods) > LARGEST_BROOD // 100:
                raise ValueError("this rule gives too many sizes of brood to check; use offspring = poisson")
        for brood in sorted(broods) if self.offspring == "fixed" else ():
            if not math.isclose(brood, round(brood), rel_tol=1e-12):
                raise ValueError(
                    f"b = {self.b} gives broods of {brood:g}, but fixed offspring must be a whole number; "
                    "change b, or use offspring = poisson (--offspring poisson)"
                )
