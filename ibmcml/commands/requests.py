"""From command-line options, and a study file beneath them, to a study."""

import dataclasses
import hashlib
import itertools
from pathlib import Path
from typing import Any

from compare.catalogue import CATALOGUE, DEFAULT_MODELS
from compare.planning import plan_study
from compare.reading.series import SERIES_OPTIONS, Series, read_series
from compare.reading.study_file import OBSERVED_KEYS, PARAMETERS, read_study_file
from compare.storage.study_text import RUN_KEYS, study_text
from compare.study import Study
from compare.values import read_values
from ibm import World
from ibm.checks import one_of
from ibmcml.commands.terminal import console

Options = dict[str, Any]

NOTES_SHOWN = 8


def chosen_options(given: Options) -> Options:
    """The options that were set, on the command line or else in the study file."""
    in_file = read_study_file(given["study_file"]) if given.get("study_file") else {}
    for assignment in given.get("assignments") or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise ValueError(f"--set {assignment} has no value; write NAME=VALUE, as in --set D=0.3")
        in_file[one_of("parameter", name.replace("-", "_"), PARAMETERS)] = value
    chosen = in_file | {name: value for name, value in given.items() if value is not None and value is not False}
    # A flag of the world is not another model's parameter that differs only in letter case.
    for field in dataclasses.fields(_description(chosen)):
        flag = field.name.lower()
        if flag != field.name and given.get(flag) is not None:
            raise ValueError(
                f"this model has no {flag}, so --{flag} does not apply; if you mean its {field.name}, "
                f"write --set {field.name}={given[flag]}"
            )
    return chosen


def _description(chosen: Options) -> type:
    """The kind of world of the first model. A bad name is reported when the study is planned."""
    models = chosen.get("model") or chosen.get("models") or DEFAULT_MODELS
    first = models[0] if isinstance(models, list | tuple) else str(models).strip(", ").split(",")[0]
    entry = CATALOGUE.get(str(first).strip().lower())
    return entry.description if entry else World


def requested_study(chosen: Options, **defaults: Any) -> Study:
    parameters = {name: chosen[name] for name in PARAMETERS if name in chosen}
    options = {name: chosen[name] for name in ("models", *RUN_KEYS) if name in chosen}
    series, observed = _observed(chosen), None
    if series is not None:
        observed = series.runs
        if chosen.get("counts"):
            if series.world and _description(chosen) is World:
                parameters |= _side_from_file(series.world, chosen)
            side = max(1, read_values("n", parameters.get("n", World.n))[0])
            width, height = series.world or (side, side)
            source = ", as the file gives them" if series.world else ""
            console.print(f"Counts are divided by {width}×{height} sites{source}.")
            observed = observed / (width * height)
    return plan_study(parameters, **{"fit_n": True, "observed": observed, **defaults, **options})


def _observed(chosen: Options) -> Series | None:
    if "observed" not in chosen:
        for name in OBSERVED_KEYS:
            if chosen.get(name):
                flag = name.replace("_", "-")
                raise ValueError(f"--{flag} describes an observed series; add --observed FILE, or leave it out")
        return None
    series = read_series(chosen["observed"], **{name: chosen[name] for name in SERIES_OPTIONS if name in chosen})
    console.print(series.note)
    fractions = series.runs[series.runs % 1 > 0]
    if chosen.get("counts") and fractions.size:
        raise ValueError(
            f"--counts needs whole numbers, but the series holds {fractions[0]:g}; leave it out, or "
            "give --decimal if that mark separates thousands"
        )
    if not chosen.get("counts") and series.runs.mean() > 50 and not fractions.size:
        console.print("These look like counts, not individuals a site. If so, add --counts to divide them by n².")
    return series


def _side_from_file(world: tuple[int, int], chosen: Options) -> Options:
    """The models get the file's world, if it is square like theirs."""
    width, height = world
    if width != height:
        return {}
    if "n" in chosen and read_values("n", chosen["n"]) != (width,):
        raise ValueError(
            f"n = {chosen['n']}, but {chosen['observed']} says that its world is {width}×{height}; "
            f"leave n out, or give --n {width}"
        )
    return {"n": width}


def require_one_point(study: Study, command: str) -> None:
    for name, values in study.values.items():
        if len(values) > 1:
            raise ValueError(f"{name} has {len(values)} values, but {command} takes one; use ibmcml sweep for many")


def default_folder(command: str, study: Study) -> Path:
    """A folder named after the study, so that the same command resumes and another never collides."""
    digest = hashlib.sha256(study_text(study).encode())
    digest.update(b"" if study.observed is None else study.observed.tobytes())
    parts = [f"{name}{values[0]}" if len(values) == 1 else name for name, values in study.axes.items()]
    return Path("results", "-".join([command, *parts, digest.hexdigest()[:6]]))


def report_moved_n(study: Study) -> None:
    if study.description is not World:
        return
    first = next(study.points())
    pairs = itertools.product(study.values["n"], study.values["s"])
    moves = ((n, s, study.describe(first | {"n": n, "s": s}).n) for n, s in pairs)
    for count, (n, s, used) in enumerate(move for move in moves if move[0] != move[2]):
        if count == NOTES_SHOWN:
            console.print("n also moves at other values of s; summary.csv has the n used at each.")
            break
        console.print(f"At s = {s}, n moves from {n} to {used} for all models, so that patches tile the world.")
