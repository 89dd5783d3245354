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


def repeated(sizes: np.ndarray) -> np.ndarray:
    """For each n and s, whether a smaller n moves to the same size."""
    return np.diff(sizes, axis=0, prepend=0) == 0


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
        worlds = self.point_count
        if self.sizes is not None:
            worlds = worlds // self.sizes.size * int((~repeated(self.sizes)).sum())
        return worlds * len(self.models) * self.replicates

    @cached_property
    def sizes(self) -> np.ndarray | None:
        """The n that is simulated, for each n and s that is asked for."""
        if self.description is not World:
            return None
        first = next(self.points())
        return np.array(
            [[self.describe(first | {"n": n, "s": s}).n for s in self.values["s"]] for n in self.values["n"]]
        )

    def first_like(self, point: Point) -> Point:
        """Several values of n can move to one size. That world is run once, under the first of them."""
        if self.sizes is None or len(self.sizes) == 1:
            return point
        sizes = self.sizes[:, self._places["s"][point["s"]]]
        return point | {"n": self.values["n"][sizes.searchsorted(sizes[self._places["n"][point["n"]]])]}

    def includes(self, key: RunKey) -> bool:
        return key.model in self.models and key.replicate < self.replicates and self.index(key.point) is not None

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
            for replicate in range(self.replicates if self.first_like(point) == point else 0):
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
        return self._classes[name]

    @cached_property
    def _classes(self) -> dict[str, ModelClass]:
        return {name: self.own_classes.get(name) or model_class(name) for name in self.models}

    def options(self, name: str) -> dict[str, int]:
        return {"patch": self.patch} if name == "refined" and self.patch is not None else {}
