"""Running a lesson's notebook with its controls set."""

import functools
from pathlib import Path
from types import SimpleNamespace

from ibmcml.lab.running import run_lesson


@functools.cache
def lesson(name, **controls):
    """The names that the notebook defines. Give all the controls of a cell, or none."""
    return SimpleNamespace(**run_lesson(name, **controls).names)


def copy_of_release_1(folder, name):
    """Put in the folder a notebook as `ibmcml lab --copy` wrote it in release 1.0."""
    source = Path(__file__).parents[1] / "data" / "notebooks-1.0" / f"{name}.py.txt"
    copy = folder / f"{name}.py"
    copy.write_bytes(source.read_bytes())
    return copy
