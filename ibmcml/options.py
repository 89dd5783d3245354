"""From declared options to flags, so that each means the same in every command."""

import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from compare.options import OBSERVED_OPTIONS, WORLD_OPTIONS, Option, options_of
from compare.request import Request

DECLARED = WORLD_OPTIONS | options_of(Request) | OBSERVED_OPTIONS
REQUEST_FLAGS = [name for name, declared in options_of(Request).items() if declared.placeholder is not None]
STUDY_FLAGS = [*WORLD_OPTIONS, *REQUEST_FLAGS]

Command = Callable[..., None]


def _flag(name: str, declared: Option) -> Any:
    """The annotation that makes a command's parameter a flag. One that is not given is None, or False."""
    meaning, kind, placeholder, _ = declared
    settings: dict[str, Any] = {"help": meaning, "metavar": placeholder or None, "show_default": False}
    given: Any = bool if kind is bool else (list[str] if kind is list else kind) | None  # type: ignore[operator]
    callback = _in_home if kind is Path else None
    return Annotated[given, typer.Option(f"--{name.replace('_', '-')}", callback=callback, **settings)]


def with_flags(*names: str, without: tuple[str, ...] = (), **own: Option) -> Callable[[Command], Command]:
    """Add declared options, and a command's `own`, to its parameters. Those it does not name reach its `**flags`."""

    def decorate(command: Command) -> Command:
        options = {name: DECLARED[name] for name in names if name not in without} | own
        parameters = inspect.signature(command).parameters.values()
        arguments = [each for each in parameters if each.kind is not each.VAR_KEYWORD and each.name not in options]
        for name, declared in options.items():
            default = False if declared.kind is bool else None
            kind = inspect.Parameter.KEYWORD_ONLY
            arguments.append(inspect.Parameter(name, kind, default=default, annotation=_flag(name, declared)))
        vars(command)["__signature__"] = inspect.Signature(arguments)
        command.__annotations__ = {each.name: each.annotation for each in arguments}
        return command

    return decorate


def path_argument(meaning: str, placeholder: str) -> Any:
    return typer.Argument(help=meaning, metavar=placeholder, callback=_in_home)


def _in_home(path: Path | None) -> Path | None:
    """A shell leaves ~ alone in quotation marks, after --out=, and on Windows."""
    return None if path is None else Path(os.path.expanduser(path))  # noqa: PTH111
