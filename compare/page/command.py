"""The command that makes stored results again."""

import os
import shlex
import subprocess
from importlib import metadata
from pathlib import Path

from compare.catalogue import CATALOGUE
from compare.findings.scope import holds_fronts, is_comparison
from compare.page.content import Command
from compare.page.methods import release_of
from compare.page.phrases import listed
from compare.results import Results
from compare.storage.names import OBSERVED_COPY, STUDY, map_copy
from compare.storage.study_text import study_text

SAVED_BY_HAND = "study-again.toml"


def regenerating_command(results: Results, folder: Path, *, theory: bool) -> Command:
    """The command for the `results` that lie in `folder`. It writes to another folder, so it repeats every run."""
    study = results.study
    own = [model for model in study.models if model not in CATALOGUE]
    if own:
        advice = (
            f"The command line cannot run a class written in Python, such as {own[0]}. "
            "Give ibmcml.sweep the same classes, with the settings in the study file below."
        )
        return Command("", advice, study_text(study))
    stored = _stored_study_file(results, folder)
    name, text = stored or (SAVED_BY_HAND, study_text(study))
    words = ["ibmcml", _verb(results), _as_argument(folder / name), "--out", _as_argument(folder / "again")]
    if theory:
        words.append("--theory")
    advice = "This repeats every run with the same seed. Change the paths if the folder has moved."
    if not stored:
        advice += f" First save the study file below as {folder / name}, since the folder has none of these results."
    inputs = [map_copy(parameter) for parameter in study.maps]
    if study.observed is not None:
        inputs.append("the copy of the observed series")
    if inputs:
        advice += f" The study file needs {listed(inputs)} beside it."
    if release_of(results) != metadata.version("ibmcml"):
        advice += f" These runs were made by ibmcml {release_of(results)}, and another release may give other numbers."
    line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return Command(line, advice, text)


def _verb(results: Results) -> str:
    if holds_fronts(results):
        return "invade"
    return "compare" if is_comparison(results) else "sweep"


def _stored_study_file(results: Results, folder: Path) -> tuple[str, str] | None:
    """The name and text of our copy of the study. A file that merely has its name may ask for something else."""
    ours = {study_text(results.study, name) for name in (OBSERVED_COPY, f"stored-{OBSERVED_COPY}")}
    ours.add(results.dataset.attrs["study"])  # as an earlier release wrote it
    for name in (STUDY, f"stored-{STUDY}"):
        if (folder / name).is_file():
            text = (folder / name).read_text("utf-8", "replace")
            if text in ours:
                return name, text
    return None


def _as_argument(path: Path) -> str:
    """A path that cannot be taken for a flag, or for a home folder."""
    return f"./{path}" if str(path).startswith(("-", "~")) else str(path)
