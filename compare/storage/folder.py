"""A result folder, held by one process at a time, from which no finished run is ever lost."""

import dataclasses
import itertools
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

import filelock
import numpy as np

from compare.limits import check_disk
from compare.seeds import given_or_drawn
from compare.storage.atomic import replacing, write_text
from compare.storage.extending import moved_worlds, obstacles
from compare.storage.journal import Journal
from compare.storage.results_file import StoredRuns, stored_bytes, write_results
from compare.storage.study_text import OBSERVED_COPY, study_text
from compare.storage.summary_file import write_summary
from compare.study import RunKey, Study
from compare.tasks import Record

RESULTS = "results.nc"
SUMMARY = "summary.csv"
STUDY = "study.toml"
JOURNAL = "unfinished.sqlite"
LOCK = ".ibmcml.lock"
FIGURE_NAMES = re.compile(r"(comparison|diagnostics|explanation|error-map|sweep(-\d)?)\.(png|pdf|svg)")


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Create a folder and keep other writers out. The lock dies with the process."""
    lock = filelock.FileLock(path / LOCK, timeout=0)
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except filelock.Timeout:
        raise ValueError(f"another process is writing to {path}; wait for it, or choose another folder") from None
    except OSError as error:
        raise ValueError(f"cannot write to the folder {path} ({error.strerror}); choose another") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def claim_folder(path: Path, study: Study, *, overwrite: bool = False) -> Iterator["ResultFolder"]:
    """Lock a folder for `study`, or refuse it with a `ValueError` and leave it as it was."""
    if not path.exists():
        check_room(study, path, finished=0)
    try:
        with locked(path), closing(ResultFolder(path, study, overwrite)) as folder:
            folder.examine()
            yield folder
    except sqlite3.OperationalError as error:
        raise OSError(f"cannot write to {path / JOURNAL} ({error})") from None
    except sqlite3.DatabaseError as error:
        raise ValueError(f"{path / JOURNAL} is damaged ({error}); delete it to redo the runs it held") from None


def discard_results(path: Path) -> None:
    """Remove the runs in a folder and the figures drawn from them, and nothing else."""
    figures = [figure for figure in path.iterdir() if FIGURE_NAMES.fullmatch(figure.name)]
    for stale in (*figures, *(path / name for name in (SUMMARY, JOURNAL, f"{JOURNAL}-journal", RESULTS))):
        stale.unlink(missing_ok=True)


def check_room(study: Study, path: Path, finished: int) -> None:
    # Each new run is written twice: to the journal, and then to results.nc.
    check_disk(stored_bytes(study) * (2 - finished / study.run_count), path)


class ResultFolder:
    """Finished runs lie in the journal, or in the results.nc of the study that this one extends."""

    def __init__(self, path: Path, study: Study, overwrite: bool) -> None:
        self.path, self.study, self._overwrite = path, study, overwrite
        self._journal: Journal | None = None
        self._stored: StoredRuns | None = None
        self._earlier: Study | None = None

    def examine(self) -> None:
        """Find what is already here, settle the seed, and refuse to mix or drop results."""
        if not self._overwrite:
            if (self.path / RESULTS).exists():
                self._stored = StoredRuns(self.path / RESULTS)
                self._earlier = dataclasses.replace(self._stored.study, observed=self._stored.observed)
            if (self.path / JOURNAL).exists():
                self._journal = Journal(self.path / JOURNAL)
                if unfinished := self._journal.study():
                    self._earlier = unfinished
                else:
                    self._close_journal()
        if self.study.seed is None:
            seed = given_or_drawn(self._earlier.seed if self._earlier else None)
            self.study = dataclasses.replace(self.study, seed=seed)
        if obstacle := next(self._obstacles(), None):
            raise ValueError(
                f"{self.path} holds other results: {obstacle}; choose another folder, or replace them with --overwrite"
            )

    def _obstacles(self) -> Iterator[str]:
        if self._earlier is not None:
            yield from obstacles(self._earlier, self.study)
            yield from moved_worlds(self._earlier, self.study)
        elif not self._overwrite and (self.path / SUMMARY).exists():
            yield f"it has a {SUMMARY} with no {RESULTS}"
        if self._stored and self._stored.observed is not None and not self._same_observed():
            yield "they include an observed series, which this study lacks"

    def _same_observed(self) -> bool:
        before, now = self._stored.observed if self._stored else None, self.study.observed
        return before is now if before is None or now is None else np.array_equal(before, now)

    def has(self, key: RunKey) -> bool:
        return any(source.has(key) for source in (self._journal, self._stored) if source)

    @cached_property
    def finished(self) -> int:
        """How many runs were here when the folder was claimed."""
        # The two overlap only if the last process died just before removing its journal.
        return min(self.study.run_count, sum(source.count() for source in (self._journal, self._stored) if source))

    def is_current(self) -> bool:
        """Whether the files here are already those of this very study."""
        whole = all((self.path / name).exists() for name in (RESULTS, SUMMARY, STUDY))
        return whole and not self._journal and self._earlier == self.study and self._same_observed()

    def begin(self) -> None:
        """Record the study, seed included, before its first run."""
        check_room(self.study, self.path, self.finished)
        if self._overwrite:
            discard_results(self.path)
        self._journal = self._journal or Journal(self.path / JOURNAL)
        self._journal.record_study(self.study)
        ours = self._earlier is not None and self._reads(STUDY, study_text(self._earlier))
        self._write_input(STUDY, study_text(self.study), replace=ours)
        if self.study.observed is not None:
            rows = (f"{run},{t},{float(x)!r}\n" for (run, t), x in np.ndenumerate(self.study.observed))
            self._write_input(OBSERVED_COPY, "run,generation,density\n" + "".join(rows), replace=False)

    def _reads(self, name: str, text: str) -> bool:
        return (self.path / name).exists() and (self.path / name).read_bytes() == text.encode()

    def _write_input(self, name: str, text: str, *, replace: bool) -> None:
        """A file of this name may be the user's own, so it is moved aside rather than lost."""
        path = self.path / name
        if path.exists() and not replace and not self._reads(name, text):
            asides = (path.with_stem(f"{path.stem}.earlier-{number}") for number in itertools.count(1))
            path.rename(next(aside for aside in asides if not aside.exists()))
        write_text(path, text)

    def add(self, key: RunKey, record: Record) -> None:
        assert self._journal
        self._journal.add(key, record)

    def flush_if_due(self) -> None:
        assert self._journal
        self._journal.flush_if_due()

    def finish(self) -> None:
        """The journal goes last, so that a crash at any step leaves the runs somewhere."""
        assert self._journal
        self._journal.flush()
        with replacing(self.path / RESULTS) as draft:
            write_results(draft, self.study, self._get)
            self.close()
        with replacing(self.path / SUMMARY) as draft:
            write_summary(draft, self.study, self.path / RESULTS)
        (self.path / JOURNAL).unlink()

    def _get(self, key: RunKey) -> Record | None:
        records = (source.get(key) for source in (self._journal, self._stored) if source)
        return next(filter(None, records), None)

    def close(self) -> None:
        if self._stored:
            self._stored.close()
            self._stored = None
        self._close_journal()

    def _close_journal(self) -> None:
        journal, self._journal = self._journal, None
        if journal:
            journal.close()
