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
from compare.reading.times import moves_evenly

Columns = str | int | Sequence[str | int]


class Series(NamedTuple):
    """What `read_series` found in a file.

    Attributes:
        runs: The values, with a row for each run and a column for each generation. Species add a last axis.
        note: What was read and what was left out, for the user to check.
        world: The width and height of the world in sites, if the file gives them.
    """

    runs: np.ndarray
    note: str
    world: tuple[int, int] | None = None


class _Found(NamedTuple):
    runs: list[np.ndarray]  # perhaps of unequal lengths
    first_rows: list[int]  # where each run starts, for errors
    where: str  # the columns or rows that held the values, in words
    account: str  # sentences on time, runs and what was left out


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
        path: The file.
        column: The series, by heading or by number from 1. Several columns are a run each.
        time: The column of time, or "none". Its even steps count as one generation each.
        run: The column or columns that tell runs apart, or "none".
        sheet: The sheet of a workbook, by name or by number from 1.
        decimal: The decimal mark, "." or ",".
        row_per_run: Each row is a run, with time going across.
        sum_rows: Add up the rows of one step, such as one for each site.
        species: Read a column for each of these, in this order, along a last axis. Their names are the default.

    Returns:
        The runs, cut or padded to one length, with a note on how the file was understood.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "census.csv")
        ...     _ = file.write_text("year,density\\n1,0.5\\n2,2.5\\n3,1.0\\n4,3.0\\n")
        ...     read_series(file).runs.tolist()
        [[0.5, 2.5, 1.0, 3.0]]
    """
    table = read_table(path, sheet=sheet, decimal=decimal)
    if species and column in (None, ""):
        column = list(species)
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
    run_columns = roles.run_columns(table, taken) if labels is None else labels
    taken.update(run_columns)

    time = _time_column(table, clock, run_columns, taken, series_known=bool(columns))
    sorting.check_several_steps(table, time, run_columns)
    steps = None
    if time is not None:
        steps = table.times(time).values
        taken.add(time)
        if labels is None and not run_columns:
            run_columns = sorting.labels_of_repeats(table, taken, steps)
            taken.update(run_columns)
    runs = sorting.rows_of_runs(table, run_columns, steps, restarts=not sum_rows and labels is None)

    if time is not None:
        times = table.times(time)
        if not sum_rows:
            sorting.check_one_row_a_step(table, time, times.values, runs, taken)
        stride = sorting.even_stride(table, time, times, runs, any_size=bool(clock))
        timing = f"column {table.label(time)}"
        if stride != 1:
            unit = " days" if times.dated else ""
            timing += f", at {stride:g}{unit} a generation"
    elif sum_rows:
        raise ValueError(f"--sum-rows needs the column of time in {table.path}; give --time one of {table.listing()}")
    else:
        sorting.check_untimed(table, runs)
        timing = "the order of the rows"

    columns = columns or [roles.series_column(table, taken, runs)]
    taken.update(columns)
    if labels is None and len(runs) == 1 and (time is None or roles.numbers_rows(table, time)):
        sorting.check_no_hidden_runs(table, taken)
    sorting.check_one_setting(table, runs, taken)

    columns_are_runs = len(columns) > 1 and not species
    series = []
    first_rows = []
    for column in columns:
        for rows in runs:
            if columns_are_runs:  # side by side, a run may end before the others
                rows = _up_to_last_value(table, column, rows)
            values = _densities(table, column, rows)
            if sum_rows and steps is not None:
                _, step_of_row = np.unique(steps[rows], return_inverse=True)
                values = np.bincount(step_of_row, weights=values)
            series.append(values)
            first_rows.append(rows[0])

    if sum_rows:
        timing += ", with the rows of each step summed"
        over = [column for column in table.others(taken) if not table.steady_within(column, runs)]
        if over:
            timing += f" over {table.phrase(over)}"
    account = f"Time is {timing}." + _how_told_apart(table, run_columns, runs, columns_are_runs)
    return _Found(series, first_rows, table.phrase(columns), account + table.leavings(taken))


def _time_column(
    table: Table, clock: list[int] | None, run_columns: list[int], taken: set[int], *, series_known: bool
) -> int | None:
    """The column of time that the user chose, or else the one that the table suggests."""
    if clock is not None:
        return clock[0] if clock else None
    time = roles.time_column(table, taken, series_known=series_known)
    if time is not None and run_columns and roles.numbers_rows(table, time) and not table.repeats(time):
        return None  # it counts the rows of all runs together
    return time


def _up_to_last_value(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    cells = table.cells(column)
    filled = [place for place, row in enumerate(rows) if cells[row]]
    last = max(filled, default=0)
    return rows[: last + 1]


def _how_told_apart(table: Table, run_columns: list[int], runs: list[np.ndarray], columns_are_runs: bool) -> str:
    """A sentence on what separates the runs, or nothing if there is only one."""
    signs = []
    if run_columns:
        signs.append(table.phrase(run_columns))
    names = {tuple(table.cells(column)[rows[0]] for column in run_columns) for rows in runs}
    if len(runs) > len(names):
        signs.append("the header coming again" if table.rows[-1].part else "time starting again")
    if columns_are_runs:
        signs.append("their columns")
    return f" Runs are told apart by {' and '.join(signs)}." if signs else ""


def _across(table: Table, columns: list[int] | None, labels: list[int] | None, *, timed: bool) -> _Found:
    """Each row is a run, perhaps after its label and under a row of times."""
    if not any(table.names) and _starts_with_times(table):
        table = table.headed_by_first_row()
    if labels is None:
        first = table.cells(0)
        first_is_label = roles.names_runs(table, 0) or roles.numbers_rows(table, 0) or not is_number(first[0])
        labels = [0] if first_is_label else []
        if not labels and not columns and counts_up(first):
            raise ValueError(f"{table.path}: column 1 may number the runs; give --run 1 if so, or else --run none")
    if columns is None:
        columns = table.others(labels)
        words_in_headings = {re.sub(r"[\d.]+", "", table.names[column]) for column in columns}
        if len(words_in_headings) > 1:
            raise ValueError(
                f"{table.path}: the headings {table.listing(columns)} do not all look like times; name the columns "
                "that label the runs with --run, or those of the series with --column"
            )
        if timed:
            columns = _in_order_of_time(table, columns)
    values: list[list[float]] = [[] for _ in table.rows]
    for column in columns:
        long_enough = np.flatnonzero([column < len(row.cells) for row in table.rows])
        for row, value in zip(long_enough, _densities(table, column, long_enough), strict=True):
            values[row].append(value)
    runs = [np.array(run) for run in values]
    account = "Each row is a run, and time goes across the columns." + table.leavings({*columns, *labels})
    return _Found(runs, list(range(len(runs))), "its rows", account)


def _starts_with_times(table: Table) -> bool:
    label, *cells = table.rows[0].cells
    if len(cells) < 3 or not all(map(is_number, cells)):
        return False
    headed = table.headed_by_first_row()
    label_is_heading = not label or (roles.names_runs(headed, 0) and label not in headed.cells(0))
    if label_is_heading or counts_up(cells):
        return True
    values = np.array([read_number(cell, ".") for cell in cells], float)
    return moves_evenly(values) and bool((np.diff(values) > 0).all())


def _in_order_of_time(table: Table, columns: list[int]) -> list[int]:
    """Where the headings hold numbers, these are times, and none may be missing."""
    numbers = [re.findall(r"\d+(?:\.\d+)?", table.names[column]) for column in columns]
    if any(len(found) != 1 for found in numbers):
        return columns
    times = [float(found[0]) for found in numbers]
    timed = sorted(zip(times, columns, strict=True))
    for (before, left), (after, right) in itertools.pairwise(timed):
        if after != before + 1:
            raise ValueError(
                f"{table.path}: the heading {table.label(right)} follows {table.label(left)}; give one column for "
                "every generation, or add --time none if each column is one, in order"
            )
    return [column for _, column in timed]


def _densities(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    values = table.numbers(column, rows)
    negative = values < 0
    if negative.any():
        place = negative.argmax()
        raise table.error(rows[place], f"{values[place]:g} cannot be a density; give values of 0 or more")
    return values


def _equal_lengths(table: Table, found: _Found) -> tuple[np.ndarray, str]:
    """A simulator may stop at extinction, so such runs go on at zero. Others are cut to the shortest."""
    lengths = [len(run) for run in found.runs]
    longest = max(lengths)
    not_extinct = [run for run in found.runs if not run.size or run[-1] > 0]
    shortest = min((len(run) for run in not_extinct), default=longest)
    if shortest < max(4, longest / 2):
        raise table.error(
            found.first_rows[lengths.index(shortest)],
            f"this run has only {shortest} values; give runs of 4 or more, equally long, "
            "or add --row-per-run if each row is a run",
        )
    padded = np.array([np.pad(run, (0, longest - len(run)))[:shortest] for run in found.runs])
    words = ""
    if shortest < longest:
        words += f", cut from up to {longest:,}"
    if min(lengths) < shortest:
        words += ", with zeros added after extinction"
    return padded, words
