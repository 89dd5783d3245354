"""Yearly counts of individuals and survivors in a table."""

from pathlib import Path

import pandas as pd

from compare.reading.table import Table, read_table
from compare.statistics.survivorship import impossible_years

NUMBER_HEADINGS = ("number", "n", "alive", "individuals", "total", "count", "marked", "at risk")
SURVIVOR_HEADINGS = ("survivors", "m", "survived", "surviving", "number surviving")
YEAR_HEADINGS = ("year", "season", "time", "t")
GROUP_HEADINGS = ("group", "class", "age class", "stage", "age", "cohort", "population", "species", "site")


def read_survival(
    path: Path,
    *,
    number: str | None = None,
    survivors: str | None = None,
    group: str | None = None,
    decimal: str | None = None,
) -> dict[str, pd.DataFrame]:
    """For each group ("" if there are none), the number and the survivors, indexed by year."""
    table = read_table(path, decimal=decimal)
    alive = table.numbers(_required(table, number, "--number", NUMBER_HEADINGS))
    lived = table.numbers(_required(table, survivors, "--survivors", SURVIVOR_HEADINGS))
    for row in impossible_years(alive, lived):
        raise table.error(
            row,
            f"{lived[row]:g} survivors of {alive[row]:g} is impossible; give whole counts, with at least one "
            "individual and no more survivors than individuals",
        )
    year_column = table.find(*YEAR_HEADINGS)
    years = [f"line {row.line}" for row in table.rows] if year_column is None else table.cells(year_column)
    frame = pd.DataFrame({"number": alive, "survivors": lived}, years).astype(int)
    groups = _groups(table, table.choose(group, "--group") if group else table.find(*GROUP_HEADINGS))
    for row in pd.MultiIndex.from_arrays([groups, years]).duplicated().nonzero()[0]:
        raise table.error(row, f"the year {years[row]!r} comes twice; name the column of groups with --group")
    return {str(name): rows for name, rows in frame.groupby(pd.Index(groups), sort=False)}


def _required(table: Table, wanted: str | None, option: str, headings: tuple[str, ...]) -> int:
    column = table.choose(wanted, option) if wanted else table.find(*headings)
    if column is None:
        raise ValueError(f"{table.path} has no column called {headings[0]!r}; give {option} one of {table.listing()}")
    return column


def _groups(table: Table, column: int | None) -> list[str]:
    """Names that differ only in letter case or spacing are one group, under its first spelling."""
    if column is None:
        return [""] * len(table.rows)
    names = [" ".join(name.split()) for name in table.cells(column)]
    if "" in names:
        raise table.error(names.index(""), f"column {table.label(column)} is empty; name the group on every row")
    spellings: dict[str, str] = {}
    return [spellings.setdefault(name.casefold(), name) for name in names]
