"""Command-line options, each defined once so that it means the same everywhere."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


def _option(meaning: str, placeholder: str, *names: str) -> Any:
    return Option(*names, help=meaning, metavar=placeholder, show_default=False)


def _in_home(path: Path | None) -> Path | None:
    """A shell leaves ~ alone in quotation marks, after --out=, and on Windows."""
    return None if path is None else Path(os.path.expanduser(path))  # noqa: PTH111


def path_option(meaning: str, placeholder: str) -> Any:
    return Option(help=meaning, metavar=placeholder, show_default=False, callback=_in_home)


def path_argument(meaning: str, placeholder: str) -> Any:
    return Argument(help=meaning, metavar=placeholder, callback=_in_home)


# These are text because a sweep takes lists and ranges.
N = Annotated[str | None, _option("Side of the world, in sites (100).", "SITES")]
S = Annotated[str | None, _option("Longest jump along each axis (5).", "SITES")]
B = Annotated[str | None, _option("Offspring of a site that breeds (10).", "NUMBER")]
Rule = Annotated[str | None, _option("scramble (default), contest, pairs, or a table such as 0,1,0.5,0.", "RULE")]
Offspring = Annotated[str | None, _option("fixed (default), or poisson, which allows any b.", "LAW")]
Kernel = Annotated[str | None, _option("uniform (default), bell, geometric, or 2s+1 weights.", "SHAPE")]
StartDensity = Annotated[str | None, _option("Mean individuals a site at the start (1).", "NUMBER")]

Set = Annotated[
    list[str] | None, _option("A parameter of a companion model, such as D=0.3; repeatable.", "NAME=VALUE", "--set")
]

Models = Annotated[str | None, _option("Models, separated by commas (ibm,cml,refined).", "NAMES")]
Patch = Annotated[int | None, _option("Patch side of refined (s). At 1 it is the IBM, in law.", "SITES")]
Generations = Annotated[int | None, _option("Length of each run (5000).", "COUNT")]
Keep = Annotated[int | None, _option("Last generations used by statistics (1000, or half a short run).", "COUNT")]
Replicates = Annotated[int | None, _option("Runs of each model at each point (compare 8, sweep 4).", "COUNT")]
Seed = Annotated[int | None, _option("Seed; with none, one is drawn, shown and stored.", "NUMBER")]

Workers = Annotated[int | None, _option("Runs at once (all cores). The numbers do not depend on it.", "COUNT")]
OutFolder = Annotated[Path | None, path_option("Folder for results and figures (under results/).", "FOLDER")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace other results found at --out.")]
Format = Annotated[str | None, _option("Figure formats: png (default), pdf, svg, or several.", "NAMES")]
Scheduler = Annotated[str | None, _option("Run on this Dask scheduler instead of threads.", "ADDRESS")]

Observed = Annotated[
    Path | None, path_option("A series of your own (CSV, TSV or .xlsx), to set beside the models.", "FILE")
]
Column = Annotated[list[str] | None, _option("Its densities, by heading or number; several are a run each.", "NAMES")]
Time = Annotated[str | None, _option("The column of time, or none.", "NAME")]
Run = Annotated[str | None, _option("The column or columns that tell runs apart, or none.", "NAMES")]
Sheet = Annotated[str | None, _option("The sheet of a workbook, by name or number.", "NAME")]
RowPerRun = Annotated[bool, Option("--row-per-run", help="Each row is a run, with time going across.")]
SumRows = Annotated[bool, Option("--sum-rows", help="Add up the rows of one step, such as one for each site.")]
Counts = Annotated[bool, Option("--counts", help="The series holds counts: divide them by n².")]
Decimal = Annotated[str | None, _option("The file's decimal mark, . or , where it is in doubt.", "MARK")]

NumberColumn = Annotated[str | None, _option("The column of individuals at the start of each year.", "NAME")]
SurvivorsColumn = Annotated[str | None, _option("The column of those that survived it.", "NAME")]
GroupColumn = Annotated[
    str | None, _option("The column of groups to test apart, such as age classes, or none.", "NAME")
]
