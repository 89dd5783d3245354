"""Students read the source, so it keeps clear of three puzzling idioms, and every public name explains itself."""

import ast
import dataclasses
import functools
import inspect
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.interface import public_names

ROOT = Path(__file__).parent.parent
PACKAGES = ["ibm", "cml_approx", "compare", "experiments", "ibmcml"]
CHANGING_METHODS = {"update", "setdefault", "pop", "popitem", "clear", "__setitem__", "__delitem__"}


def is_call_of(node, name):
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == name


def is_sequence_literal(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str | bytes)
    return isinstance(node, ast.JoinedStr | ast.List | ast.Tuple)


def is_truth_value(node):
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    return isinstance(node, ast.Compare | ast.BoolOp) or is_call_of(node, "bool")


def multiplies_by_truth(node):
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
        return False
    factors = [node.left, node.right]
    return any(map(is_sequence_literal, factors)) and any(map(is_truth_value, factors))


def nests_conditionals(node):
    if not isinstance(node, ast.IfExp):
        return False
    return any(isinstance(inner, ast.IfExp) for inner in ast.walk(node) if inner is not node)


def is_own_dictionary(node):
    return isinstance(node, ast.Call | ast.Attribute) and ast.unparse(node) in ("vars(self)", "self.__dict__")


def writes_through_vars(node):
    if isinstance(node, ast.Subscript):
        return not isinstance(node.ctx, ast.Load) and is_own_dictionary(node.value)
    if not isinstance(node, ast.Attribute):
        return False
    if isinstance(node.ctx, ast.Store):
        return is_own_dictionary(node)
    return node.attr in CHANGING_METHODS and is_own_dictionary(node.value)


def lines_with(idiom, source):
    tree = ast.parse(source)
    found = {node for node in ast.walk(tree) if idiom(node)}
    if idiom is writes_through_vars:  # unpickling has no other way to fill a frozen value
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef) and node.name == "__setstate__":
                found -= set(ast.walk(node))
    return sorted({node.lineno for node in found})


@pytest.mark.parametrize("idiom", [multiplies_by_truth, nests_conditionals, writes_through_vars])
def test_the_source_is_free_of(idiom):
    files = [file for package in PACKAGES for file in sorted((ROOT / package).rglob("*.py"))]
    assert ROOT / "ibm" / "world.py" in files
    places = [
        f"{file.relative_to(ROOT)}:{line}"
        for file in files
        for line in lines_with(idiom, file.read_text(encoding="utf-8"))
    ]
    assert not places, "\n".join(places)


@pytest.mark.parametrize(
    ("idiom", "source", "lines"),
    [
        (multiplies_by_truth, "'s' * (count > 1)", [1]),
        (multiplies_by_truth, "(not quiet) * f'{name}'", [1]),
        (multiplies_by_truth, "[name] * bool(name)", [1]),
        (multiplies_by_truth, "(name,) * (wide and tall)", [1]),
        (multiplies_by_truth, "'-' * width, counts * (counts > 1)", []),
        (nests_conditionals, "a if b else c if d else e", [1]),
        (nests_conditionals, "f(a if b else c) if d else e", [1]),
        (nests_conditionals, "f(a if b else c, d if e else g)", []),
        (writes_through_vars, "vars(self).update(a=1)", [1]),
        (writes_through_vars, "vars(self)['a'] = 1", [1]),
        (writes_through_vars, "self.__dict__['a'] += 1", [1]),
        (writes_through_vars, "self.__dict__ |= other", [1]),
        (writes_through_vars, "def __init__(self, state):\n    self.__dict__.update(state)", [2]),
        (writes_through_vars, "def __setstate__(self, state):\n    self.__dict__.update(state)", []),
        (writes_through_vars, "vars(self)['a'], vars(self).items()", []),
    ],
)
def test_each_idiom_is_told_from_its_harmless_neighbours(idiom, source, lines):
    assert lines_with(idiom, source) == lines


def has_docstring(thing):
    text = inspect.getdoc(thing) or ""
    if dataclasses.is_dataclass(thing) and text.startswith(f"{thing.__name__}("):
        return False  # a dataclass without a docstring is given its signature for one
    return bool(text)


def undocumented_members(kind, packages):
    """The public methods and properties that `packages` give a class, with no docstring of their own or inherited."""
    members = {}
    for parent in reversed(kind.__mro__):
        if parent.__module__.partition(".")[0] in packages:
            members |= vars(parent)
    return [
        name
        for name, member in members.items()
        if not name.startswith("_")
        and (inspect.isroutine(member) or isinstance(member, property | functools.cached_property))
        and not has_docstring(getattr(kind, name))
    ]


def test_every_public_name_and_member_has_a_docstring():
    pytest.importorskip("marimo")  # the lab has public names too
    missing = []
    for name in public_names():
        found = resolve_name(name)
        if callable(found) and not has_docstring(found):  # a constant cannot carry one
            missing.append(name)
        if inspect.isclass(found):
            missing += [f"{name}.{member}" for member in undocumented_members(found, PACKAGES)]
    assert not missing, "\n".join(missing)


def test_missing_docstrings_are_noticed():
    @dataclasses.dataclass
    class Sample:
        size: int = 1

        def explained(self):
            """Has one."""

        def method(self): ...

        @property
        def area(self): ...

        @functools.cached_property
        def volume(self): ...

        @classmethod
        def made(cls): ...

        def _private(self): ...

    assert not has_docstring(Sample)
    assert undocumented_members(Sample, [__name__.partition(".")[0]]) == ["method", "area", "volume", "made"]
