"""Titles that say which parameters a figure or a panel shows."""

from collections.abc import Mapping
from typing import Any

from compare.findings import titles
from compare.findings.titles import assignments
from compare.findings.titles import study_title as study_title
from compare.results import Results


def literally(text: str) -> str:
    """Text that Matplotlib draws as it is. It would take what lies between dollar signs for mathematics."""
    return text.replace("$", r"\$")


def shared_title(results: Results) -> str:
    """The title of the study, for a figure. It may hold the name of a user's file."""
    return literally(titles.shared_title(results))


def panel_title(results: Results, selection: Mapping[str, float]) -> str:
    """The values of one column, with the n that was used if it differs from the n asked for."""
    shown: dict[str, Any] = dict(selection)
    if "n_used" in results.dataset and not results.study.maps:
        sizing = {name: shown[name] for name in results.study.sizing if name in shown}
        used = results.dataset["n_used"].sel(sizing)
        if used.size == 1 and used.item() != used["n"].item():
            shown["n"] = used.item()
    return assignments(shown)
