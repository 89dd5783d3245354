"""What is special about the two outputs of NetLogo's BehaviorSpace."""

import itertools
import re

from compare.reading.layout import Layout, Row, rows_of

ONLY_LAST_STEPS = (
    "holds only the last step of each run; save every step (in BehaviorSpace, tick "
    '"Run metrics every step", called "Measure runs at every step" before NetLogo 6.4)'
)
_BOUNDS = re.compile(r"min-pxcor\W+max-pxcor\W+min-pycor\W+max-pycor\W*?\n" + r"[^\w-]*(-?\d+)" * 4)
_SPREADSHEET = re.compile(r'(?m)^"?\[run number\]"? *([,;\t]) *"?\d')


def world_size(text: str) -> tuple[int, int] | None:
    """The width and height in sites, which stand above the data."""
    if not (found := _BOUNDS.search(text[:5000])):
        return None
    left, right, bottom, top = map(int, found.groups())
    return right - left + 1, top - bottom + 1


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
    width = (len(reporters) - 1) // len(firsts)
    stacked = []
    for first in firsts:
        setting = [numbers[first], *("".join(row.cells[first : first + 1]) for row in settings)]
        run = [row._replace(cells=row.cells[first : first + width]) for row in rows[start + 1 :]]
        while run and not any(run[-1].cells):  # it stopped before the others
            run.pop()
        stacked += [Row(row.line, setting + row.cells, len(setting) + width) for row in run]
    header = ["[run number]", *(row.cells[0] for row in settings), *reporters[1 : 1 + width]]
    return Layout(found[1], header, stacked, [])
