"""The measures that are stored beside a run's series. Declare one here, and it is recorded, kept and resumed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from compare.measures.quantities import DENSITY, FRONT, is_landscape, quantity_of
from compare.statistics.spatial import LAGS, SNAPSHOTS, autocovariance, coarse_grain, correlogram
from ibm import Description, Model

STORED_FIELD = 512, 512  # the most rows and columns


class Ending(NamedTuple):
    """What a measure is given when a run ends."""

    world: Description
    model: Model
    series: np.ndarray
    total: Any  # the sum of what the measure made of each snapshot
    snapshots: int


@dataclass(frozen=True)
class Measure:
    """Something that is recorded from a run. It becomes the variable `name` of results.nc.

    Attributes:
        result: Makes the array to store. A community's species go along its last axis, or a picture's first.
        of_snapshot: Makes something of the field, in patches, at each of several kept generations.
        snapshots: How many such generations it asks for.
        is_wanted: Given a description and the number of points in the study, whether to record it.
        axes: The values along each axis of one species' result. There are none if that is a single number.
        picture_axes: If the result is a picture, whose shape is each model's own, the names of its two axes.
        first_run_only: Whether a picture is kept for the first replicate alone.
    """

    name: str
    meaning: str
    result: Callable[[Ending], Any]
    _: KW_ONLY
    of_snapshot: Callable[[np.ndarray], Any] | None = None
    snapshots: int = SNAPSHOTS
    is_wanted: Callable[[Description, int], bool] = lambda world, points: True
    axes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    picture_axes: tuple[str, ...] = ()
    first_run_only: bool = False


def _correlogram(ending: Ending) -> np.ndarray:
    found = correlogram([ending.total])
    return found if quantity_of(ending.world) is DENSITY else np.full_like(found, np.nan)


def _keeps_average(world: Description, points: int) -> bool:
    return quantity_of(world) is FRONT or (points == 1 and is_landscape(world))


CORRELOGRAM = Measure(
    "correlogram",
    "correlation between patches, lag patches apart",
    _correlogram,
    of_snapshot=autocovariance,
    axes={"lag": range(1, LAGS + 1)},
)
LAST_FIELD = Measure(
    "field",
    "the field at the end of the first run",
    lambda ending: coarse_grain(ending.model.field, STORED_FIELD),
    is_wanted=lambda world, points: points == 1,
    picture_axes=("row", "column"),
    first_run_only=True,
)
AVERAGE_FIELD = Measure(
    "average",
    "the field, averaged over the kept generations",
    lambda ending: coarse_grain(ending.total / ending.snapshots, STORED_FIELD),
    of_snapshot=lambda patches: patches,
    snapshots=100,
    is_wanted=_keeps_average,
    picture_axes=("average_row", "average_column"),
)

MEASURES = {measure.name: measure for measure in (CORRELOGRAM, LAST_FIELD, AVERAGE_FIELD)}


def measures_for(world: Description, points: int) -> list[Measure]:
    return [measure for measure in MEASURES.values() if measure.is_wanted(world, points)]


def snapshots_for(world: Description) -> int:
    """As many as any measure of one point asks for, so that a run's numbers do not depend on the size of its study."""
    return max(measure.snapshots for measure in measures_for(world, 1))
