"""Finished runs of an unfinished study. SQLite's transactions keep them through any crash."""

import io
import json
import sqlite3
import time
from pathlib import Path

import numpy as np

from compare.storage.results_file import FORMAT_VERSION, check_format
from compare.storage.study_text import stored_study, study_text
from compare.study import RunKey, Study
from compare.tasks import Record

FLUSH_SECONDS = 0.5


class Journal:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._database = sqlite3.connect(path)
        self._flushed = time.monotonic()

    def study(self) -> Study | None:
        """The study being worked on, or None if the process died before recording one."""
        if not self._database.execute("SELECT 1 FROM sqlite_master WHERE name = 'study'").fetchone():
            return None
        version, description, text = self._database.execute("SELECT * FROM study").fetchone()
        check_format(version, self._path)
        return stored_study(description, text)

    def record_study(self, study: Study) -> None:
        with self._database as database:
            database.execute("BEGIN")
            database.execute("CREATE TABLE IF NOT EXISTS study (format_version, description, toml)")
            database.execute("CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, density, correlogram, field)")
            database.execute("DELETE FROM study")
            row = FORMAT_VERSION, study.description.__name__, study_text(study)
            database.execute("INSERT INTO study VALUES (?, ?, ?)", row)

    def add(self, key: RunKey, record: Record) -> None:
        field = io.BytesIO()
        if record.field is not None:
            np.save(field, record.field, allow_pickle=False)
        series = (values.astype("<f8").tobytes() for values in (record.density, record.correlogram))
        self._database.execute("INSERT INTO runs VALUES (?, ?, ?, ?)", (_text(key), *series, field.getvalue()))

    def count(self) -> int:
        return self._database.execute("SELECT count(*) FROM runs").fetchone()[0]

    def has(self, key: RunKey) -> bool:
        return self._database.execute("SELECT 1 FROM runs WHERE key = ?", [_text(key)]).fetchone() is not None

    def get(self, key: RunKey) -> Record | None:
        row = self._database.execute("SELECT * FROM runs WHERE key = ?", [_text(key)]).fetchone()
        if row is None:
            return None
        field = np.load(io.BytesIO(row[3]), allow_pickle=False) if row[3] else None
        return Record(np.frombuffer(row[1], "<f8"), np.frombuffer(row[2], "<f8"), field)

    def flush_if_due(self) -> None:
        """Commit in batches, since a commit waits for the disk and some runs take a millisecond."""
        if time.monotonic() - self._flushed > FLUSH_SECONDS:
            self.flush()

    def flush(self) -> None:
        self._database.commit()
        self._flushed = time.monotonic()

    def close(self) -> None:
        try:
            self.flush()
        finally:
            self._database.close()


def _text(key: RunKey) -> str:
    return json.dumps(key, sort_keys=True)
