"""A sheet of a workbook as delimited text, so that it is read like any other table."""

import csv
import io
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from ibm.checks import one_of


def sheet_text(path: Path, raw: bytes, wanted: str | None) -> tuple[str, str]:
    """The name and the text of the sheet asked for, or of the only one with numbers. A line is a row."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = book.sheet_names if wanted is None else [_named(path, book.sheet_names, wanted)]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except CalamineError as error:
        raise ValueError(f"{path} is an archive or a damaged workbook ({error}); save it as .xlsx or CSV") from None
    filled = [name for name in names if any(type(cell) in (int, float) for row in sheets[name] for cell in row)]
    filled = filled or [name for name in names if sheets[name]] or names
    if len(filled) != 1:
        raise ValueError(f"{path} has several sheets; give --sheet one of {', '.join(map(repr, filled))}")
    rows = [[_written(cell) for cell in row] for row in sheets[filled[0]]]
    margin = min((next(place for place, cell in enumerate(row) if cell) for row in rows if any(row)), default=0)
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(r[margin:] for r in rows)
    return filled[0], text.getvalue()


def _named(path: Path, names: list[str], wanted: str) -> str:
    if wanted in names:
        return wanted
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    try:
        return one_of("sheet", wanted, names)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _written(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())
