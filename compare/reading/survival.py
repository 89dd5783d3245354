"""Yearly counts of individuals and survivors in a table."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from compare.reading.numerals import is_number
from compare.reading.roles import numbers_rows, time_column
from compare.reading.table import Table, read_table
from compare.statistics.survivorship import impossible_years

NUMBER_HEADINGS = ("number", "n", "alive", "individuals", "total", "count", "marked", "at risk")
SURVIVOR_HEADINGS = ("survivors", "m", "survived", "surviving", "number surviving")
YEAR_HEADINGS = ("year", "season", "time", "t")
GROUP_HEADINGS = ("group", "class", "age class", "stage", "age", "cohort", "population", "species", "site")


class Groups(dict[str, pd.DataFrame]):
    """For each group ("" if there are none), the number and the survivors, indexed by year."""

    note: str  # what was read and what was left out, for the user to check


def read_survival(
    path: str | PathLike[str],
    *,
    number: str | None = None,
    survivors: str | None = None,
    group: str | None = None,
    time: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Groups:
    table = read_table(path, sheet=sheet, decimal=decimal)
    counts = {"--number": number, "--survivors": survivors}
    roles = {option: table.choose(wanted, option) for option, wanted in counts.items() if wanted}
    for option, wanted in {"--time": time, "--group": group}.items():
        if wanted and (wanted.lower() != "none" or table.find(wanted) is not None):
            roles[option] = table.choose(wanted, option)
    table.check_distinct(list(roles.values()))
    for option, headings in {"--survivors": SURVIVOR_HEADINGS, "--number": NUMBER_HEADINGS}.items():
        if option not in roles:
            roles[option] = _count_column(table, option, headings, roles)
    taken = set(roles.values())
    group_column = roles.get("--group") if group else table.find(*GROUP_HEADINGS, besides=taken)
    year_column = roles.get("--time") if time else _year_column(table, {*taken, group_column} - {None})
    if not group and group_column is not None and not _holds_groups(table, group_column, year_column):
        group_column = None
    table, totals = _without_totals(table, [roles["--number"], roles["--survivors"]], year_column, group_column)
    alive, lived = table.numbers(roles["--number"]), table.numbers(roles["--survivors"])
    for row in impossible_years(alive, lived):
        raise table.error(
            row,
            f"{lived[row]:g} survivors of {alive[row]:g} is impossible; give whole counts, with at least one "
            "individual and no more survivors than individuals",
        )
    years = [f"line {row.line}" for row in table.rows] if year_column is None else table.cells(year_column)
    frame = pd.DataFrame({"number": alive, "survivors": lived}, years).astype(int)
    names = _groups(table, group_column)
    for row in pd.MultiIndex.from_arrays([names, years]).duplicated().nonzero()[0]:
        raise table.error(row, f"the year {years[row]!r} comes twice; name the column of groups with --group")
    groups = Groups({str(name): rows for name, rows in frame.groupby(pd.Index(names), sort=False)})
    used = {"number": roles["--number"], "survivors": roles["--survivors"], "year": year_column, "group": group_column}
    columns = {role: column for role, column in used.items() if column is not None}
    account = ", ".join(f"{role} from column {table.label(column)}" for role, column in columns.items())
    groups.note = f"{table.source}: {account}.{table.leavings(columns.values())}{totals}"
    return groups


def _count_column(table: Table, option: str, headings: tuple[str, ...], roles: dict[str, int]) -> int:
    """The column with the first heading, or else the only one with any of them that the counts allow."""
    if (column := table.find(headings[0], besides=roles.values())) is not None:
        return column
    found = [column for name in headings if (column := table.find(name, besides=roles.values())) is not None]
    if len(found) > 1 and option == "--number":
        lived = table.numbers_among(roles["--survivors"])
        candidates = ((column, table.numbers_among(column)) for column in found)
        found = [
            column for column, alive in candidates if alive.shape == lived.shape and (alive >= lived).all()
        ] or found
    if len({tuple(table.cells(column)) for column in found}) != 1:
        choices = table.listing(found or None)
        raise ValueError(f"{table.path} has no column called {headings[0]!r}; give {option} one of {choices}")
    return found[0]


def _year_column(table: Table, taken: Collection[int | None]) -> int | None:
    used = [column for column in taken if column is not None]
    column = table.find(*YEAR_HEADINGS, besides=used)
    if column is None:
        column = time_column(table, used, series_known=True)
    return None if column is None or (numbers_rows(table, column) and not table.cells(column)[0][1:]) else column


def _holds_groups(table: Table, column: int, year_column: int | None) -> bool:
    """A heading such as population may stand over a measurement, whose values seldom come again."""
    sizes = Counter(cell.casefold() for cell in table.cells(column))
    if year_column is not None and table.repeats(year_column):
        return True
    return min(sizes.values()) > 1 if any(map(is_number, sizes)) else max(sizes.values()) > 1


def _without_totals(table: Table, counts: list[int], year: int | None, group: int | None) -> tuple[Table, str]:
    """A total is labelled unlike the years, and is the sum of the years of its group or of all groups."""
    values = np.column_stack([table.numbers(column) for column in counts])
    groups = np.array([""] * len(values) if group is None else [name.casefold() for name in table.cells(group)])
    if year is None:
        odd = np.zeros(len(values), bool)
        for name in set(groups) if len(values) > 3 else ():
            rows = np.flatnonzero(groups == name)
            leads = len(rows) > 2 and (values[rows[1:]].sum(axis=0) == values[rows[0]]).all()
            odd[rows[0 if leads else -1]] = True  # a total stands first or last in its group
    else:
        forms = [re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell)) for cell in table.cells(year)]
        odd = np.array(forms) != Counter(forms).most_common(1)[0][0]
    totals = []
    for row in np.flatnonzero(odd).tolist():
        parts = (~odd & (groups == groups[row]), ~odd, (np.arange(len(odd)) < row) & (groups == groups[row]))
        if any(part.sum() > 1 and (values[part].sum(axis=0) == values[row]).all() for part in parts):
            totals.append(row)
        elif year is not None and not re.search(r"\d", table.cells(year)[row]) and "0" in forms[odd.argmin()]:
            raise table.error(
                row, f"{table.cells(year)[row]!r} is neither a year nor the total of the years; correct or remove it"
            )
    words = "".join(f" The total on line {table.rows[row].line} was left out." for row in totals)
    return replace(table, rows=[row for index, row in enumerate(table.rows) if index not in totals]), words


def _groups(table: Table, column: int | None) -> list[str]:
    """Names that differ only in letter case or spacing are one group, under its first spelling."""
    if column is None:
        return [""] * len(table.rows)
    names = [" ".join(name.split()) for name in table.cells(column)]
    if "" in names:
        raise table.error(names.index(""), f"column {table.label(column)} is empty; name the group on every row")
    spellings: dict[str, str] = {}
    return [spellings.setdefault(name.casefold(), name) for name in names]
