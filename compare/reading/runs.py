"""Sorting a table's rows into runs, in order of time, and checking that the runs are replicates."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from compare.reading.behaviorspace import ONLY_LAST_STEPS
from compare.reading.roles import names_runs, numbers_rows
from compare.reading.table import Table
from compare.reading.times import DATE_SLACK, Times


def rows_of_runs(table: Table, labels: list[int], steps: np.ndarray | None, *, restarts: bool) -> list[np.ndarray]:
    """Row numbers in order of time. Runs may be interleaved, as parallel simulators write them."""
    for column in labels:
        if "" in (cells := table.cells(column)):
            raise table.error(cells.index(""), f"column {table.label(column)} is empty; name the run")
    keys: list[Sequence[object]] = [table.cells(column) for column in labels]
    parts = [row.part for row in table.rows]
    # A header that comes again starts new runs, unless time carries on across it.
    if steps is None or len(set(zip(parts, steps, *keys, strict=True))) > len(set(zip(steps, *keys, strict=True))):
        keys.insert(0, parts)
    if restarts and not labels and steps is not None and steps[0] == steps.min() and np.diff(steps).all():
        keys.append(np.cumsum(steps == steps[0]).tolist())  # with no run column, a run starts where time does
    grouped: dict[tuple[object, ...], list[int]] = {}
    for row, (_, *key) in enumerate(zip(parts, *keys, strict=True)):
        grouped.setdefault(tuple(key), []).append(row)
    runs = [np.array(grouped[key]) for key in sorted(grouped, key=lambda key: [(len(str(k)), str(k)) for k in key])]
    return runs if steps is None else [rows[np.argsort(steps[rows], kind="stable")] for rows in runs]


def labels_of_repeats(table: Table, taken: Collection[int], steps: np.ndarray) -> list[int]:
    """Where steps repeat, a column that is headed like a run's label and tells the repeats apart."""
    most = max(Counter(steps).values())
    for column in table.others(taken):
        cells = table.cells(column)
        apart = len(set(cells)) == most > 1 and len(set(zip(cells, steps, strict=True))) == len(cells)
        if apart and names_runs(table, column):
            return [column]
    return []


def check_several_steps(table: Table, time: int | None, labels: list[int]) -> None:
    """A simulator may save one row for each run, which is no series."""
    row_for_each_run = any(not table.repeats(column) for column in labels)
    if len(table.rows) > 1 and (row_for_each_run or (time is not None and not table.varies(time))):
        raise ValueError(
            f"{table.path} {ONLY_LAST_STEPS}. If it holds more, say so with --time, --run or --row-per-run"
        )


def even_stride(table: Table, time: int, times: Times, runs: list[np.ndarray], *, any_size: bool) -> float:
    """The time from one row of a run to the next, which must be 1 unless it is dated or of `any_size`."""
    gaps = np.concatenate([np.diff(times.values[rows]) for rows in runs])
    gaps = gaps[gaps > 0]
    even = bool(gaps.size) and np.allclose(gaps, gaps.min(), rtol=1e-6, atol=0)
    stride, slack = float(gaps.min()) if any_size and gaps.size else 1.0, 1e-6
    if times.dated and gaps.size:
        stride, slack = float(np.quantile(gaps, 0.5, method="lower")), DATE_SLACK
    for rows in runs:
        moves = np.diff(times.values[rows])
        for gap in np.flatnonzero((moves > 0) & ~np.isclose(moves, stride, rtol=slack, atol=0))[:1]:
            before, after = (table.cells(time)[row] for row in rows[gap : gap + 2])
            remedy = f"--time {table.label(time)} if each row is one" if even else "--time none if it is not time"
            raise table.error(
                rows[gap + 1],
                f"step {after} follows step {before} in column {table.label(time)}; "
                f"give one row for every generation of a run, or add {remedy}",
            )
    return stride


def check_one_row_a_step(
    table: Table, time: int, steps: np.ndarray, runs: list[np.ndarray], taken: Collection[int]
) -> None:
    for rows in runs:
        for again in np.flatnonzero(np.diff(steps[rows]) == 0)[:1]:
            others = table.listing(column for column in table.others(taken) if table.varies(column))
            each = np.unique(steps[rows], return_counts=True)[1].min() > 1
            which = "each step" if each else f"step {table.cells(time)[rows[again]]}"
            raise table.error(
                rows[again + 1],
                f"{which} has several rows; add --sum-rows if they "
                f"are parts of one population, such as sites, or name the column of runs with --run"
                + (f" ({others})" if others else ""),
            )


def check_untimed(table: Table, runs: list[np.ndarray]) -> None:
    """With no column of time, an empty line inside a run may be a missing value."""
    for rows in runs:
        blanks = np.array([table.rows[row].blanks for row in rows[1:]], int)
        for row in rows[1:][blanks > blanks.min(initial=10**9)][:1]:
            raise ValueError(
                f"{table.path}, line {table.rows[row].line - 1}: a value is missing; put a number there, or remove "
                "the line if no generation was skipped"
            )


def check_no_hidden_runs(table: Table, taken: Collection[int]) -> None:
    """With nothing else to tell runs apart, labels that come in blocks or by turns may do so."""
    for column in table.others(taken):
        codes, labels = pd.factorize(np.array(table.cells(column), object))
        in_blocks, by_turns = (np.diff(codes) >= 0).all(), (codes == np.arange(len(codes)) % len(labels)).all()
        sizes = np.bincount(codes)
        if len(labels) > 1 and sizes.min() >= max(4, sizes.max() / 2) and (in_blocks or by_turns):
            raise ValueError(
                f"{table.path}: column {table.label(column)} may tell runs apart; give --run {table.label(column)} "
                "if it does, or --run none if the file is one run"
            )


def check_one_setting(table: Table, runs: list[np.ndarray], taken: Collection[int]) -> None:
    """A column that is constant within runs but differs between them is a swept parameter."""
    if len(runs) < 2 or max(map(len, runs)) < 2:
        return
    for column in table.others(taken):
        exempt = names_runs(table, column) or numbers_rows(table, column)
        if not exempt and table.varies(column) and table.steady_within(column, runs):
            raise ValueError(
                f"the runs in {table.path} differ in {table.label(column)}, so they may not be replicates; keep the "
                "runs of one setting. If that column only labels the runs, name it with --run; if it labels parts of "
                "one population, add --sum-rows"
            )
