"""Finding the separator, the header and the rows of a delimited text."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from compare.reading.numerals import is_number

SEPARATORS = ("\t", ";", ",", "|", " ")  # earlier ones win a tie: a comma may be a decimal mark
ONE_COLUMN = "\x1f"  # a separator that never occurs
SAMPLE_ROWS = 500
_TOTALS = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|#+$)")  # but a spreadsheet's error is a bad cell
_UNIT = re.compile(r"-?|\(.*\)|\[.*\]")


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    width: int  # with them


def split_table(text: str) -> tuple[str, list[str], list[Row]]:
    """The separator, the header (empty if there is none) and the rows of data."""
    separator = _separator(text)
    rows = list(_rows(text, separator))
    first = _first_data_row(rows[:SAMPLE_ROWS])
    header = rows[first - 1].cells if first else []
    if first > 1 and len(rows[first - 2].cells) == len(header) and all(map(_UNIT.fullmatch, header)):
        header = rows[first - 2].cells
    while len(rows) > first and not any(map(is_number, rows[-1].cells)):  # notes under the table
        rows.pop()
    return separator, header, [r for r in rows[first:] if r.cells != header and not _TOTALS.fullmatch(r.cells[0])]


def _rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    for raw in reader:
        cells = [unicodedata.normalize("NFKC", cell).replace("\u200b", "").strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        is_comment = cells and _COMMENT.match(cells[0]) and (len(cells) == 1 or any(map(is_number, cells)))
        if cells and not is_comment:
            yield Row(reader.line_num, cells, len(raw))


def _separator(text: str) -> str:
    """The first one that splits most rows alike, into a table with numbers and a header to match."""
    for separator in SEPARATORS:
        rows = list(itertools.islice(_rows(text, separator), SAMPLE_ROWS))
        first = _first_data_row(rows)
        widths = [row.width for row in rows[first:] if any(map(is_number, row.cells))]
        # Under a lone heading, 1,5 is a number and not two cells.
        lone_heading = separator in ", " and first and len(rows[first - 1].cells) == 1 and max(widths, default=0) == 2
        if sum(width > 1 for width in widths) > len(widths) / 2 and not lone_heading:
            return separator
    return ONE_COLUMN


def _first_data_row(rows: list[Row]) -> int:
    """Data rows have numbers in the same columns. The header is the first row above with none there."""
    shapes = [{place for place, cell in enumerate(row.cells) if is_number(cell)} for row in rows]
    counted = Counter(frozenset(shape) for shape in shapes if shape)
    if not counted:
        return len(rows)
    usual = max(counted, key=lambda shape: (counted[shape], len(shape)))
    # NetLogo puts the size of its world above the table, in what looks like a small table itself.
    start = next((index + 2 for index, row in enumerate(rows) if "min-pxcor" in row.cells), 0)
    first = next((index for index in range(start, len(rows)) if shapes[index] == usual), len(rows))
    while first > start and shapes[first - 1] & usual:
        first -= 1
    return first
