"""The statistics that suit each quantity that a description's series can be."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from cml_approx import invasion_speed
from compare.simulation import least_density
from compare.statistics.fronts import FRONT_STATISTICS, Speeds
from compare.statistics.summary import STATISTICS, Sample, summarise_point
from ibm import Description


class Measure(NamedTuple):
    meaning: str
    statistics: tuple[str, ...]
    new_sample: Callable[[Description, int], Any]  # given the world and `keep`; it takes each run by `add`
    rows: Callable[[Any, Mapping[str, Any], str], np.ndarray]  # given the world, the samples and the reference


def _front_rows(world: Any, samples: Mapping[str, Speeds], reference: str) -> np.ndarray:
    theory = invasion_speed(world)
    return np.array([sample.row(samples[reference], theory) for sample in samples.values()])


MEASURES = {
    "density": Measure(
        "individuals per site",
        STATISTICS,
        lambda world, keep: Sample(keep, least_density(world)),
        lambda _, samples, reference: summarise_point(samples, reference),
    ),
    "front": Measure("sites from the left end", FRONT_STATISTICS, lambda _, keep: Speeds(keep), _front_rows),
}
