"""The theory's predictions, each made only once."""

import functools

from cml_approx import Prediction
from cml_approx.prediction import METHODS, predictable
from ibm import Description, World


def prediction(world: Description, method: str) -> Prediction | None:
    """One method's prediction for a world, or None where the method does not apply."""
    return _remembered(predictable(world), method)


@functools.lru_cache(maxsize=4096)  # several figures and a table ask for each
def _remembered(world: World, method: str) -> Prediction | None:
    try:
        return METHODS[method](world)
    except ValueError:
        return None
