"""The door: from flags, and a study file beneath them, to a `Request`."""

from collections.abc import Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, cast

import numpy as np

from compare.catalogue import CATALOGUE, DEFAULT_MODELS
from compare.notices import notices
from compare.options import OBSERVED_OPTIONS, SERIES_OPTIONS, options_of
from compare.reading.habitat import example_habitat, read_habitat
from compare.reading.series import Series, read_series
from compare.reading.study_file import PARAMETERS, read_study_file
from compare.reading.text import expand_home
from compare.request import Request
from compare.studies.planning import read_models, split_parameters
from compare.studies.study import trait
from compare.studies.values import read_values
from ibm import Community, Description, Invasion
from ibm.arena import Arena
from ibm.biology.rules import table_of
from ibm.checks import one_of, whole_number

Flags = Mapping[str, Any]  # by name; None or False where a flag was not given


def read_request(study_file: Path | None, flags: Flags, kind: Any = None, **defaults: Any) -> Request:
    flags = {name: value for name, value in flags.items() if value is not None and value is not False}
    layers = [read_study_file(study_file) if study_file else {}, _assignments(flags) | flags]
    chosen = {"fit_n": True, **defaults} | layers[0] | layers[1]
    layers = [{name: value for name, value in layer.items() if name in PARAMETERS or "." in name} for layer in layers]
    if kind is None and "duration" in chosen:  # the study file of an invasion
        kind = Invasion
    kind = kind or resolve_name(CATALOGUE[read_models(chosen.get("models", DEFAULT_MODELS))[0][0]].runs_on[0])
    if kind is Invasion:
        if "community" in chosen or "species" in chosen:
            raise ValueError("an invasion is of one species; leave the community out")
        duration = int(read_values("duration", chosen.get("duration", Invasion.duration))[0])
        if chosen.setdefault("generations", duration) != duration and "duration" in _assignments(flags):
            raise ValueError("an invasion's duration is its number of generations; give --generations alone")
        layers.append({"duration": chosen["generations"]})
    elif "community" in chosen or "species" in chosen:
        kind, layers = Community, _community_layers(chosen, layers, study_file if "community" not in flags else None)
    _read_maps(chosen, layers)
    parameters = {name: value for layer in layers for name, value in layer.items()}
    for name in (name for name in parameters if "." in name and kind is not Community):
        raise ValueError(f"{name} belongs to a species of a community; add --community, or leave the name out")
    for name in parameters.keys() & flags:
        # A flag of the world is not another model's parameter that differs only in letter case.
        if (own := kind.spelling(name)) != name:
            raise ValueError(
                f"this model has no {name}, so --{name} does not apply; if you mean its {own}, "
                f"write --set {own}={flags[name]}"
            )
    series = _observed(chosen, parameters.get("species", ()))
    if series and series.world and chosen.get("counts") and issubclass(kind, Arena) and "habitat" not in chosen:
        layers.append(_side_from_file(series.world, chosen))
    world, values = split_parameters(kind, _poisson_for_maps(parameters), *layers)
    options: dict[str, Any] = {name: chosen[name] for name in options_of(Request) if name in chosen}
    options["observed"] = series and (_per_site(series, world) if chosen.get("counts") else series.runs)
    options["inputs"] = [expand_home(file) for file in (study_file, chosen.get("observed")) if file]
    return Request(world, values, **options)


def _community_layers(chosen: Flags, layers: list[dict[str, Any]], named_in: Path | None) -> list[dict[str, Any]]:
    """A named community comes beneath the other parameters. Sections beside it change its species, or add some."""
    if "community" not in chosen:
        return layers
    if (name := chosen["community"]).lower().endswith(".toml"):
        path = named_in.parent / expand_home(name) if named_in else expand_home(name)
        named = {key: value for key, value in read_study_file(path).items() if key in PARAMETERS or "." in key}
        if "species" not in named:
            raise ValueError(f"{path} describes no species; give it sections such as [species.host]")
    else:
        named = Community.preset(name).changes()
    layers = [named, *layers]
    return [*layers, {"species": tuple(dict.fromkeys(name for layer in layers for name in layer.get("species", ())))}]


