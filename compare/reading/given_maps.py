"""The maps that a request names, read from their files."""

from typing import Any

from compare.options import MAP_OPTIONS
from compare.reading.habitat import example_habitat, read_habitat
from compare.reading.sources import Given
from ibm.checks import whole_number


def read_maps(given: Given) -> None:
    """Replace the names of the files that hold maps by their contents."""
    parameters = given.parameters
    for name in MAP_OPTIONS:
        if name in given.options and "habitat" not in parameters:
            raise ValueError(f"--{name} describes a map; add --habitat FILE, or leave it out")
    cell = whole_number("cell", given.options.get("cell", 1), 1, 1000)
    quality = given.options.get("quality")
    if str(parameters.get("habitat")) == "example" and quality is None:
        _replace(given, "habitat", example_habitat(cell=cell))
    elif "habitat" in parameters:
        _replace(given, "habitat", read_habitat(parameters["habitat"], quality, cell=cell))
    if "." in str(parameters.get("start_in", "")):  # a file, and not a place such as left
        _replace(given, "start_in", read_habitat(parameters["start_in"], cell=cell))


def _replace(given: Given, name: str, value: Any) -> None:
    last_to_give = next(layer for layer in reversed(given.layers) if name in layer)
    last_to_give[name] = value
