"""From command-line options to a study."""

import hashlib
import itertools
from pathlib import Path
from typing import Any

from compare.planning import plan_study
from compare.storage.study_text import RUN_KEYS, study_text
from compare.study import Study
from ibm import World
from ibmcml.commands.terminal import console

Options = dict[str, Any]

NOTES_SHOWN = 8


def requested_study(given: Options, **defaults: Any) -> Study:
    chosen = {name: value for name, value in given.items() if value is not None}
    parameters = {name: chosen[name] for name in vars(World()) if name in chosen}
    options = {name: chosen[name] for name in ("models", *RUN_KEYS) if name in chosen}
    return plan_study(parameters, **{"fit_n": True, **defaults, **options})


def require_one_point(study: Study, command: str) -> None:
    for name, values in study.values.items():
        if len(values) > 1:
            raise ValueError(
                f"{name} has {len(values)} values, but {command} takes one; use ibmcml sweep for many"
            )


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
        console.print(
            f"At s = {s}, n moves from {n} to {used} for all models, so that patches tile the world."
        )
