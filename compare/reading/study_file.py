"""A study file: TOML whose keys are the options of `ibmcml sweep`."""

import dataclasses
import re
import tomllib
from pathlib import Path
from typing import Any

from compare.catalogue import DESCRIPTIONS
from compare.reading.series import SERIES_OPTIONS
from compare.reading.text import expand_home, read_text
from compare.storage.study_text import RUN_KEYS
from ibm.checks import one_of

LARGEST_STUDY_FILE = 30_000_000
PARAMETERS = list(
    dict.fromkeys(field.name.lower() for kind in DESCRIPTIONS.values() for field in dataclasses.fields(kind))
)
PATH_KEYS = ("out", "observed")
OBSERVED_KEYS = (*SERIES_OPTIONS, "counts")
SWITCH_KEYS = ("counts", *(key for key, default in SERIES_OPTIONS.items() if default is False))
TEXT_KEYS = ("decimal", "scheduler", "format", *PATH_KEYS)
KEYS = [*PARAMETERS, "models", *RUN_KEYS, "workers", "scheduler", "format", *PATH_KEYS, *OBSERVED_KEYS]
_WINDOWS_PATHS = r"write a Windows path with forward slashes, or in single quotation marks: 'results\new'"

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
            value = _checked(key, value)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        options[key] = path.parent / expand_home(value) if key in PATH_KEYS else value
    if not options:
        raise ValueError(f'{path} sets nothing; give it lines such as b = "1:20"')
    return options


def _checked(key: str, value: Any) -> Any:
    items = value if isinstance(value, list) and key in ("format", "column", "run") else [value]
    if key in SWITCH_KEYS:
        if not isinstance(value, bool):
            raise ValueError(f"{key} = {value!r} must be true or false")
    elif key in TEXT_KEYS or key in SERIES_OPTIONS:
        kinds = (str,) if key in TEXT_KEYS else (str, int)  # a column or a sheet may go by its number
        if not items or any(type(item) not in kinds for item in items):
            raise ValueError(f"{key} = {value!r} must be text; put it in quotation marks")
    if key in PATH_KEYS and re.search(r"[\x00-\x1f]", value):
        raise ValueError(f"{key} = {value!r} holds a backslash that TOML reads as a control code; {_WINDOWS_PATHS}")
    return ",".join(items) if key == "format" else value


def _parse(path: Path) -> dict[str, Any]:
    text = read_text(path, LARGEST_STUDY_FILE)
    tidied = re.sub(r"(?im)(=\s*)(true|false)\b", lambda m: m[1] + m[2].lower(), text.translate(_PLAIN))
    for attempt in (text, tidied):
        try:
            return tomllib.loads(attempt)
        except (ValueError, RecursionError) as error:
            problem = error
    if re.search(r'=\s*"[^"\n]*\\', text):
        raise ValueError(f"{path} is not valid TOML: {problem}. If a backslash is the cause, {_WINDOWS_PATHS}")
    raise ValueError(
        f'{path} is not valid TOML: {problem}. Write names and ranges in quotation marks (b = "1:20"), '
        "lists in brackets (s = [2, 3]) and decimals with a point"
    )
