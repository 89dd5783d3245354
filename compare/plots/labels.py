"""Titles that say which parameters a figure or a panel shows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from compare.plots.style import assignments
from compare.results import Results
from compare.studies.study import Study


def shared_title(results: Results) -> str:
    if "species" in results.dataset.coords and not results.species:  # its figure stands under the community's title
        return str(results.dataset["species"].item())
    return study_title(results.study, results.dataset["n_used"].values if "n_used" in results.dataset else None)


def study_title(study: Study, used: np.ndarray | None = None) -> str:
    """The parameters that all runs share: those that always matter, and any set away from its default."""
    shown = study.notable
    if "habitat" in shown:  # the map gives the size
        del shown["n"]
    if used is not None and "n" in shown:
        shown["n"] = used.min() if used.min() == used.max() else f"{used.min()} to {used.max()}"
    for model in study.models:
        shown |= study.options(model)
    return assignments({name: _briefly(value) for name, value in shown.items()})


def panel_title(results: Results, selection: Mapping[str, float]) -> str:
    """The values of one column, with the n that was used if it differs from the n asked for."""
    shown: dict[str, Any] = dict(selection)
    if "n_used" in results.dataset and not results.study.world.maps():
        used = results.dataset["n_used"].sel({name: shown[name] for name in results.study.sizing if name in shown})
        if used.size == 1 and used.item() != used["n"].item():
            shown["n"] = used.item()
    return assignments(shown)


def _briefly(value: Any) -> Any:
    if not isinstance(value, tuple):
        return value
    return ",".join(f"{entry:g}" for entry in value[:7]) + ",…" * (len(value) > 7)
