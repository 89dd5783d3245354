"""What is special about the two outputs of NetLogo's BehaviorSpace."""

import itertools
import re

from compare.reading.layout import Layout, Row, rows_of
from compare.reading.numerals import read_number

ONLY_LAST_STEPS = (
    "holds only the last step of each run; save every step (in BehaviorSpace, tick "
    '"Run metrics every step", called "Measure runs at every step" before NetLogo 6.4)'
)
_BOUNDS = ("min-pxcor", "max-pxcor", "min-pycor", "max-pycor")
_SPREADSHEET = re.compile(r'(?m)^[" ]*\[run\snumber\][" ]*([,;\t])[" ]*\d')


def world_size(text: str, separator: str) -> tuple[int, int] | None:
    """The width and height in sites, if their bounds stand above the data."""
    for names, values in itertools.pairwise(itertools.islice(rows_of(text, separator), 20)):
        cells = {name.lower(): cell for name, cell in zip(names.cells, values.cells, strict=False)}
        bounds = [
            int(value)
            for name in _BOUNDS
            if (value := read_number(cells.get(name, ""), ".")) is not None and abs(value) < 1e9
        ]
        if len(bounds) == 4 and bounds[0] <= bounds[1] and bounds[2] <= bounds[3]:
            return bounds[1] - bounds[0] + 1, bounds[3] - bounds[2] + 1
    return None


def spreadsheet_as_table(text: str) -> Layout | None:
    """The spreadsheet output has its runs side by side. Stack them, as the table output does."""
    if not (found := _SPREADSHEET.search(text[:5000])):
        return None
    rows = list(itertools.dropwhile(lambda row: row.cells[0] != "[run number]", rows_of(text, found[1])))
    start = next((index for index, row in enumerate(rows) if row.cells[0] == "[all run data]"), None)
    if start is None:
        raise ValueError(ONLY_LAST_STEPS)
    settings = list(itertools.takewhile(lambda row: not row.cells[0].startswith("["), rows[1:start]))
    numbers, reporters = rows[0].cells, rows[start].cells
    firsts = [place for place in range(1, len(numbers)) if numbers[place] not in ("", numbers[place - 1])]
    width = (len(reporters) - 1) // max(1, len(firsts))
    stacked = []
    for first in firsts:
        setting = [numbers[first], *("".join(row.cells[first : first + 1]) for row in settings)]
        run = [row._replace(cells=row.cells[first : first + width]) for row in rows[start + 1 :]]
        while run and not any(run[-1].cells):  # it stopped before the others
            run.pop()
        stacked += [Row(row.line, setting + row.cells, len(setting) + width) for row in run]
    header = ["[run number]", *(row.cells[0] for row in settings), *reporters[1 : 1 + width]]
    return Layout(found[1], header, stacked, [])