def _read_maps(chosen: Flags, layers: list[dict[str, Any]]) -> None:
    """Replace the names of the files that hold maps by their contents."""
    for name in ("quality", "cell"):
        if name in chosen and "habitat" not in chosen:
            raise ValueError(f"--{name} describes a map; add --habitat FILE, or leave it out")
    cell = whole_number("cell", chosen.get("cell", 1), 1, 1000)
    for name in ("habitat", "start_in"):
        for layer in [layer for layer in layers if name in layer][-1:]:
            if name == "start_in" and "." not in str(layer[name]):
                continue
            if str(layer[name]) == "example" and "quality" not in chosen:
                layer[name] = example_habitat(cell=cell)
            else:
                layer[name] = read_habitat(layer[name], chosen.get("quality") if name == "habitat" else None, cell=cell)


def _poisson_for_maps(parameters: Flags) -> dict[str, str]:
    """A rule made from a map seldom gives whole broods, so unless told otherwise its offspring are Poisson."""
    chosen = {}
    for name, rule in parameters.items():
        rules = rule.values() if isinstance(rule, Mapping) else [rule]
        maps = (table_of(each) for each in rules if trait(name) == "rule" and isinstance(each, str) and ":" in each)
        offspring = f"{name.removesuffix('rule')}offspring"
        if any(share % 1 for table in maps for share in table) and not {offspring, "offspring"} & parameters.keys():
            notices.info(f"{offspring} is poisson, since a rule made from a map does not give whole broods.")
            chosen[offspring] = "poisson"
    return chosen


def _assignments(flags: Flags) -> dict[str, str]:
    assigned = {}
    for assignment in flags.get("set", ()):
        name, equals, value = assignment.partition("=")
        if not equals:
            raise ValueError(f"--set {assignment} has no value; write NAME=VALUE, as in --set D=0.3")
        species, dot, own = name.strip().rpartition(".")
        assigned[
            species
            + dot
            + one_of("parameter", own.replace("-", "_"), (each for each in PARAMETERS if each != "species"))
        ] = value
    return assigned


def _observed(chosen: Flags, species: tuple[str, ...]) -> Series | None:
    if "observed" not in chosen:
        for name in filter(chosen.get, OBSERVED_OPTIONS):
            flag = name.replace("_", "-")
            raise ValueError(f"--{flag} describes an observed series; add --observed FILE, or leave it out")
        return None
    series = read_series(
        chosen["observed"], species=species, **{name: chosen[name] for name in SERIES_OPTIONS if name in chosen}
    )
    notices.info(series.note)
    fractions = series.runs[series.runs % 1 > 0]
    if chosen.get("counts") and fractions.size:
        raise ValueError(
            f"--counts needs whole numbers, but the series holds {fractions[0]:g}; leave it out, or "
            "give --decimal if that mark separates thousands"
        )
    if not chosen.get("counts") and series.runs.mean() > 50 and not fractions.size:
        notices.info("These look like counts, not individuals a site. If so, add --counts to divide them by n².")
    return series


def _per_site(series: Series, world: Description) -> np.ndarray:
    if not series.world and not isinstance(world, Arena):
        raise ValueError("--counts divides by the number of sites, which this model has not; give mean densities")
    width, height = series.world or cast(Arena, world).shape[::-1]
    notices.info(f"Counts are divided by {width}×{height} sites{', as the file gives them' * bool(series.world)}.")
    return series.runs / (width * height)


def _side_from_file(size: tuple[int, int], chosen: Flags) -> dict[str, int]:
    """The models get the file's world, if it is square like theirs."""
    width, height = size
    if width == height and "n" in chosen and read_values("n", chosen["n"]) != (width,):
        raise ValueError(
            f"n = {chosen['n']}, but {chosen['observed']} says that its world is {width}×{height}; "
            f"leave n out, or give --n {width}"
        )
    return {"n": width} if width == height else {}
