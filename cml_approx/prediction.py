"""Predicting the individual-based model without simulating it. docs/theory.md derives both methods."""

import warnings
from collections.abc import Callable

from cml_approx.theory.closure import closure
from cml_approx.theory.linear_noise import linear_noise
from cml_approx.theory.outcome import Prediction
from ibm import Description, World
from ibm.checks import one_of

METHODS: dict[str, Callable[[World], Prediction]] = {"closure": closure, "linear-noise": linear_noise}


def predict(world: World, method: str = "closure") -> Prediction:
    """The long-run mean, variance, attractor, spatial correlation and spectrum of the density.

    "closure" covers steady states and cycles. "linear-noise" is simpler, but raises `ValueError` unless
    the mean field is steady. Where a method is known to be poor it gives a `RuntimeWarning`.
    """
    prediction = METHODS[one_of("method", method, METHODS)](predictable(world))
    if prediction.caution:
        warnings.warn(prediction.caution, RuntimeWarning, stacklevel=2)
    return prediction


def predictable(world: Description) -> World:
    if type(world) is not World:
        raise ValueError(f"the theory covers one species in a World, not this {type(world).__name__}; simulate it")
    world.refuse_landscape(
        "the theory of densities",
        "simulate it, or see whether it can persist with rare_growth or a plain ibmcml predict",
    )
    return world
