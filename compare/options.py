"""How an option is declared. Flags, their help, the keys of study files and the checks all follow from this."""

import dataclasses
from pathlib import Path
from typing import Any, NamedTuple


class Option(NamedTuple):
    meaning: str
    kind: type | None = None  # int, bool, str, Path, or list for texts; None if only Python can give it
    placeholder: str | None = None  # for its value in the help; None if it has no flag
    bounds: tuple[int, int] | None = None  # of a whole number


def option(default: Any, *declaration: Any) -> Any:
    """A dataclass field that is also an `Option`."""
    return dataclasses.field(default=default, metadata={"option": Option(*declaration)})


def options_of(kind: Any) -> dict[str, Option]:
    return {field.name: field.metadata["option"] for field in dataclasses.fields(kind) if field.metadata}


# The parameters that have a flag. Any other is given with --set. They are text, since a sweep takes ranges.
WORLD_OPTIONS = {
    "n": Option("Side of the world, in sites (100).", str, "SITES"),
    "s": Option("Longest jump along each axis (5).", str, "SITES"),
    "b": Option("Offspring of a site that breeds (10).", str, "NUMBER"),
    "rule": Option(
        "scramble (default), contest, pairs, a table such as 0,1,0.5,0, or a map: ricker:A, beverton-holt:A, "
        "hassell:A,BETA, maynard-smith:A,BETA, ceiling:M, escape:A, attack:A.",
        str,
        "RULE",
    ),
    "offspring": Option("fixed (default), or poisson, which allows any b.", str, "LAW"),
    "kernel": Option("uniform (default), bell, geometric, or 2s+1 weights.", str, "SHAPE"),
    "start_density": Option("Mean individuals a site at the start (1).", str, "NUMBER"),
    "edges": Option("torus (default), absorbing (default with a map), or reflecting.", str, "KIND"),
    "habitat": Option("A map of the chance that each site breeds, or example.", Path, "FILE"),
    "quality": Option("What the map's values mean: codes such as 2=1,3=0.5, or a scale such as 0:100.", str, "MEANING"),
    "cell": Option("Make each cell of the map this many sites across (1).", int, "SITES"),
    "start_in": Option("everywhere (default), left, centre, or a map.", str, "PLACE"),
    "community": Option("Several species: host-parasitoid, competitors, or a study file.", str, "NAME"),
    "set": Option("Any parameter, such as host.b=3, or D=0.3 for a companion model; repeatable.", list, "NAME=VALUE"),
}
LANDSCAPE_OPTIONS = ("edges", "habitat", "quality", "cell", "start_in")
# The keywords of `read_series`.
SERIES_OPTIONS = {
    "column": Option(
        "Its densities, by heading or number; several are a run each, or one for each species.", list, "NAMES"
    ),
    "time": Option("The column of time, or none.", str, "NAME"),
    "run": Option("The column or columns that tell runs apart, or none.", list, "NAMES"),
    "sheet": Option("The sheet of a workbook, by name or number.", str, "NAME"),
    "row_per_run": Option("Each row is a run, with time going across.", bool, ""),
    "sum_rows": Option("Add up the rows of one step, such as one for each site.", bool, ""),
    "decimal": Option("The file's decimal mark, . or , where it is in doubt.", str, "MARK"),
}
OBSERVED_OPTIONS = {
    "observed": Option("A series of your own (CSV, TSV or .xlsx), to set beside the models.", Path, "FILE"),
    **SERIES_OPTIONS,
    "counts": Option("The series holds counts: divide them by the number of sites.", bool, ""),
}
