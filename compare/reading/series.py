"""Series of densities or counts in a table, as simulators, R, NumPy and spreadsheets write them."""

import itertools
import re
from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

import numpy as np

from compare.reading import roles
from compare.reading import runs as sorting
from compare.reading.numerals import counts_up, is_number, read_number
from compare.reading.table import Table, read_table
from compare.reading.times import moves_evenly, times_in

Columns = str | int | Sequence[str | int]


class Series(NamedTuple):
    runs: np.ndarray  # a row for each run
    note: str  # what was read and what was left out, for the user to check
    world: tuple[int, int] | None = None  # its width and height in sites, if the file gives them


class _Found(NamedTuple):
    runs: list[np.ndarray]
    first_rows: list[int]
    where: str
    account: str


def read_series(
    path: str | PathLike[str],
    *,
    column: Columns | None = None,
    time: str | int | None = None,
    run: Columns | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    row_per_run: bool = False,
    sum_rows: bool = False,
    species: Sequence[str] = (),
) -> Series:
    """Read the runs in a text table or a workbook. Where the file leaves doubt, raise `ValueError`.

    Args:
        column: The series, by heading or by number from 1. Several columns are a run each.
        time: The column of time, or "none". Its even steps count as one generation each.
        run: The column or columns that tell runs apart, or "none".
        sheet: The sheet of a workbook, by name or by number from 1.
        decimal: The decimal mark, "." or ",".
        row_per_run: Each row is a run, with time going across.
        sum_rows: Add up the rows of one step, such as one for each site.
        species: Read a column for each of these, in this order, along a last axis. Their names are the default.
    """
    table = read_table(path, sheet=sheet, decimal=decimal)
    column = list(species) if species and column in (None, "") else column
    columns = table.choose_several(column, "--column") if column not in (None, "") else None
    labels = None if run is None else table.choose_several(run, "--run", or_none=True)
    clock = None if time is None else table.choose_several([time], "--time", or_none=True)
    table.check_distinct([*(columns or ()), *(labels or ()), *(clock or ())])
    if species and (row_per_run or len(columns or ()) != len(species)):
        raise ValueError(
            f"give --column one column for each of {', '.join(species)}, in that order, with time going down"
        )
    if row_per_run and (clock or sum_rows):
        raise ValueError("with --row-per-run, time goes across the rows; leave out --time and --sum-rows")
    if row_per_run:
        found = _across(table, columns, labels, timed=clock is None)
    else:
        table = roles.without_numbered_headings(table)
        found = _down(table, columns, clock, labels, sum_rows, species)
    series, trimming = _equal_lengths(table, found)
    if species:
        series = np.moveaxis(series.reshape(len(species), -1, series.shape[1]), 0, -1)
        trimming += f", as {', '.join(species)}"
    count = f"{len(series):,} runs" if len(series) > 1 else "1 run"
    note = f"{table.source}: {count} of {series.shape[1]:,} values in {found.where}{trimming}. {found.account}"
    return Series(series, note, table.world)


def _down(
    table: Table,
    columns: list[int] | None,
    clock: list[int] | None,
    labels: list[int] | None,
    sum_rows: bool,
    species: Sequence[str],
) -> _Found:
    """Time goes down the table. None stands for a role that the user left open."""
    taken = {*(columns or ()), *(clock or ()), *(labels or ())}
    run = roles.run_columns(table, taken) if labels is None else labels
    taken |= {*run}
    time = roles.time_column(table, taken, series_known=bool(columns)) if clock is None else next(iter(clock), None)
    if time is not None and run and clock is None and roles.numbers_rows(table, time) and not table.repeats(time):
        time = None  # it counts the rows of all runs together
    sorting.check_several_steps(table, time, run)
    times = None if time is None else times_in(table, time)
    steps = None if times is None else times.values
    taken |= set() if time is None else {time}
    if labels is None and not run and steps is not None:
        run = sorting.labels_of_repeats(table, taken, steps)
        taken |= {*run}
    runs = sorting.rows_of_runs(table, run, steps, restarts=not sum_rows and labels is None)
    timing = "the order of the rows"
    if time is not None and times is not None:
        if not sum_rows:
            sorting.check_one_row_a_step(table, time, times.values, runs, {*taken, *(columns or ())})
        stride = sorting.even_stride(table, time, times, runs, any_size=bool(clock))
        timing = f"column {table.label(time)}" + f", at {stride:g}{' days' * times.dated} a generation" * (stride != 1)
    elif sum_rows:
        raise ValueError(f"--sum-rows needs the column of time in {table.path}; give --time one of {table.listing()}")
    else:
        sorting.check_untimed(table, runs)
    columns = columns or [roles.series_column(table, taken, runs)]
    taken |= {*columns}
    if labels is None and len(runs) == 1 and (time is None or roles.numbers_rows(table, time)):
        sorting.check_no_hidden_runs(table, taken)
    sorting.check_one_setting(table, runs, taken)
    series, first_rows = [], []
    for column in columns:
        cells = table.cells(column)
        for rows in runs:
            if len(columns) > 1 and not species:  # side by side, a run may end before the others
                rows = rows[: 1 + max((place for place, row in enumerate(rows) if cells[row]), default=0)]
            values = _densities(table, column, rows)
            if sum_rows and steps is not None:
                values = np.bincount(np.unique(steps[rows], return_inverse=True)[1], values)
            series.append(values)
            first_rows.append(rows[0])
    if sum_rows:
        over = [column for column in table.others(taken) if not table.steady_within(column, runs)]
        timing += ", with the rows of each step summed" + (f" over {table.phrase(over)}" if over else "")
    apart = [table.phrase(run)] if run else []
    if len(runs) > len({tuple(table.cells(label)[rows[0]] for label in run) for rows in runs}):
        apart.append("the header coming again" if table.rows[-1].part else "time starting again")
    apart += ["their columns"] * (len(columns) > 1 and not species)
    account = f"Time is {timing}." + (f" Runs are told apart by {' and '.join(apart)}." if apart else "")
    return _Found(series, first_rows, table.phrase(columns), account + table.leavings(taken))


