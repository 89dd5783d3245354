"""A study: which models to run, over which parameter values, for how long."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from compare.catalogue import CATALOGUE, OBSERVED, ModelClass, ask, model_class, own_options
from compare.request import RunOptions
from ibm import Description

Point = dict[str, float]  # a value for each numeric parameter, as asked for


class RunKey(NamedTuple):
    model: str
    point: Point
    replicate: int


def trait(name: str) -> str:
    """The b of "host.b". By itself it stands for that of every species."""
    return name.rpartition(".")[2]


def repeated(sizes: np.ndarray) -> np.ndarray:
    """For each of a study's `sizes`, whether a smaller n moves to the same size."""
    return np.diff(sizes, axis=0, prepend=0) == 0


@dataclass(frozen=True, kw_only=True)
class Study(RunOptions):
    """Build one with `compare.studies.planning.plan_study`, which checks it."""

    world: Description  # at the first point
    values: Mapping[str, tuple[float, ...]]  # every numeric parameter, with one value or many
    models: tuple[str, ...]
    generations: int
    keep: int
    own_classes: Mapping[str, ModelClass] = field(default_factory=dict, compare=False)
    observed: np.ndarray | None = field(default=None, compare=False)  # a user's series, a row for each run

    @cached_property
    def axes(self) -> dict[str, tuple[float, ...]]:
        """The parameters that are dimensions of the results."""
        return {name: each for name, each in self.values.items() if name in self.world.always_axes or len(each) > 1}

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The parameters that cannot be swept, such as the rule."""
        return {name: value for name, value in self.world.parameters().items() if not self.world.can_sweep(name)}

    @property
    def notable(self) -> dict[str, Any]:
        """The parameters that a title should give, of those that all points share."""
        swept = [name for name, values in self.values.items() if len(values) > 1]
        return {name: value for name, value in self.world.notable().items() if not {name, trait(name)} & set(swept)}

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
    def sizing(self) -> tuple[str, ...]:
        """The axes along which the simulated n can differ."""
        return tuple(name for name in self.axes if name in self.world.sizing)

    def sized_points(self) -> Iterator[Point]:
        """A point for each combination of those."""
        return self.points(*self.sizing) if self.sizing else iter(())

    @cached_property
    def sizes(self) -> np.ndarray | None:
        """The n that is simulated at each of them."""
        used = [self.describe(point).parameters()["n"] for point in self.sized_points()]
        return np.reshape(used, [len(self.values[name]) for name in self.sizing]) if used else None

    def size_index(self, point: Point) -> tuple[int, ...]:
        return tuple(self._places[name][point[name]] for name in self.sizing)

    def where_sized(self, point: Point) -> str:
        return "at " + ", ".join(f"{name} = {point[name]}" for name in self.world.sizing[1:] if name in point)

    def first_like(self, point: Point) -> Point:
        """Several values of n can move to one size. That world is run once, under the first of them."""
        if self.sizes is None or len(self.sizes) == 1:
            return point
        index = self.size_index(point)
        sizes = np.moveaxis(self.sizes, 0, -1)[index[1:]]
        return point | {"n": self.values["n"][sizes.searchsorted(sizes[index[0]])]}

    def includes(self, key: RunKey) -> bool:
        return key.model in self.models and key.replicate < self.replicates and self.index(key.point) is not None

    @property
    def series_names(self) -> tuple[str, ...]:
        return self.models if self.observed is None else (*self.models, OBSERVED)

    @property
    def reference(self) -> str:
        """The model that differences are taken from: the IBM, or failing that the first."""
        return next((name for name in ("ibm", "mesa") if name in self.models), self.models[0])

    def points(self, *varied: str) -> Iterator[Point]:
        """Every point; or, with the rest at their first values, every combination of the parameters named."""
        choices = (values if name in varied or not varied else values[:1] for name, values in self.values.items())
        for combination in itertools.product(*choices):
            yield dict(zip(self.values, combination, strict=True))

    def index(self, point: Point) -> tuple[int, ...] | None:
        """Where a point lies along the axes, or None if it is not in this study."""
        if any(point.get(name) not in places for name, places in self._places.items()):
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

    def describe(self, point: Point) -> Description:
        """The description that every model is given at a point."""
        world = self.world.with_values(point)
        return world.tiled(math.lcm(*self.ask_each("patch_side", world, 1))) if self.fit_n else world

    def ask_each(self, question: str, world: Description, default: Any) -> list[Any]:
        return [ask(kind, question, world, default, **options) for kind, options in self._builds]

    @cached_property
    def _builds(self) -> list[tuple[ModelClass | None, dict[str, Any]]]:
        """Each model's class and options. The class of a user's model is not stored with its results."""
        kinds = (model_class(name) if name in CATALOGUE else self.own_classes.get(name) for name in self.models)
        return list(zip(kinds, map(self.options, self.models), strict=True))

    def options(self, name: str) -> dict[str, Any]:
        return own_options(name, vars(self))
