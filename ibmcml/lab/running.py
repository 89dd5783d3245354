"""Running a lesson's notebook with no browser."""

import runpy
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from ibmcml.lab.course import LESSONS

NOTEBOOKS = Path(__file__).with_name("notebooks")


class Outcome(NamedTuple):
    outputs: Sequence[Any]  # of each cell that ran, in the order of the page
    names: Mapping[str, Any]


def cells_before_prediction(path: Path) -> int | None:
    """How many cells of the notebook stand above its prediction, or None if it asks for none."""
    above, found, _ = path.read_text(encoding="utf-8").partition("guess = prediction(")
    return above.count("@app.cell") - 1 if found else None


def run_lesson(name: str, path: Path | None = None, **controls: Any) -> Outcome:
    """Run our notebook of this name, or the one at `path`, as it is once the prediction has been made.

    The cell that would make any of the `controls` is not run, and they have these values instead.
    """
    path = path or NOTEBOOKS / f"{name}.py"
    if cells_before_prediction(path) is not None:
        controls["guess"] = LESSONS[name].prediction.right
    app = runpy.run_path(str(path))["app"]
    given = {control: SimpleNamespace(value=value) for control, value in controls.items()}
    return Outcome(*app.run(defs=given or None))
