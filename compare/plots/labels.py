"""Titles that say which parameters a figure or a panel shows."""

from collections.abc import Mapping
from typing import Any

from compare.plots.style import assignments
from compare.results import Results


def shared_title(results: Results) -> str:
    """The parameters that all runs share: those that always matter, and any set away from its default."""
    study = results.study
    changes, swept = study.world.changes(), [name for name, values in study.values.items() if len(values) > 1]
    known = study.world.parameters().items()
    shown = {name: value for name, value in known if name not in swept and (name in study.axes or name in changes)}
    if "n_used" in results.dataset and "n" in shown:
        used = results.dataset["n_used"].values
        shown["n"] = used.min() if used.min() == used.max() else f"{used.min()} to {used.max()}"
    for model in study.models:
        shown |= study.options(model)
    return assignments({name: _briefly(value) for name, value in shown.items()})


def panel_title(results: Results, selection: Mapping[str, float]) -> str:
    """The values of one column, with the n that was used if it differs from the n asked for."""
    shown: dict[str, Any] = dict(selection)
    if "n_used" in results.dataset:
        used = results.dataset["n_used"].sel({name: shown[name] for name in results.study.sizing if name in shown})
        if used.size == 1 and used.item() != used["n"].item():
            shown["n"] = used.item()
    return assignments(shown)


def _briefly(value: Any) -> Any:
    if not isinstance(value, tuple):
        return value
    return ",".join(f"{entry:g}" for entry in value[:7]) + ",…" * (len(value) > 7)
