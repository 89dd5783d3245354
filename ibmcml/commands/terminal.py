"""Words and progress on the terminal."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from numba.core import event
from rich import progress
from rich.console import Console

from compare.notices import notices

LOG_SECONDS = 30

# With markup off, brackets in a user's file or column name stay text.
console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
status = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


class _PrintedNotices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        stream = console if record.levelno < logging.WARNING else status
        stream.print(record.getMessage())


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            status.print("Compiling the engines for this machine; later runs skip this.")

    def on_end(self, _: Any) -> None:
        """Nothing to add."""


@contextmanager
def narrating(*, every_step: bool = True) -> Iterator[None]:
    """Print what the library has to say, and its warnings as plain lines."""
    handler = _PrintedNotices()
    level = notices.level
    notices.addHandler(handler)
    notices.setLevel(logging.INFO if every_step else logging.WARNING)
    try:
        with warnings.catch_warnings(), event.install_listener("numba:compile", _CompileNotice()):
            warnings.showwarning = lambda message, *_: status.print(f"Warning: {message}")
            yield
    finally:
        notices.removeHandler(handler)
        notices.setLevel(level)


@contextmanager
def progress_bar(label: str = "Runs") -> Iterator[Callable[[int, int], None]]:
    """A bar with the time left; in a log file, a line now and then instead."""
    if not status.is_terminal:
        yield _progress_lines(label)
        return
    columns = [progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()]
    bar = progress.Progress(label, *columns, "left", console=status, transient=True, speed_estimate_period=600)
    task = bar.add_task(label, total=None)

    def show(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if done < total:  # only while there is work, so that other lines print cleanly
            bar.start()
        else:
            bar.stop()

    try:
        yield show
    finally:
        bar.stop()


def _progress_lines(label: str) -> Callable[[int, int], None]:
    began = logged = time.monotonic()
    first: int | None = None

    def log(done: int, total: int) -> None:
        nonlocal first, logged
        now = time.monotonic()
        if first is None:
            first = done  # a resumed study starts with some runs done
        if now - logged > LOG_SECONDS and done > first:
            logged = now
            seconds_left = (now - began) * (total - done) / (done - first)
            left = timedelta(seconds=round(seconds_left))
            status.print(f"{label} {done:,}/{total:,}, {left} left")

    return log
