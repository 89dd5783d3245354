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
    description: type = World


_INDIVIDUALS = "ibm.metapopulation.dynamics:PoissonPatches"
_DENSITIES = "ibm.metapopulation.dynamics:Patches"

CATALOGUE = {
    "ibm": Entry("ibm:Engine", "#222222"),
    "mesa": Entry("ibm.mesa_model:MesaModel", "#888888"),
    "refined": Entry("cml_approx:RefinedLattice", "#0072B2"),
    "patch": Entry("cml_approx:PatchLattice", "#009E73"),
    "cml": Entry("cml_approx:CML", "#D55E00"),
    "cml-conservative": Entry("cml_approx:ConservativeCML", "#E69F00"),
    "cml-deterministic": Entry("cml_approx:DeterministicCML", "#CC79A7"),
    "normal": Entry("cml_approx:NormalApproximation", "#56B4E9"),
    "mean-field": Entry("cml_approx:MeanField", "#999933"),
    "local-correlation": Entry("cml_approx:LocalCorrelation", "#332288"),
    "two-state": Entry("cml_approx.two_state:TwoStateLattice", "#D55E00", TwoState),
    "two-state-map": Entry("cml_approx.two_state:TwoStateMap", "#222222", TwoState),
    "aparicio": Entry(_INDIVIDUALS, "#222222", LogisticPatches),
    "aparicio-deterministic": Entry(_DENSITIES, "#CC79A7", LogisticPatches),
    "kessler-shnerb": Entry(_INDIVIDUALS, "#222222", RickerPatches),
    "master-equation": Entry("cml_approx.companions.master_equation:MasterEquation", "#0072B2", RickerPatches),
    "hassell-lattice": Entry(_DENSITIES, "#0072B2", HassellLattice),
    "logistic-pair": Entry(_DENSITIES, "#0072B2", LogisticPair),
    "henon": Entry("cml_approx.companions.henon:HenonMap", "#222222", Henon),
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
