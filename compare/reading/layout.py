"""Finding the separator, the header and the rows of a delimited text."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from compare.reading.numerals import counts_up, is_number

SEPARATORS = ("\t", ";", ",", "|", " ")  # earlier ones win a tie: a comma may be a decimal mark
ONE_COLUMN = "\x1f"  # a separator that never occurs
SAMPLE_ROWS = 500
_TOTALS = re.compile(r"(grand )?(totals?|sum|mean|average):?", re.IGNORECASE)
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but a spreadsheet's error is a bad cell
_MISSING = re.compile(r"#?n/?a|nan|null|none|-?inf|#[A-Z/0]+[!?]", re.IGNORECASE)
_UNIT = re.compile(r"-?|\(.*\)|\[.*\]")
_WRAPPED = re.compile(r'"((?:[^"]|"")*)"[;,\t]*')


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    width: int  # with them
    blanks: int = 0  # empty lines just above it
    part: int = 0  # how often the header has come again, as it does where files were joined


class Layout(NamedTuple):
    separator: str
    header: list[str]  # empty if there is none
    rows: list[Row]
    left_out: list[Row]  # totals, and notes under the table


def split_table(text: str, decimal: str | None) -> Layout:
    separator = _separator(text, decimal)
    everything = list(rows_of(text, separator))
    rows = [row for row in everything if not _is_comment(row)]
    first = _first_data_row(rows[:SAMPLE_ROWS])
    if first == len(rows):
        return Layout(separator, [], [], [])
    header, heading_cells = _header(everything, rows, first, separator)
    last = next((row.line for row in reversed(rows) if any(map(is_number, row.cells))), 0)
    heading = "\n".join(heading_cells).casefold()
    data, left_out, part = [], [], 0
    for row in everything[everything.index(rows[first]) :]:
        if "\n".join(row.cells).casefold() == heading:
            part += 1
        elif _is_comment(row):
            continue
        elif row.line > last or _TOTALS.fullmatch(row.cells[0]):
            left_out.append(row)
        else:
            data.append(row._replace(part=part) if part else row)
    if header and data and all(len(row.cells) == len(header) + 1 for row in data[:50]):
        points = any("." in cell for row in data[:50] for cell in row.cells)
        if separator == "," and not points and not _quotes_row_names(text, data):
            raise ValueError(
                f"has {len(header)} headings but rows of {len(header) + 1} cells; if commas are also its decimal "
                "marks, save it with semicolons, and otherwise add the missing heading"
            )
        header = ["", *header]  # R leaves the row names without a heading
    return Layout(separator, header, data, left_out)


def unwrapped(text: str, decimal: str | None) -> str:
    """A spreadsheet that opens a table with the wrong separator saves each line as one quoted cell."""
    sample = [line for line in text[:100_000].split("\n")[:SAMPLE_ROWS] if line.strip('";,\t ')]
    inner = [found[1] for line in sample if (found := _WRAPPED.fullmatch(line))]
    if sum(bool(re.search("[,;\t]", line)) for line in inner) <= len(sample) / 2:
        return text
    numbers = [line for line in inner if is_number(line)]
    if len(numbers) > len(inner) / 2:  # "1,620" is either two cells or one number
        headed = any("," in line for line in inner[: inner.index(numbers[0])][-1:])
        if decimal == "," or not all(line.count(",") == 1 for line in numbers):
            return text
        timed = any(counts_up(cells[:4]) for cells in zip(*(line.split(",") for line in numbers), strict=True))
        if not timed and not headed:
            return text
        if not timed and decimal is None:
            raise ValueError(
                f'has lines such as "{numbers[0]}"; give --decimal , if that is one number, '
                "or --decimal . if it is two cells"
            )
    lines = ((line, _WRAPPED.fullmatch(line)) for line in text.split("\n"))
    return "\n".join(found[1].replace('""', '"') if found else line for line, found in lines)


def rows_of(text: str, separator: str) -> Iterator[Row]:
    reader, blanks = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 0
    for raw in reader:
        cells = [unicodedata.normalize("NFKC", cell).replace("\u200b", "").strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(reader.line_num, cells, len(raw), blanks)
        blanks = 0 if cells else blanks + 1


def _is_comment(row: Row) -> bool:
    too_narrow = len(row.cells[0]) > 1 and not row.cells[0].strip("#")  # a spreadsheet's ####, a bad cell
    return bool(COMMENT.match(row.cells[0])) and not too_narrow


def _header(everything: list[Row], rows: list[Row], first: int, separator: str) -> tuple[list[str], list[str]]:
    """The headings, and the cells of the line that holds them. NumPy writes that line as a comment."""
    header = rows[first - 1].cells if first else []
    if first > 1 and len(rows[first - 2].cells) == len(header) and all(map(_UNIT.fullmatch, header)):
        header = rows[first - 2].cells
    width = max(len(row.cells) for row in rows[first : first + 50])
    if len(header) < width:
        for comment in filter(_is_comment, reversed(everything[: everything.index(rows[first])])):
            if first and comment.line < rows[first - 1].line:
                break
            line = separator.join(comment.cells).lstrip("# ")
            for mark in SEPARATORS if width > 1 else [ONE_COLUMN]:
                names = next((row.cells for row in rows_of(line, mark)), [])
                if len(names) == width and not any(map(is_number, names)):
                    return names, comment.cells
    return header, header


def _separator(text: str, decimal: str | None) -> str:
    """The first one that splits most rows alike, into a table with numbers and a header to match."""
    for separator in SEPARATORS:
        rows = list(itertools.islice((row for row in rows_of(text, separator) if not _is_comment(row)), SAMPLE_ROWS))
        first = _first_data_row(rows)
        data = [row for row in rows[first:] if any(map(is_number, row.cells))]
        if sum(row.width > 1 for row in data) <= len(data) / 2:
            continue
        # Under a lone heading, 1,5 and 1 400 are numbers and not two cells, unless the first part names the row.
        lone_heading = first and (rows[first - 1].width if separator == "," else len(rows[first - 1].cells)) == 1
        if separator in ", " and lone_heading and max(row.width for row in data) == 2:
            numbered = decimal != separator and len(data) > 3 and counts_up([row.cells[0] for row in data[:6]])
            if not numbered and not _quotes_row_names(text, data):
                continue
        return separator
    return ONE_COLUMN


def _quotes_row_names(text: str, data: list[Row]) -> bool:
    return bool(re.match(r'\s*"[^"]*"[, ]+[^, ]', text.split("\n", data[0].line)[data[0].line - 1]))


def _places_of_numbers(row: Row) -> set[int]:
    """NA stands for a number, except among headings, where Na or Inf may be a name."""
    numbers = {place for place, cell in enumerate(row.cells) if is_number(cell)}
    missing = {place for place, cell in enumerate(row.cells) if _MISSING.fullmatch(cell)}
    return numbers | missing if numbers or len(missing) == len(row.cells) else set()


def _labels(row: Row) -> set[tuple[int, str]]:
    """The places and forms of dates and other labels. They mark a row as data even if its numbers are bad."""
    words = ((place, cell) for place, cell in enumerate(row.cells) if cell and not is_number(cell))
    return {(place, re.sub(r"\d+", "0", cell)) for place, cell in words if not _MISSING.fullmatch(cell)}


def _first_data_row(rows: list[Row]) -> int:
    """Data rows have numbers in the same columns. The header is the first row above with none there."""
    shapes = [_places_of_numbers(row) for row in rows]
    counted = Counter(frozenset(shape) for shape in shapes if shape)
    if not counted:
        return len(rows)
    # NetLogo puts the size of its world above the table, in what looks like a small table itself.
    start = next((index + 2 for index, row in enumerate(rows) if "min-pxcor" in map(str.lower, row.cells)), 0)
    usual = max(counted, key=lambda shape: (counted[shape], len(shape)))
    first = next((index for index in range(start, len(rows)) if shapes[index] == usual), len(rows))
    while start < first < len(rows) and (shapes[first - 1] & usual or _labels(rows[first - 1]) & _labels(rows[first])):
        first -= 1
    return first
