"""Checks on single values. Each error names the value, the rule and a fix."""

import difflib
import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any


def real_number(name: str, value: Any, low: float, high: float) -> float:
    """Return `value`, as an int if it is whole, so that 10 and 10.0 describe the same world."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or value != value:  # only NaN differs from itself
        raise ValueError(f"{name} = {value!r} is not a number; give one from {low:,} to {high:,}")
    number: Any = int(value) if isinstance(value, Integral) else value  # NumPy's integers would be floored as floats
    if not low <= number <= high:
        raise ValueError(f"{name} = {number} is out of range; give a value from {low:,} to {high:,}")
    return int(number) if number == math.floor(number) else float(number)


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high`."""
    number = real_number(name, value, low, high)
    if not isinstance(number, int):
        raise ValueError(f"{name} = {value} must be a whole number; try {max(round(number), low)}")
    return number


def one_of(name: str, value: Any, choices: Iterable[str]) -> str:
    """Return the choice that `value` spells, in any letter case, or suggest the nearest."""
    by_spelling = {choice.lower(): choice for choice in choices}
    spelling = str(value).strip().lower()
    if spelling in by_spelling:
        return by_spelling[spelling]
    nearest = difflib.get_close_matches(spelling, by_spelling, n=1, cutoff=0.5)
    listed = ", ".join(by_spelling.values())
    if nearest:
        raise ValueError(f"unknown {name} {value!r}; did you mean {by_spelling[nearest[0]]!r}? Choose from {listed}")
    raise ValueError(f"unknown {name} {value!r}; choose from {listed}")


def name_or_table(name: str, value: Any, names: Iterable[str], largest: float) -> str | tuple[float, ...]:
    """Read one of `names`, or numbers given as a sequence or as text such as "0,1,0"."""
    if isinstance(value, str) and "," not in value:
        try:
            return one_of(name, value, names)
        except ValueError as error:
            raise ValueError(f"{error}, or give numbers separated by commas") from None
    if isinstance(value, str):
        try:
            value = [float(entry) for entry in value.split(",")]
        except ValueError:
            raise ValueError(f"{name} = {value!r} must hold numbers only, as in 0,1,0") from None
    if not isinstance(value, Iterable):
        raise ValueError(f"{name} = {value!r} must be a list of numbers or one of {', '.join(names)}")
    return tuple(real_number(f"an entry of {name}", entry, 0, largest) for entry in value)


def store_checked(instance: object, **values: Any) -> None:
    """Give a frozen dataclass the checked values of its fields, from its `__post_init__`.

    A frozen value refuses ordinary assignment, even while it is being made. This is the one place
    that goes round the refusal, so that a field can hold the tidied form of what the user gave.
    """
    for name, value in values.items():
        object.__setattr__(instance, name, value)
