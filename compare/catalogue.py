"""The models that have names, and how to build any model."""

import importlib
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from cml_approx import HassellLattice, Henon, LogisticPair, TwoState
from ibm import LogisticPatches, Model, RickerPatches, World
from ibm.checks import one_of

ModelClass = Callable[..., Model]


class Entry(NamedTuple):
    source: str  # imported only when asked for, because Mesa is slow to import
    colour: str  # from the colour-blind-safe sets of Okabe and Ito, and of Tol
    summary: str
    description: type = World


_INDIVIDUALS = "ibm.metapopulation.dynamics:PoissonPatches"
_DENSITIES = "ibm.metapopulation.dynamics:Patches"

CATALOGUE = {
    "ibm": Entry("ibm:Engine", "#222222", "The individual-based model: every birth and every jump is simulated."),
    "mesa": Entry(
        "ibm.mesa_model:MesaModel", "#888888", "The same individuals as Mesa agents: slow, but easy to read."
    ),
    "refined": Entry(
        "cml_approx:RefinedLattice", "#0072B2", "Whole individuals in patches, spreading at the true rate."
    ),
    "patch": Entry(
        "cml_approx:PatchLattice", "#009E73", "Whole individuals in patches, moved with the paper's shares."
    ),
    "cml": Entry("cml_approx:CML", "#D55E00", "The published lattice: a density in each patch, with normal noise."),
    "cml-conservative": Entry(
        "cml_approx:ConservativeCML", "#E69F00", "The published lattice, with dispersal that conserves numbers."
    ),
    "cml-deterministic": Entry("cml_approx:DeterministicCML", "#CC79A7", "The published lattice with no noise."),
    "normal": Entry("cml_approx:NormalApproximation", "#56B4E9", "One density for the whole world, with normal noise."),
    "mean-field": Entry("cml_approx:MeanField", "#999933", "One density for the whole world, with no noise."),
    "local-correlation": Entry(
        "cml_approx:LocalCorrelation", "#332288", "One density, allowing for siblings that land together."
    ),
    "two-state": Entry(
        "cml_approx.two_state:TwoStateLattice", "#D55E00", "Noisy patches that are either high or low.", TwoState
    ),
    "two-state-map": Entry(
        "cml_approx.two_state:TwoStateMap", "#222222", "The share of those patches that is high.", TwoState
    ),
    "aparicio": Entry(_INDIVIDUALS, "#222222", "Small logistic populations of whole individuals.", LogisticPatches),
    "aparicio-deterministic": Entry(_DENSITIES, "#CC79A7", "The same populations with no noise.", LogisticPatches),
    "kessler-shnerb": Entry(_INDIVIDUALS, "#222222", "Small Ricker populations with global dispersal.", RickerPatches),
    "master-equation": Entry(
        "cml_approx:MasterEquation", "#0072B2", "Their limit for infinitely many patches.", RickerPatches
    ),
    "hassell-lattice": Entry(_DENSITIES, "#0072B2", "Hassell maps on a lattice, with diffusion.", HassellLattice),
    "logistic-pair": Entry(_DENSITIES, "#0072B2", "Two coupled logistic maps.", LogisticPair),
    "henon": Entry("cml_approx.companions.henon:HenonMap", "#222222", "The Hénon map.", Henon),
}
DESCRIPTIONS = {entry.description.__name__: entry.description for entry in CATALOGUE.values()}
WORLD_MODELS = [name for name, entry in CATALOGUE.items() if entry.description is World]
DEFAULT_MODELS = ("ibm", "cml", "refined")
OBSERVED = "observed"  # the name under which a user's own series stands beside the models


def model_name(model: str | ModelClass) -> str:
    """A built-in model's name, however it is given, or the name of a user's class."""
    if isinstance(model, str):
        return one_of("model", model, CATALOGUE)
    name = getattr(model, "__name__", "")
    # Names go into file variables, spreadsheet cells and plot labels, so they must be plain words.
    if not callable(model) or not re.fullmatch(r"[^\W\d_][\w-]*", name):
        raise ValueError(f"{model!r} is not a model; give a model's name, or a class with a plain name")
    for known, entry in CATALOGUE.items():
        if entry.source.endswith(f":{name}") and model is model_class(known):
            return known
    if name in CATALOGUE or name == OBSERVED:
        raise ValueError(f"the class name {name!r} belongs to a built-in model; rename your class")
    return name


def model_class(model: str | ModelClass) -> ModelClass:
    if not isinstance(model, str):
        return model
    module, _, name = CATALOGUE[model_name(model)].source.partition(":")
    return getattr(importlib.import_module(module), name)


def check_description(name: str, description: type) -> None:
    if description not in DESCRIPTIONS.values():
        raise ValueError(f"a {description.__name__} describes no model; give a {' or '.join(DESCRIPTIONS)}")
    if name in CATALOGUE and CATALOGUE[name].description is not description:
        suitable = [other for other, entry in CATALOGUE.items() if entry.description is description]
        raise ValueError(
            f"the model {name!r} does not run on a {description.__name__}; choose from {', '.join(suitable)}"
        )


def ask(model: ModelClass, question: str, description: Any, default: Any, **options: Any) -> Any:
    """Call one of a model's optional static methods: `check`, `patch_side` or `memory_needed`."""
    method = getattr(model, question, None)
    return method(description, **options) if method else default
