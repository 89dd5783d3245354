import io
from types import SimpleNamespace

import pytest
from rich.console import Console

from ibmcml.commands import terminal


@pytest.fixture
def logged(monkeypatch):
    """The lines that are logged for reports of (seconds, runs done of 24, models being compiled)."""

    def play(*reports):
        now = SimpleNamespace(seconds=0, compiling=[])
        log = io.StringIO()
        monkeypatch.setattr(terminal, "status", Console(file=log, force_terminal=False))
        monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: now.seconds))
        monkeypatch.setattr(terminal, "being_compiled", lambda: now.compiling)
        with terminal.progress_bar() as show:
            for now.seconds, done, now.compiling in reports:
                show(done, 24)
        return log.getvalue().splitlines()

    return play


def test_compiling_is_named_once_and_is_no_part_of_the_time_left(logged):
    lines = logged((1, 0, ["ibm"]), (5, 1, ["cml", "ibm"]), (40, 2, ["cml"]), (60, 3, []), (80, 13, []))
    assert lines == ["Compiling ibm.", "Compiling cml.", "Runs 2/24", "Runs 13/24, 0:00:22 left"]


def test_stored_runs_and_a_slow_first_one_tell_nothing_of_the_time_left(logged):
    lines = logged((1, 10, []), (100, 11, []), (140, 12, []), (180, 15, []))
    assert lines == ["Runs 11/24", "Runs 12/24", "Runs 15/24, 0:03:00 left"]
