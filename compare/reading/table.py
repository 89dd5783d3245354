"""The project's one reader of CSV and TSV files."""

import csv
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from compare.reading.layout import ONE_COLUMN, Row, split_table
from compare.reading.numerals import evident_mark, read_number
from compare.reading.text import read_text


@dataclass(frozen=True)
class Table:
    path: Path
    names: list[str]  # empty text where a column has no heading
    rows: list[Row]
    separator: str
    decimal: str | None

    def find(self, *names: str) -> int | None:
        """The column with the first of these headings that occurs, whatever its case and punctuation."""
        for name in names:
            matches = [place for place, own in enumerate(self.names) if _plain(own) == _plain(name)]
            if len(matches) > 1:
                raise ValueError(
                    f"{self.path} has {len(matches)} columns called {name!r}; rename one, or choose by number"
                )
            if matches:
                return matches[0]
        return None

    def choose(self, wanted: str, option: str) -> int:
        """The column that the user named with `option`, by its heading or its number from 1."""
        if (column := self.find(wanted)) is not None:
            return column
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        raise ValueError(f"{self.path} has no column {wanted!r}; give {option} one of {self.listing()}")

    def listing(self, columns: Iterable[int] | None = None) -> str:
        return ", ".join(map(self.label, range(len(self.names)) if columns is None else columns))

    def label(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else str(column + 1)

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def numbers(self, column: int) -> np.ndarray:
        """Every cell of a column as a finite number, or an error that names the first that is not."""
        cells = self.cells(column)
        mark, values = self._decimal_mark(cells), np.empty(len(cells))
        for index, cell in enumerate(cells):
            value = read_number(cell, mark)
            if value is None or not np.isfinite(value):
                found = repr(cell[:40]) if cell else "nothing"
                raise self.error(index, f"column {self.label(column)} holds {found}; put a number there")
            values[index] = value
        return values

    def error(self, row: int, words: str) -> ValueError:
        return ValueError(f"{self.path}, line {self.rows[row].line}: {words}")

    def _decimal_mark(self, cells: list[str]) -> str:
        marked = [index for index, cell in enumerate(cells) if "." in cell or "," in cell]
        if self.decimal or not marked:
            return self.decimal or "."
        everywhere = (cell for row in self.rows for cell in row.cells)
        if mark := evident_mark(itertools.chain(cells, everywhere)):
            return mark
        # Only cells such as 1,234 are left. Semicolons go with decimal commas, and the rest with points.
        usual, cell = "," if self.separator == ";" else ".", cells[marked[0]]
        if usual in cell or read_number(cell, usual) is None:
            return usual
        raise self.error(
            marked[0], f"{cell} may be a decimal or thousands; give the decimal mark, as --decimal . or --decimal ,"
        )


def read_table(path: Path, *, decimal: str | None = None) -> Table:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal = {decimal!r} is not a decimal mark; give . or ,")
    try:
        separator, header, rows = split_table(read_text(path))
    except csv.Error as error:
        raise ValueError(f"{path} is not a table ({error}); look for a quotation mark left open") from None
    if not rows:
        raise ValueError(f"{path} holds no rows of numbers; give a CSV or TSV table")
    width = len(header) or max(len(row.cells) for row in rows)
    if header and separator != ONE_COLUMN and all(len(row.cells) == width + 1 for row in rows[:50]):
        if separator == ",":
            raise ValueError(
                f"{path} has {width} headings but rows of {width + 1} cells; if commas are also its decimal "
                "marks, save it with semicolons, and otherwise add the missing heading"
            )
        header, width = ["", *header], width + 1  # R leaves the row names without a heading
    table = Table(path, header or [""] * width, rows, separator, decimal)
    for index, row in enumerate(rows):
        if len(row.cells) > width:
            raise table.error(index, f"there are {len(row.cells)} cells under {width} headings; remove the extra")
    return table


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
