"""From what a user asks for to a checked study."""

import dataclasses
import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cml_approx.tiling import patches_across
from compare.catalogue import CATALOGUE, DEFAULT_MODELS, ModelClass, ask, check_description, model_name
from compare.limits import MOST_GENERATIONS, MOST_RUNS, run_memory
from compare.notices import notices
from compare.seeds import given_or_drawn
from compare.study import Point, Study
from compare.values import read_values
from ibm import World
from ibm.checks import one_of, whole_number

QUIETLY_CHECKED = 20_000  # values; more take over a second


def plan_study(
    parameters: Mapping[str, Any],
    *,
    description: type | None = None,
    models: str | Iterable[str | ModelClass] = DEFAULT_MODELS,
    generations: int | None = None,
    keep: int | None = None,
    replicates: int = 4,
    seed: int | None = None,
    patch: int | None = None,
    fit_n: bool = False,
    observed: ArrayLike | None = None,
) -> Study:
    """Check everything that can be checked without running a model; raise `ValueError` if it is bad."""
    names, own_classes = _read_models(models)
    description = description or (CATALOGUE[names[0]].description if names[0] in CATALOGUE else World)
    for name in names:
        check_description(name, description)
    if patch is not None and "refined" not in names:
        raise ValueError(f"patch = {patch} is an option of 'refined'; add that model, or leave patch out")
    if not isinstance(fit_n, bool):
        raise ValueError(f"fit_n = {fit_n!r} must be true or false")
    observed_runs = None if observed is None else _read_observed(observed)
    generations, keep = _read_lengths(generations, keep, observed_runs)
    values, settings = split_parameters(description, parameters)
    study = Study(
        description=description,
        values=values,
        settings=settings,
        models=names,
        generations=generations,
        keep=keep,
        replicates=whole_number("replicates", replicates, 1, MOST_RUNS),
        seed=None if seed is None else given_or_drawn(seed),
        patch=None if patch is None else whole_number("patch", patch, 1, 10**6),
        fit_n=fit_n,
        own_classes=own_classes,
        observed=observed_runs,
    )
    _check_size(study)
    _check_points(study)
    return study


def split_parameters(
    description: type, parameters: Mapping[str, Any]
) -> tuple[dict[str, tuple[float, ...]], dict[str, Any]]:
    """The values of the numeric parameters, and the other settings as the description spells them."""
    defaults = {field.name: field.default for field in dataclasses.fields(description)}
    given = defaults | {one_of("parameter", name, defaults): value for name, value in parameters.items()}
    values = {name: read_values(name, given[name]) for name in defaults if not isinstance(defaults[name], str)}
    first = description(**given | {name: choices[0] for name, choices in values.items()})
    return values, {name: getattr(first, name) for name in defaults if name not in values}


def peak_run_memory(study: Study) -> int:
    """Bytes for the hungriest single run, its series and their statistics included."""
    return 64 * study.generations + max(
        run_memory(study.model(name), study.describe(corner), **study.options(name))
        for corner in _corners(study)
        for name in study.models
    )


def _read_models(models: Any) -> tuple[tuple[str, ...], dict[str, ModelClass]]:
    if isinstance(models, str):
        models = [name for name in models.split(",") if name.strip()]
    named: dict[str, Any] = {}
    for model in models if isinstance(models, Iterable) else [models]:
        name = model_name(model)
        if named.setdefault(name, model) is not model and name not in CATALOGUE:
            raise ValueError(f"two different models are called {name!r}; rename one")
    if not named:
        raise ValueError("models is empty; name at least one, as in ibm,cml")
    return tuple(named), {name: model for name, model in named.items() if name not in CATALOGUE}


def _read_observed(series: ArrayLike) -> np.ndarray:
    """The series as a row for each run, checked."""
    try:
        runs = np.atleast_2d(np.array(series, float))
    except (TypeError, ValueError):
        raise ValueError("observed must hold numbers, in runs of equal length; trim the longer runs") from None
    if runs.ndim != 2 or runs.shape[1] < 4 or not runs.size:
        raise ValueError(f"observed has the shape {runs.shape}; give a row of at least 4 values for each run")
    if not (possible := np.isfinite(runs) & (runs >= 0)).all():
        raise ValueError(f"observed holds {runs[~possible][0]}; densities must be finite and not negative")
    return runs


def _read_lengths(generations: int | None, keep: int | None, observed: np.ndarray | None) -> tuple[int, int]:
    if generations is None:
        generations = 5000 if observed is None else observed.shape[1] - 1
    generations = whole_number("generations", generations, 1, MOST_GENERATIONS)
    longest = generations if observed is None else min(generations, observed.shape[1] - 1)
    keep = min(1000, (longest + 1) // 2) if keep is None else whole_number("keep", keep, 1, MOST_GENERATIONS)
    if keep > longest:
        run = "the run" if longest == generations else "the observed series"
        raise ValueError(
            f"keep = {keep} is longer than {run} of {longest} generations; use keep <= {longest} or a longer run"
        )
    return generations, keep


def _check_size(study: Study) -> None:
    if (runs := study.point_count * len(study.models) * study.replicates) > MOST_RUNS:
        raise ValueError(
            f"this study has {runs:,} runs, over the limit of {MOST_RUNS:,}; "
            "use fewer values, models or replicates, or split it over several folders"
        )
    if study.observed is not None and study.point_count > 1:
        raise ValueError("an observed series belongs to one parameter point; give each parameter one value")


def _check_points(study: Study) -> None:
    if (values := sum(map(len, study.values.values()))) > QUIETLY_CHECKED:
        notices.info(f"Checking each of {values:,} values before the first run.")
    models = [(study.model(name), study.options(name)) for name in study.models]
    for point in itertools.chain(_corners(study), _edges(study)):
        description = study.describe(point)
        for model, options in models:
            ask(model, "check", description, None)
            if side := ask(model, "patch_side", description, None, **options):
                patches_across(description, side)


def _corners(study: Study) -> Iterator[Point]:
    ends = [dict.fromkeys((values[0], values[-1])) for values in study.values.values()]
    return (dict(zip(study.values, corner, strict=True)) for corner in itertools.product(*ends))


def _edges(study: Study) -> Iterator[Point]:
    """Every value of each parameter, and every pair of n and s: no other rule ties values together."""
    first = next(study.points())
    pair = ("n", "s") if study.description is World else ()
    for names in [pair, *((name,) for name in study.values if name not in pair)]:
        for combination in itertools.product(*(study.values[name] for name in names)):
            yield first | dict(zip(names, combination, strict=True))
