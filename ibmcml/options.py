"""Command-line options, each defined once so that it means the same everywhere."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option


def _option(meaning: str, placeholder: str, *names: str) -> Any:
    return Option(*names, help=meaning, metavar=placeholder, show_default=False)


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
OutFolder = Annotated[Path | None, _option("Folder for results and figures (under results/).", "FOLDER")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace other results found at --out.")]
Format = Annotated[str | None, _option("Figure formats: png (default), pdf, svg, or several.", "NAMES")]
Scheduler = Annotated[str | None, _option("Run on this Dask scheduler instead of threads.", "ADDRESS")]

Observed = Annotated[Path | None, _option("A CSV or TSV series of your own, to set beside the models.", "FILE")]
Column = Annotated[str | None, _option("Its column of densities, by heading or number.", "NAME")]
Counts = Annotated[bool, Option("--counts", help="That column holds counts: divide them by n².")]
Decimal = Annotated[str | None, _option("The file's decimal mark, . or , where it is in doubt.", "MARK")]

NumberColumn = Annotated[str | None, _option("The column of individuals at the start of each year.", "NAME")]
SurvivorsColumn = Annotated[str | None, _option("The column of those that survived it.", "NAME")]
GroupColumn = Annotated[str | None, _option("The column of groups to test apart, such as age classes.", "NAME")]
