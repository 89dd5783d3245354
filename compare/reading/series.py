"""Density series in a table: plain, a Mesa DataCollector export, or a NetLogo BehaviorSpace table."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from compare.reading.numerals import is_number
from compare.reading.table import Table, read_table

RUN_HEADINGS = ("run number", "run id", "run", "replicate", "rep", "iteration")
STEP_HEADINGS = ("generation", "step", "steps", "ticks", "tick", "time", "t", "gen", "year", "unnamed 0", "index")
_VARIES_BY_RUN = re.compile("seed|rng|random|iteration|rep|run", re.IGNORECASE)


class Series(NamedTuple):
    runs: np.ndarray  # a row for each run
    note: str  # what was read, for the user to check


def read_series(path: Path, *, column: str | None = None, decimal: str | None = None) -> Series:
    table = read_table(path, decimal=decimal)
    run_column, step_column = table.find(*RUN_HEADINGS), table.find(*STEP_HEADINGS)
    if step_column is None and _is_row_index(table):
        step_column = 0
    value_column = table.choose(column, "--column") if column else _density_column(table, run_column, step_column)
    values = table.numbers(value_column)
    if (negative := np.flatnonzero(values < 0)).size:
        raise table.error(negative[0], f"{values[negative[0]]:g} cannot be a density; give values of 0 or more")
    runs = _rows_of_each_run(table, run_column, step_column)
    _check_one_setting(table, runs, {run_column, step_column, value_column})
    series, trimming = _equal_lengths(table, values, runs)
    count = f"{len(series)} runs" if len(series) > 1 else "1 run"
    return Series(
        series, f"{path}: {count} of {series.shape[1]:,} values in column {table.label(value_column)}{trimming}."
    )


def _is_row_index(table: Table) -> bool:
    """Whether the first column has no heading and counts the rows, as pandas and R write it."""
    return len(table.names) > 1 and not table.names[0] and table.cells(0)[:2] in (["0", "1"], ["1", "2"])


def _density_column(table: Table, *taken: int | None) -> int:
    if (named := table.find("density")) is not None:
        return named
    free = [place for place in range(int(_is_row_index(table)), len(table.names)) if place not in taken]
    numeric = [place for place in free if any(map(is_number, table.cells(place)[:20]))]
    varying = [place for place in numeric if len(set(table.cells(place))) > 1] or numeric
    if len(varying) != 1:
        raise ValueError(
            f"{table.path} has no column called 'density'; choose one of {table.listing(varying or None)} with --column"
        )
    return varying[0]


def _rows_of_each_run(table: Table, run_column: int | None, step_column: int | None) -> list[np.ndarray]:
    """Row numbers in order of time. Runs may be interleaved, as parallel simulators write them."""
    steps = None if step_column is None else table.numbers(step_column)
    labels: list[object] = [0] * len(table.rows)
    if run_column is not None:
        labels = list(table.cells(run_column))
        if "" in labels:
            raise table.error(labels.index(""), f"column {table.label(run_column)} is empty; name the run")
    elif steps is not None and steps[0] == steps.min():
        labels = list(np.cumsum(steps == steps[0]))  # with no run column, a run starts where time does
    grouped: dict[object, list[int]] = {}
    for row, label in enumerate(labels):
        grouped.setdefault(label, []).append(row)
    runs = [np.array(grouped[label]) for label in sorted(grouped, key=lambda name: (len(str(name)), str(name)))]
    if steps is None:
        return runs
    runs = [rows[np.argsort(steps[rows], kind="stable")] for rows in runs]
    for rows in runs:
        for gap in np.flatnonzero(np.diff(steps[rows]) != 1)[:1]:
            before, after = steps[rows[gap : gap + 2]]
            raise table.error(
                rows[gap + 1], f"step {after:g} follows step {before:g}; give one row for every generation of a run"
            )
    return runs


def _check_one_setting(table: Table, runs: list[np.ndarray], taken: set[int | None]) -> None:
    """A column that is constant within runs but differs between them is a swept parameter."""
    for column, name in enumerate(table.names):
        if column in taken or _VARIES_BY_RUN.search(name) or min(map(len, runs)) < 2:
            continue
        cells = np.array(table.cells(column), object)
        by_run = [set(cells[rows]) for rows in runs]
        if all(len(values) == 1 for values in by_run) and len(set().union(*by_run)) > 1:
            raise ValueError(
                f"the runs in {table.path} differ in {table.label(column)}, so they are not replicates; "
                "keep the runs of one setting, or remove that column"
            )


def _equal_lengths(table: Table, values: np.ndarray, rows_of_runs: list[np.ndarray]) -> tuple[np.ndarray, str]:
    """A simulator may stop at extinction, so such runs go on at zero. Others are cut to the shortest."""
    runs = [values[rows] for rows in rows_of_runs]
    longest = max(map(len, runs))
    shortest = min((len(run) for run in runs if run[-1] > 0), default=longest)
    if shortest < max(4, longest / 2):
        first = next(rows[0] for rows in rows_of_runs if len(rows) == shortest)
        raise table.error(first, f"this run has only {shortest} values; give runs of 4 or more, equally long")
    padded = np.array([np.pad(run, (0, longest - len(run)))[:shortest] for run in runs])
    return padded, f", cut from up to {longest:,}" if shortest < longest else ""
