"""Running a lesson's notebook with its controls set."""

import functools
from types import SimpleNamespace

from ibmcml.lab.running import run_lesson


@functools.cache
def lesson(name, **controls):
    """The names that the notebook defines. Give all the controls of a cell, or none."""
    return SimpleNamespace(**run_lesson(name, **controls).names)
