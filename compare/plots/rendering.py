"""Turning figures into the contents of files, side by side where that is safe."""

import io
import multiprocessing
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

DOTS_PER_INCH = {"png": 200, "pdf": 300, "svg": 300}
MOST_PROCESSES = 4  # each holds the pixels of a whole figure


def render(figure: Figure, kind: str) -> bytes:
    """The contents of a file that shows the figure, in the format `kind`."""
    contents = io.BytesIO()
    if kind == "png":
        with _laid_out(figure, DOTS_PER_INCH[kind]):
            figure.savefig(contents, format=kind, dpi=DOTS_PER_INCH[kind])
    else:
        figure.savefig(contents, format=kind, dpi=DOTS_PER_INCH[kind])
    return contents.getvalue()


@contextmanager
def _laid_out(figure: Figure, dpi: int) -> Iterator[None]:
    """Place the panels and hold them there. Left to itself, `savefig` draws everything twice, once to place them."""
    engine, canvas, own_dpi = figure.get_layout_engine(), figure.canvas, figure.dpi
    try:
        FigureCanvasAgg(figure)
        figure.set_dpi(dpi)
        if engine is not None:
            engine.execute(figure)
        figure.set_layout_engine(None)
        yield
    finally:
        figure.set_layout_engine(engine)
        figure.set_dpi(own_dpi)
        figure.set_canvas(canvas)


def render_all(
    figures: Iterable[tuple[str, Figure]], formats: list[str], processes: int = 1
) -> Generator[tuple[str, bytes], None, None]:
    """The name and contents of a file for each figure in each format, in order.

    With several `processes`, copies of this process do the work if it can be copied. Ask for that only in a program
    of our own, since a user's may have threads that Python does not know of. Closing the generator stops the copies.
    """
    waiting: deque[_Rendering] = deque()
    try:
        for stem, figure in figures:
            waiting.append(_Rendering(stem, figure, formats))
            if processes > 1 and _can_fork():
                waiting[-1].start_copy()
            if len(waiting) >= min(processes, MOST_PROCESSES):
                yield from waiting[0].files()
                waiting.popleft().stop()
        for rendering in waiting:
            yield from rendering.files()
    finally:
        for rendering in waiting:
            rendering.stop()


def _can_fork() -> bool:
    """A fresh process would spend longer on imports than on drawing. A fork is safe on Linux, with no other thread."""
    return sys.platform == "linux" and threading.active_count() == 1


class _Rendering:
    """One figure on its way to files. Whatever a copy of this process fails to deliver is rendered here instead."""

    def __init__(self, stem: str, figure: Figure, formats: list[str]) -> None:
        self._stem = stem
        self._figure = figure
        self._formats = formats
        self._copy: tuple[multiprocessing.process.BaseProcess, Connection] | None = None

    def start_copy(self) -> None:
        # The copy stays deaf to Ctrl-C, and is stopped from here.
        blocked_before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with suppress(OSError):  # no process is to be had
                receiver, sender = multiprocessing.Pipe(duplex=False)
                with sender:
                    process = multiprocessing.get_context("fork").Process(target=self._send, args=(receiver, sender))
                    process.start()
                self._copy = process, receiver
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked_before)

    def _send(self, receiver: Connection, sender: Connection) -> None:
        """The work of the copy. It leaves errors and warnings to the original, which can report them."""
        receiver.close()  # so that sending fails, and does not wait for ever, if the original is killed
        with suppress(Exception), warnings.catch_warnings(record=True) as raised:
            files = self._render()
            if not raised:
                sender.send(files)

    def _render(self) -> list[tuple[str, bytes]]:
        return [(f"{self._stem}.{kind}", render(self._figure, kind)) for kind in self._formats]

    def files(self) -> list[tuple[str, bytes]]:
        if self._copy:
            _, receiver = self._copy
            with suppress(EOFError, OSError):
                return receiver.recv()
        return self._render()

    def stop(self) -> None:
        if self._copy:
            process, receiver = self._copy
            process.kill()
            process.join()
            receiver.close()
