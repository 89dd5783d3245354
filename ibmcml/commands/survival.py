"""ibmcml survivorship."""

import math
from pathlib import Path

import pandas as pd

from compare import survivorship
from compare.reading.survival import read_survival
from experiments.kendall.survival import EXAMPLE
from ibmcml.commands.tables import number, print_table
from ibmcml.commands.terminal import console


def survivorship_command(
    file: Path | None, level: float, *, example: bool, exclude: str | None, **reading: str | None
) -> None:
    if (file is not None) == example:
        raise ValueError("give either a FILE with the columns year, number and survivors, or --example")
    path = file or EXAMPLE
    read = read_survival(path, **reading)
    excluded = {year.strip() for year in (exclude or "").split(",")} - {""}
    for year in sorted(excluded.difference(*(table.index for table in read.values()))):
        raise ValueError(f"{path} has no year {year!r}; give --exclude years as the file writes them")
    groups = {name: table[~table.index.isin(excluded)] for name, table in read.items()}
    for name in (name for name, table in groups.items() if len(table) < 2):
        raise ValueError(f"{path} has fewer than two years{f' of {name!r}' if name else ''}; give at least two")
    if example:
        console.print(f"Acorn Woodpeckers (Stacey and Taper 1992, as rebuilt by Kendall), from {path}")
    else:
        console.print(read.note)
    for name, table in groups.items():
        _report(name, table, level)


def _report(name: str, table: pd.DataFrame, level: float) -> None:
    result = survivorship(table["number"], table["survivors"], level=level)
    years = result.years.set_index(table.index)
    headings = {
        "survival": "survival",
        "cumulative": "P(so few)",
        "fitted": "by density",
        "cumulative_fitted": "P(so few)",
    }
    shown = [column for column in headings if column in years]
    print_table(
        [name or "year", "number", "survivors", *(headings[column] for column in shown)],
        (
            [str(year), str(row["number"]), str(row["survivors"]), *(f"{row[column]:.4f}" for column in shown)]
            for year, row in years.iterrows()
        ),
    )
    finding = "varies more than" if result.g_p_value < level else "varies no more than"
    console.print(
        f"G-test: survival {finding} chance explains (G = {result.g:.4f} on {len(years) - 1} degrees of freedom, "
        f"p = {number(result.g_p_value, 2)})."
    )
    if years["scarce"].any():
        console.print(
            f"  It expects under 5 survivors or deaths in {', '.join(years.index[years['scarce']])}; "
            "trust the exact test, or leave those out with --exclude."
        )
    console.print(f"Exact test: {_unusual(years['unusual'], level)}.")
    if math.isnan(result.slope):
        console.print("Density dependence needs at least three years that differ in number and in survival.")
        return
    console.print(
        f"Density: survival = {result.intercept:.4g} {'-' if result.slope < 0 else '+'} {abs(result.slope):.4g} N "
        f"(p = {number(result.slope_p_value, 3)}, r² = {result.r_squared:.3f}). "
        f"Allowing for that, {_unusual(years['unusual_fitted'], level)}."
    )
    if result.logistic:
        console.print(
            "  That line gives some year a chance of survival outside 0 to 1, so the column 'by density' and its "
            "test use a logistic curve, which stays between them."
        )


def _unusual(flags: pd.Series, level: float) -> str:
    return f"unusual at the {level:g} level: {', '.join(flags.index[flags])}" if flags.any() else "no year is unusual"
