"""The one way to describe what is simulated."""

import dataclasses
from collections.abc import Mapping
from html import escape
from numbers import Real
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from ibm.checks import one_of
from ibm.model import Model


class Description(Protocol):
    """A frozen, checked dataclass. It tells a study what can be swept, what is measured, and how it is tiled.

    The members here suit plain fields and no lattice, so such a description need only inherit them.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    always_axes: ClassVar[tuple[str, ...]] = ()  # dimensions of the results even when they have one value
    quantity: ClassVar[str] = "density"  # what its series are called

    @classmethod
    def spelling(cls, name: str) -> str:
        """The parameter that a user means by `name`, in any letter case."""
        return one_of("parameter", name, cls.__dataclass_fields__)

    @classmethod
    def can_sweep(cls, name: str) -> bool:
        return isinstance(cls.__dataclass_fields__[name].default, Real)

    @classmethod
    def merged(cls, earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
        """Parameters from two sources, of which the later wins."""
        return {**earlier, **later}

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> Self:
        return cls(**parameters)

    def parameters(self) -> dict[str, Any]:
        """Everything that `from_parameters` needs to make this again."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def with_values(self, values: Mapping[str, Any]) -> Self:
        return self.from_parameters(self.merged(self.parameters(), values))

    def changes(self) -> dict[str, Any]:
        """The parameters that are not at their defaults. Seeds follow from these, so a new field changes no run."""
        fields = self.__dataclass_fields__
        return {name: value for name, value in self.parameters().items() if value != fields[name].default}

    def notable(self) -> dict[str, Any]:
        """The parameters that a title should give."""
        changes = self.changes()
        return {name: value for name, value in self.parameters().items() if name in (*self.always_axes, *changes)}

    @property
    def series(self) -> tuple[str, ...]:
        """The names of its species, if a run has a series for each. They lie along a last axis."""
        return ()

    @property
    def format_version(self) -> int:
        """That of the first release whose result files can hold it."""
        return 1

    def remarks(self) -> list[str]:
        """What a user should know about how it was understood."""
        return []

    def cautions(self, highest: np.ndarray) -> list[str]:
        """What is wrong with runs that reached this density, or these for its species."""
        return []

    @property
    def sizing(self) -> tuple[str, ...]:
        """The parameters that decide the size to which `tiled` moves the world, with its side "n" first."""
        return ()

    def tiled(self, side: int) -> Self:
        """The nearest description that square patches of this side tile."""
        return self

    def check_tiled(self, side: int) -> None:
        """Raise `ValueError` if `tiled` would have to change anything."""
        return

    def how_tiled(self, tiled: Self) -> str:
        """What `tiled` changed, in words."""
        return ""

    def maps(self) -> dict[str, np.ndarray]:
        """The parameters that are arrays, which are stored beside the study's text."""
        return {}

    def simulated(self) -> "Description":
        """What a model is built from."""
        return self

    def watched(self, model: Model) -> Model:
        """The model so built, as one whose series is this description's `quantity`."""
        return model

    def averages(self, points: int) -> bool:
        """Whether a study of so many points keeps each run's field, averaged through time."""
        return False

    @property
    def patch_grid(self) -> tuple[int, int] | None:
        """The rows and columns of patches in which fields are compared, or None to take fields as they are."""
        return None

    def _repr_html_(self) -> str:
        cells = ((escape(name), escape(str(value))) for name, value in self.parameters().items())
        rows = "".join(f"<tr><th>{name}</th><td>{value}</td></tr>" for name, value in cells)
        return f"<p><b>{type(self).__name__}</b>. {escape(self._in_words())}</p><table>{rows}</table>"

    def _in_words(self) -> str:
        return ""
