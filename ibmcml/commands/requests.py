"""From command-line options, and a study file beneath them, to a study."""

import hashlib
import itertools
from pathlib import Path
from typing import Any

import numpy as np

from compare.planning import plan_study
from compare.reading.series import read_series
from compare.reading.study_file import PARAMETERS, read_study_file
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
    return in_file | {name: value for name, value in given.items() if value is not None and value is not False}


def requested_study(chosen: Options, **defaults: Any) -> Study:
    parameters = {name: chosen[name] for name in PARAMETERS if name in chosen}
    options = {name: chosen[name] for name in ("models", *RUN_KEYS) if name in chosen}
    return plan_study(parameters, **{"fit_n": True, "observed": _observed(chosen), **defaults, **options})


def _observed(chosen: Options) -> np.ndarray | None:
    if "observed" not in chosen:
        for name in ("column", "decimal", "counts"):
            if chosen.get(name):
                raise ValueError(f"--{name} describes an observed series; add --observed FILE, or leave it out")
        return None
    runs, note = read_series(chosen["observed"], column=chosen.get("column"), decimal=chosen.get("decimal"))
    console.print(note)
    if chosen.get("counts"):
        if (fractions := runs[runs % 1 > 0]).size:
            raise ValueError(
                f"--counts needs whole numbers, but the series holds {fractions[0]:g}; leave it out, or "
                "give --decimal if that mark separates thousands"
            )
        return runs / max(1, read_values("n", chosen.get("n", World.n))[0]) ** 2
    if runs.mean() > 50 and not (runs % 1).any():
        console.print("These look like counts, not individuals a site. If so, add --counts to divide them by n².")
    return runs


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
