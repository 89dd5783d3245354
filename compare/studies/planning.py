"""From what a user asks for to a checked study."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from compare.catalogue import CATALOGUE, ModelClass, ask, check_suited, model_class, model_name
from compare.notices import notices
from compare.options import options_of
from compare.request import MOST_RUNS, Request, RunOptions
from compare.studies.study import Point, Study, trait
from compare.studies.values import read_values
from ibm import Description
from ibm.arena import Arena
from ibm.checks import whole_number

QUIETLY_CHECKED = 20_000  # values; more take over a second


def plan_study(request: Request) -> Study:
    """Check everything that can be checked without running a model; raise `ValueError` if it is bad."""
    names, own_classes = read_models(request.models)
    check_suited(names, type(request.world), vars(request))
    options = {name: value for name, value in _checked_options(request) if name in options_of(RunOptions)}
    observed = None if request.observed is None else _read_observed(request.observed, request.world.series)
    generations, keep = _read_lengths(options["generations"], options["keep"], observed)
    world, values = split_parameters(type(request.world), request.world.parameters(), request.over or {})
    options |= {"models": names, "generations": generations, "keep": keep}
    if observed is not None and world.quantity != "density":
        raise ValueError("an observed series holds densities, so it cannot stand beside fronts; leave it out")
    study = Study(world=world, values=values, own_classes=own_classes, observed=observed, **options)
    _check_size(study)
    _check_points(study)
    return study


def split_parameters(
    kind: type[Description], *layers: Mapping[str, Any]
) -> tuple[Description, dict[str, tuple[float, ...]]]:
    """The description at the first point, and the values of its numeric parameters. Later layers win."""
    given: dict[str, Any] = {}
    for layer in layers:
        given = kind.merged(given, {kind.spelling(name): value for name, value in layer.items()})
    swept = {name: read_values(name, value) for name, value in given.items() if kind.can_sweep(name)}
    world = kind.from_parameters(given | {name: values[0] for name, values in swept.items()})
    fixed = {name: (value,) for name, value in world.parameters().items() if kind.can_sweep(name)}
    return world, {
        name: each for name, each in fixed.items() if name == trait(name) or trait(name) not in swept
    } | swept


def flattened(table: dict[str, Any]) -> dict[str, Any]:
    """A study file's sections [species.host], as parameters such as "host.b"."""
    sections = table.get("species", {})
    if not isinstance(sections, dict) or not all(isinstance(each, dict) for each in sections.values()):
        raise ValueError("species must be sections, each under a line such as [species.host]")
    traits = {
        f"{name}.{key.replace('-', '_')}": value for name, each in sections.items() for key, value in each.items()
    }
    return table | traits | ({"species": tuple(sections)} if "species" in table else {})


def peak_run_memory(study: Study) -> int:
    """Bytes for the hungriest single run, its series and their statistics included."""
    needs = (study.ask_each("memory_needed", study.describe(corner), 0) for corner in _corners(study))
    return 64 * study.generations + max(map(max, needs))


def _checked_options(request: Request) -> Iterator[tuple[str, Any]]:
    for name, declared in options_of(Request).items():
        value = getattr(request, name)
        if declared.bounds and (value is not None or getattr(Request, name) is not None):
            value = whole_number(name, value, *declared.bounds)
        elif declared.kind is bool and value not in (True, False):
            raise ValueError(f"{name} = {value!r} must be true or false")
        yield name, bool(value) if declared.kind is bool else value


def read_models(models: Any) -> tuple[tuple[str, ...], dict[str, ModelClass]]:
    listed = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    parts = (each.split(",") if isinstance(each, str) else [each] for each in listed)
    named: dict[str, Any] = {}
    for model in (each for part in parts for each in part if str(each).strip()):
        name = model_name(model)
        if named.setdefault(name, model) is not model and name not in CATALOGUE:
            raise ValueError(f"two different models are called {name!r}; rename one")
    if not named:
        raise ValueError("models is empty; name at least one, as in ibm,cml")
    return tuple(named), {name: model for name, model in named.items() if name not in CATALOGUE}


def _read_observed(series: ArrayLike, species: tuple[str, ...]) -> np.ndarray:
    """The series as a row for each run, checked."""
    try:
        runs = np.atleast_2d(np.array(series, float))
    except (TypeError, ValueError):
        raise ValueError("observed must hold numbers, in runs of equal length; trim the longer runs") from None
    runs, last_axes = runs[None] if species and runs.ndim == 2 else runs, (len(species),) * bool(species)
    if runs.shape[2:] != last_axes or runs.shape[1] < 4 or not runs.size:
        each = f", with a last axis for {', '.join(species)}" * bool(species)
        raise ValueError(f"observed has the shape {runs.shape}; give a row of at least 4 values for each run{each}")
    if not (possible := np.isfinite(runs) & (runs >= 0)).all():
        raise ValueError(f"observed holds {runs[~possible][0]}; densities must be finite and not negative")
    return runs


def _read_lengths(generations: int | None, keep: int | None, observed: np.ndarray | None) -> tuple[int, int]:
    if generations is None:
        generations = 5000 if observed is None else observed.shape[1] - 1
    longest = generations if observed is None else min(generations, observed.shape[1] - 1)
    keep = min(1000, (longest + 1) // 2) if keep is None else keep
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
    models = [study.own_classes.get(name) or model_class(name) for name in study.models]
    if isinstance(simulated := study.world.simulated(), Arena) and simulated.is_landscape:
        for name in (name for name, model in study.own_classes.items() if not hasattr(model, "check")):
            notices.warning(f"{name} must honour the edges, habitat and start_in itself; give it a check to say so.")
    # Only the sizes tie values together, so the other parameters are checked one at a time.
    singly = (study.points(name) for name, each in study.values.items() if len(each) > 1 and name not in study.sizing)
    for point in itertools.chain(_corners(study), study.sized_points(), *singly):
        world = study.describe(point)
        for model in models:
            ask(model, "check", world, None)
        for side in () if study.fit_n else study.ask_each("patch_side", world, 1):
            world.check_tiled(side)


def _corners(study: Study) -> Iterator[Point]:
    ends = [dict.fromkeys((values[0], values[-1])) for values in study.values.values()]
    return (dict(zip(study.values, corner, strict=True)) for corner in itertools.product(*ends))
