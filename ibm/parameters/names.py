"""Parameters by name, as flags, study files and sweeps give them.

In a community, "host.b" is the b of the species "host", and a plain "b" stands for that of every species. The numbers
of a rule such as "hassell:0.5,2" are "rule.a" and "rule.beta", or in a community "host.rule.a".
"""

import functools
import math
import re
from collections.abc import Mapping
from typing import Any

from ibm.checks import one_of
from ibm.parameters.declaration import Parameter, declarations

_RULE_NUMBER = re.compile(r"(?:(?P<owner>[^.]+)\.)??(?P<trait>rule\.(?:[^.]+\.)?(?:a|beta|m))", re.IGNORECASE)
_IN_A_RULE = Parameter(math.nan, "A number inside a rule.")  # it has no default of its own


def is_rule_number(name: str) -> bool:
    return _RULE_NUMBER.fullmatch(name) is not None


def trait(name: str) -> str:
    """The "b" of "host.b", or the "rule.a" of "host.rule.a"."""
    number = _RULE_NUMBER.fullmatch(name)
    return number["trait"] if number else name.rpartition(".")[2]


def owner(name: str) -> str:
    """The "host" of "host.b", or "" if the name has no species in it."""
    return name.removesuffix(trait(name)).removesuffix(".")


@functools.cache
def traits_of(kind: type) -> Mapping[str, Parameter]:
    """The parameters that each named species of this kind of description has. A `World` has no named species."""
    for declared in declarations(kind).values():
        if declared.parts:
            return declarations(declared.parts)
    return {}


@functools.cache
def parameters_of(kind: type) -> Mapping[str, Parameter]:
    """All that can be given to this kind of description without naming a species."""
    return {**declarations(kind), **traits_of(kind)}


def declaration(kind: type, name: str) -> Parameter:
    return _IN_A_RULE if is_rule_number(name) else parameters_of(kind)[trait(name)]


def spelling(kind: type, name: str) -> str:
    """The parameter that a user means by `name`, in any letter case."""
    if is_rule_number(name) and "rule" in parameters_of(kind):
        if traits_of(kind) and not owner(name):
            raise ValueError(f"each species of a community has its own rule; name one, as in host.{name}")
        *middle, letter = trait(name).split(".")[1:]
        return ".".join(filter(None, [owner(name), "rule", *middle, letter.lower()]))
    if owner(name) and traits_of(kind):
        return f"{owner(name)}.{one_of('parameter', trait(name), traits_of(kind))}"
    return one_of("parameter", name, parameters_of(kind))


def can_sweep(kind: type, name: str) -> bool:
    return declaration(kind, name).can_sweep


def axes_of(kind: type) -> tuple[str, ...]:
    """The parameters that are dimensions of the results even when they have one value."""
    return tuple(name for name, declared in declarations(kind).items() if declared.is_axis)


def merged(kind: type, earlier: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Parameters from two sources, of which the later wins."""
    for name in later:
        if owner(name) and (trait(name) in earlier or trait(name) in later):
            raise ValueError(f"{trait(name)} is set for every species, and {name} as well; give it for each by name")
    replaced = {name for name in earlier if owner(name) and trait(name) in later}
    for name in filter(is_rule_number, earlier):  # a new rule brings its own numbers
        if f"{owner(name)}.rule".removeprefix(".") in later:
            replaced.add(name)
    for name, declared in declarations(kind).items():
        if later.get(name) is not None:
            replaced.update(declared.replaces)
    kept = {name: value for name, value in earlier.items() if name not in replaced}
    return kept | dict(later)
