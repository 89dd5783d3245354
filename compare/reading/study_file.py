"""A study file: TOML whose keys are the options of `ibmcml sweep`."""

import dataclasses
import re
import tomllib
from pathlib import Path
from typing import Any

from compare.catalogue import DESCRIPTIONS
from compare.reading.text import read_text
from compare.storage.study_text import RUN_KEYS
from ibm.checks import one_of

LARGEST_STUDY_FILE = 30_000_000
PARAMETERS = list(
    dict.fromkeys(field.name.lower() for kind in DESCRIPTIONS.values() for field in dataclasses.fields(kind))
)
PATH_KEYS = ("out", "observed")
TEXT_KEYS = ("column", "decimal", "scheduler", "format", *PATH_KEYS)
KEYS = [*PARAMETERS, "models", *RUN_KEYS, "workers", "counts", *TEXT_KEYS]

# What a word processor puts in place of plain characters.
_PLAIN = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'", "\xa0": " ", "\u200b": None})


def read_study_file(path: Path) -> dict[str, Any]:
    """The options in the file. Paths in it are taken from the file's own folder."""
    options: dict[str, Any] = {}
    for spelling, value in _parse(path).items():
        try:
            if isinstance(value, dict):
                raise ValueError(f"[{spelling}] is a section, but a study has none; remove that line")
            key = one_of("key", spelling.replace("-", "_"), KEYS)
            if key in options:
                raise ValueError(f"{key} is given twice; remove one")
            if key in TEXT_KEYS and not isinstance(value, str):
                raise ValueError(f"{key} = {value!r} must be text; put it in quotation marks")
            if key == "counts" and not isinstance(value, bool):
                raise ValueError(f"counts = {value!r} must be true or false")
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        options[key] = path.parent / value if key in PATH_KEYS else value
    if not options:
        raise ValueError(f'{path} sets nothing; give it lines such as b = "1:20"')
    return options


def _parse(path: Path) -> dict[str, Any]:
    text = read_text(path, LARGEST_STUDY_FILE)
    tidied = re.sub(r"(?im)(=\s*)(true|false)\b", lambda m: m[1] + m[2].lower(), text.translate(_PLAIN))
    for attempt in (text, tidied):
        try:
            return tomllib.loads(attempt)
        except (ValueError, RecursionError) as error:
            problem = error
    raise ValueError(
        f'{path} is not valid TOML: {problem}. Write names and ranges in quotation marks (b = "1:20"), '
        "lists in brackets (s = [2, 3]) and decimals with a point"
    )