def _across(table: Table, columns: list[int] | None, labels: list[int] | None, *, timed: bool) -> _Found:
    """Each row is a run, perhaps after its label and under a row of times."""
    if not any(table.names) and _starts_with_times(table):
        table = table.headed_by_first_row()
    if labels is None:
        first = table.cells(0)
        labels = [0] if roles.names_runs(table, 0) or roles.numbers_rows(table, 0) or not is_number(first[0]) else []
        if not labels and not columns and counts_up(first):
            raise ValueError(f"{table.path}: column 1 may number the runs; give --run 1 if so, or else --run none")
    if columns is None:
        columns = table.others(labels)
        if len({re.sub(r"[\d.]+", "", table.names[column]) for column in columns}) > 1:
            raise ValueError(
                f"{table.path}: the headings {table.listing(columns)} do not all look like times; name the columns "
                "that label the runs with --run, or those of the series with --column"
            )
        columns = _in_order_of_time(table, columns) if timed else columns
    values = [_densities(table, c, np.flatnonzero([c < len(row.cells) for row in table.rows])) for c in columns]
    remaining = [iter(column) for column in values]
    runs = [
        np.array([next(left) for column, left in zip(columns, remaining, strict=True) if column < len(row.cells)])
        for row in table.rows
    ]
    account = "Each row is a run, and time goes across the columns." + table.leavings({*columns, *labels})
    return _Found(runs, list(range(len(runs))), "its rows", account)


def _starts_with_times(table: Table) -> bool:
    label, *cells = table.rows[0].cells
    if len(cells) < 3 or not all(map(is_number, cells)):
        return False
    headed = table.headed_by_first_row()
    corner = not label or (roles.names_runs(headed, 0) and label not in headed.cells(0))
    values = np.array([read_number(cell, ".") for cell in cells], float)
    return corner or counts_up(cells) or (moves_evenly(values) and bool((np.diff(values) > 0).all()))


def _in_order_of_time(table: Table, columns: list[int]) -> list[int]:
    """Where the headings hold numbers, these are times, and none may be missing."""
    numbers = [re.findall(r"\d+(?:\.\d+)?", table.names[column]) for column in columns]
    if any(len(found) != 1 for found in numbers):
        return columns
    timed = sorted(zip((float(found[0]) for found in numbers), columns, strict=True))
    for (before, left), (after, right) in itertools.pairwise(timed):
        if after != before + 1:
            raise ValueError(
                f"{table.path}: the heading {table.label(right)} follows {table.label(left)}; give one column for "
                "every generation, or add --time none if each column is one, in order"
            )
    return [column for _, column in timed]


def _densities(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    values = table.numbers(column, rows)
    for place in np.flatnonzero(values < 0)[:1]:
        raise table.error(rows[place], f"{values[place]:g} cannot be a density; give values of 0 or more")
    return values


def _equal_lengths(table: Table, found: _Found) -> tuple[np.ndarray, str]:
    """A simulator may stop at extinction, so such runs go on at zero. Others are cut to the shortest."""
    lengths = [len(run) for run in found.runs]
    longest = max(lengths)
    shortest = min((len(run) for run in found.runs if not run.size or run[-1] > 0), default=longest)
    if shortest < max(4, longest / 2):
        raise table.error(
            found.first_rows[lengths.index(shortest)],
            f"this run has only {shortest} values; give runs of 4 or more, equally long, "
            "or add --row-per-run if each row is a run",
        )
    padded = np.array([np.pad(run, (0, longest - len(run)))[:shortest] for run in found.runs])
    words = f", cut from up to {longest:,}" if shortest < longest else ""
    return padded, words + (", with zeros added after extinction" if min(lengths) < shortest else "")
