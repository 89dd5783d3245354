"""A study: which models to run, over which parameter values, for how long."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cml_approx.tiling import nearest_tiled_n
from compare.catalogue import OBSERVED, ModelClass, ask, model_class
from ibm import World

Point = dict[str, float]  # a value for each numeric parameter, as asked for


class RunKey(NamedTuple):
    model: str
    point: Point
    replicate: int


@dataclass(frozen=True, kw_only=True)
class Study:
    """Build one with `compare.planning.plan_study`, which checks it."""

    description: type
    values: Mapping[str, tuple[float, ...]]  # every numeric parameter, with one value or many
    settings: Mapping[str, Any]  # the other parameters, such as the rule
    models: tuple[str, ...]
    generations: int
    keep: int
    replicates: int
    seed: int | None  # None until it is drawn, or taken from the folder being resumed
    patch: int | None = None
    fit_n: bool = False  # move n to the nearest size that the lattices can tile
    own_classes: Mapping[str, ModelClass] = field(default_factory=dict, compare=False)
    observed: np.ndarray | None = field(default=None, compare=False)  # a user's series, a row for each run

    @cached_property
    def axes(self) -> dict[str, tuple[float, ...]]:
        """The parameters that are dimensions of the results: n, s and b, and any other that varies."""
        always = ("n", "s", "b") if self.description is World else ()
        return {name: values for name, values in self.values.items() if name in always or len(values) > 1}

    @property
    def point_count(self) -> int:
        return math.prod(map(len, self.values.values()))

    @property
    def run_count(self) -> int:
        return self.point_count * len(self.models) * self.replicates

    @property
    def series_names(self) -> tuple[str, ...]:
        return self.models if self.observed is None else (*self.models, OBSERVED)

    @property
    def reference(self) -> str:
        """The model that differences are taken from: the IBM, or failing that the first."""
        return next((name for name in ("ibm", "mesa") if name in self.models), self.models[0])

    def points(self) -> Iterator[Point]:
        for combination in itertools.product(*self.values.values()):
            yield dict(zip(self.values, combination, strict=True))

    def index(self, point: Point) -> tuple[int, ...] | None:
        """Where a point lies along the axes, or None if it is not in this study."""
        if any(point[name] not in places for name, places in self._places.items()):
            return None
        return tuple(self._places[name][point[name]] for name in self.axes)

    @cached_property
    def _places(self) -> dict[str, dict[float, int]]:
        return {name: dict(zip(values, itertools.count())) for name, values in self.values.items()}

    def runs(self) -> Iterator[RunKey]:
        for point in self.points():
            for replicate in range(self.replicates):
                for model in self.models:
                    yield RunKey(model, point, replicate)

    def describe(self, point: Point) -> Any:
        """The description that every model is given at a point."""
        description = self.description(**self.settings, **point)
        if not (self.fit_n and isinstance(description, World)):
            return description
        sides = (ask(self.model(name), "patch_side", description, 1, **self.options(name)) for name in self.models)
        n = nearest_tiled_n(description.n, description.s, math.lcm(*sides))
        return description if n == description.n else dataclasses.replace(description, n=n)

    def model(self, name: str) -> ModelClass:
        return self.own_classes.get(name) or model_class(name)

    def options(self, name: str) -> dict[str, int]:
        return {"patch": self.patch} if name == "refined" and self.patch is not None else {}
