"""Times in a table, which may be numbers, numbered labels such as gen3, or dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import numpy as np

from compare.reading.table import Table

DATE_SLACK = 0.4  # a census may be early or late by this share of the usual interval
_NUMBERED = re.compile(r"([^\W\d]+)[ _.-]?(\d+)")
_DATE_SHAPE = re.compile(r"\d{4}[-/]\d|(\d{1,2}[-/. ])?[^\W\d]{3,}[-/. ]\d|\d{1,2}[-/.]\d{1,2}[-/.]\d{2}")
_CLOCK = re.compile(r"[ T](\d{1,2}):(\d\d)(?::([\d.]+))?\S*$")
_DATE_FORMS = ("%Y %m %d", "%Y %m", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%d %b %Y", "%d %b %y", "%b %Y")


class Times(NamedTuple):
    values: np.ndarray  # NaN where a cell cannot be read; dates are in days
    dated: bool = False
    word: str = ""  # what stands before the number in a label


def times_in(table: Table, column: int) -> Times:
    """A column as times, or an error that names the first cell that is not one."""
    times = written_times(table.cells(column)) or Times(table.numbers(column))
    for row in np.flatnonzero(np.isnan(times.values))[:1]:
        found = table.cells(column)[row][:40]
        raise table.error(row, f"column {table.label(column)} holds {found!r}; write it like the other times")
    return times


def written_times(cells: Sequence[str]) -> Times | None:
    """Dates or numbered labels, if most of the cells are such."""
    sample = cells[:50]
    if sum(bool(_DATE_SHAPE.match(cell)) for cell in sample) > len(sample) / 2:
        readings = [_days(cells, form) for form in _DATE_FORMS if np.isfinite(_days(sample, form)).mean() > 0.5]
        if readings:  # 01/06 may be in January or in June: take the reading that fits most cells, most evenly
            return Times(min(readings, key=lambda days: (np.isnan(days).sum(), _unevenness(days))), dated=True)
    words = [found[1] for cell in sample if (found := _NUMBERED.fullmatch(cell))]
    if not words or words.count(word := max(words, key=words.count)) <= len(sample) / 2:
        return None
    labels = map(_NUMBERED.fullmatch, cells)
    return Times(np.array([int(found[2]) if found and found[1] == word else np.nan for found in labels]), word=word)


def moves_evenly(values: np.ndarray) -> bool:
    """Whether it moves like a clock. Gaps do not disqualify it, since they must be reported."""
    moves = np.diff(values).round(9)
    sizes, counts = np.unique(moves[moves != 0], return_counts=True)
    if len(np.unique(values)) < 4:
        return False
    return bool(counts.max() > max(2, counts.sum() / 2) and (sizes[counts.argmax()] > 0 or len(sizes) == 1))


def _days(cells: Sequence[str], form: str) -> np.ndarray:
    days = dict.fromkeys(cells, np.nan)
    for cell in days:
        with suppress(ValueError):
            date = datetime.strptime(re.sub(r"[-/. ]+", " ", _CLOCK.sub("", cell)), form)
            hours, minutes, seconds = map(float, found.groups("0")) if (found := _CLOCK.search(cell)) else (0, 0, 0)
            days[cell] = date.toordinal() + (hours + (minutes + seconds / 60) / 60) / 24
    return np.array([days[cell] for cell in cells])


def _unevenness(days: np.ndarray) -> float:
    gaps = np.diff(np.unique(days[np.isfinite(days)]))
    return float(gaps.std() / gaps.mean()) if gaps.size else 0.0
