"""Has mkdocstrings show what `help()` shows.

It reads the source, but names such as `World` and `sweep` gain their arguments only when they are imported.
"""

import inspect
from pkgutil import resolve_name
from typing import Any

import griffe

import ibmcml

PUBLIC = {*dir(ibmcml), *ibmcml.plots.__all__}


class AsImported(griffe.Extension):
    """Replaces the docstring and the parameters of each public name with those that it has once imported."""

    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        if imported := _imported(cls):
            cls.docstring.value = inspect.getdoc(imported)
            if "__init__" in cls.members:
                cls["__init__"].parameters = _parameters(imported.__init__)
        _mark_examples(cls)

    def on_function(self, *, func: griffe.Function, **_: Any) -> None:
        if imported := _imported(func):
            func.docstring.value = inspect.getdoc(imported)
            func.parameters = _parameters(imported)
        _mark_examples(func)


def _imported(found: griffe.Object) -> Any:
    if found.name in PUBLIC and found.parent.is_module and found.docstring:
        return resolve_name(found.path)
    return None


def _mark_examples(found: griffe.Object) -> None:
    """griffe sets a section as code only under the plural heading."""
    if found.docstring:
        found.docstring.value = found.docstring.value.replace("\nExample:\n", "\nExamples:\n")


def _parameters(imported: Any) -> griffe.Parameters:
    return griffe.Parameters(*map(_parameter, inspect.signature(imported).parameters.values()))


def _parameter(given: inspect.Parameter) -> griffe.Parameter:
    parameter = griffe.Parameter(given.name, kind=griffe.ParameterKind(given.kind.description))
    if given.default is not given.empty:
        parameter.default = repr(given.default)
    if isinstance(given.annotation, str):
        parameter.annotation = given.annotation
    elif given.annotation is not given.empty:
        parameter.annotation = inspect.formatannotation(given.annotation)
    return parameter
