"""Maps that are written as text: ESRI ASCII grids and plain matrices."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from compare.reading.layout import COMMENT
from compare.reading.numerals import evident_mark

ESRI_KEYS = (
    "ncols",
    "nrows",
    "xllcorner",
    "xllcenter",
    "yllcorner",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
)
ESRI_NODATA = -9999.0  # the format's default
_TOO_NARROW = re.compile(r"##+[,;\t]")  # a spreadsheet's ####, which is a bad cell and no comment

SizeCheck = Callable[[int, int], None]  # given the rows and columns, before anything large is decoded


def read_esri(path: Path, text: str) -> tuple[np.ndarray, bool]:
    """The values, and whether the cells are square."""
    header: dict[str, float] = {}
    lines = text.strip().split("\n")
    while lines and (not (words := lines[0].replace(";", " ").split()) or words[0].lower() in ESRI_KEYS):
        if len(words) not in (0, 2):
            raise ValueError(f"{path}: the header line {lines[0]!r} must hold a name and one number")
        header |= {words[0].lower(): _number(path, words[1])} if words else {}
        del lines[0]
    if not all(header.get(key, 0) >= 1 and header[key] % 1 == 0 for key in ("nrows", "ncols")):
        raise ValueError(f"{path} must start with a header that gives whole ncols and nrows; mend its first lines")
    shape, values = (
        (int(header["nrows"]), int(header["ncols"])),
        _numbers(path, " ".join(lines).replace(";", " ").split()),
    )
    if values.size != shape[0] * shape[1]:
        raise ValueError(
            f"{path} holds {values.size:,} values, but its header says {shape[0]}×{shape[1]}; "
            "it may be cut short, so export it again"
        )
    nodata = header.get("nodata_value", ESRI_NODATA)
    # Programs round a huge or fractional NODATA differently in the header and in the cells.
    is_exact = float(nodata).is_integer() and abs(nodata) < 1e9
    values[np.isclose(values, nodata, rtol=0 if is_exact else 1e-5, atol=0)] = np.nan
    return values.reshape(shape), header.get("dx") == header.get("dy")


def read_matrix(path: Path, text: str, check_size: SizeCheck) -> np.ndarray:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip() and not _is_note(line)]
    # Between other rows, a row of empty cells may be part of the map, so it is not skipped.
    filled = [place for place, (_, line) in enumerate(lines) if line.strip(" \t,;")]
    lines = lines[filled[0] : filled[-1] + 1] if filled else []
    if not lines:
        raise ValueError(f"{path} holds no numbers; give a matrix with a value for each cell")
    sample = lines[-1][1]
    spaced = re.search(r"[^,\s]\s+[^,\s]", sample)  # then any comma is a decimal mark
    separator = next((mark for mark in "\t;" if mark in sample), None if spaced or "," not in sample else ",")
    check_size(len(lines), len(sample.strip(" \t,;").split(separator)))
    rows = [[cell.strip(' "\xa0') for cell in line.split(separator)] for _, line in lines]
    while not any(row[-1] for row in rows):  # a separator at the end of every line
        rows = [row[:-1] or ["?"] for row in rows]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != len(rows[-1]) or "" in row:
            raise ValueError(
                f"{path}, line {number}: every row needs {len(rows[-1])} values, like the last; "
                "remove any title, headings and row names, and write NA in empty cells"
            )
    values = _numbers(path, [cell for row in rows for cell in row]).reshape(len(rows), -1)
    for name, grid in (("row", values), ("column", values.T)):
        if _starts_with_labels(grid):
            raise ValueError(
                f"{path} seems to number its rows or columns, since its first {name} runs evenly to {grid[0, -1]:g}; "
                f"remove that {name}, or if it is part of the map, put these two lines above the matrix: "
                f"'ncols {values.shape[1]}' and 'nrows {values.shape[0]}', with spaces between its values"
            )
    return values


def _is_note(line: str) -> bool:
    return line.startswith("sep=") or bool(COMMENT.match(line.strip()) and not _TOO_NARROW.match(line))


def _starts_with_labels(grid: np.ndarray) -> bool:
    """Whether the first row holds the numbers or the coordinates of the columns."""
    if len(grid) < 2 or grid.shape[1] < 3 or ((grid[0] >= 0) & (grid[0] <= 1)).all():
        return False
    steps, below = np.diff(grid[:2, int(grid.shape[1] > 4) :])  # the corner may hold anything
    if (steps == 1).all():
        return steps.size > 2 or not (below == 1).all()
    is_even = steps.size > 2 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=0.01, atol=0)
    return bool(is_even and not np.allclose(below, steps, rtol=0.01, atol=0))  # a gradient goes on in the next row


def _numbers(path: Path, cells: list[str]) -> np.ndarray:
    distinct = {cell: _number(path, cell) for cell in dict.fromkeys(cells)}  # a map repeats few values
    if (unclear := next((cell for cell in distinct if "," in cell), None)) and evident_mark(distinct) != ",":
        raise ValueError(
            f"{path} holds {unclear!r}, whose comma may mark decimals or thousands; "
            "save it with decimal points and no thousands separators"
        )
    return np.fromiter(map(distinct.__getitem__, cells), float, len(cells))


def _number(path: Path, cell: str) -> float:
    if cell.upper() == "NA":
        return np.nan
    try:
        return float(cell.replace(",", ".").replace("−", "-").replace("_", " "))  # Python would read 1_0 as 10
    except ValueError:
        raise ValueError(f"{path} holds {cell[:40]!r} among its numbers; remove any headings or notes") from None
