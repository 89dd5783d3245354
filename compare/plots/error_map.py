"""Where each approximation can be trusted."""

import numpy as np
from matplotlib.axis import Axis
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from compare.findings.scope import swept
from compare.plots.by_species import for_each_species
from compare.plots.labels import panel_title, shared_title
from compare.plots.layout import horizontal_axis, page_of, selections, thinned
from compare.plots.style import colour, panels
from compare.results import Results
from compare.statistics.differences import LEVEL

ROWS_A_PAGE = 4
MOST_MARKED_CELLS = 1500


def has_error_map(results: Results) -> bool:
    return len(swept(results.study)) > 1 and len(results.models) > 1


@for_each_species
def plot_error_map(results: Results, *, page: int = 1) -> Figure:
    """Each model's Wasserstein distance from the reference, over two swept parameters."""
    if not has_error_map(results):
        raise ValueError("an error map needs two models and two swept parameters; sweep both b and s")
    x, axes_values, reference = horizontal_axis(results.study), swept(results.study), results.study.reference
    y = [name for name in axes_values if name != x][-1]
    rows = page_of(selections(results.study, x, y), page, ROWS_A_PAGE)
    models = [model for model in results.models if model != reference]
    figure, axes = panels(len(rows), len(models), width=4.2, height=2.8, sharex=True, sharey=True)
    summary = results.dataset["summary"].isel({name: thinned(axes_values[name]) for name in (x, y)})
    distances = summary.sel(model=models, statistic="wasserstein").values
    highest = distances[distances > 0].max(initial=1e-2)
    scale = LogNorm(max(distances[distances > 0].min(initial=highest / 10), highest / 1e4), highest, clip=True)
    for selection, row in zip(rows, axes, strict=True):
        for model, ax in zip(models, row, strict=True):
            cells = summary.sel({"model": model, **selection}).squeeze().transpose(y, x, "statistic")
            distance = np.maximum(cells.sel(statistic="wasserstein").values, scale.vmin or 0)
            image = ax.imshow(distance, norm=scale, cmap="magma_r", origin="lower", aspect="auto")
            if distance.size <= MOST_MARKED_CELLS:
                down, across = np.nonzero(cells.sel(statistic="p_value").values >= LEVEL)
                marks = ax.plot(across, down, "o", ms=4, mfc="white", mec="black", mew=0.6)
            ax.set_title(f"{model}  {panel_title(results, selection)}".strip(), color=colour(model))
            _label(ax.xaxis, x, cells[x].values)
            _label(ax.yaxis, y, cells[y].values)
            ax.label_outer()
    figure.colorbar(image, ax=axes, label=f"Wasserstein distance from {reference}")
    if results.study.replicates > 1 and distance.size <= MOST_MARKED_CELLS:
        label = f"mean and variance within chance of {reference} ({results.study.replicates} replicates)"
        figure.legend(marks, [label], loc="outside lower center", frameon=False, fontsize=9)
    figure.suptitle(shared_title(results), fontsize=11)
    return figure


def _label(axis: Axis, name: str, values: np.ndarray) -> None:
    """Cells are equally spaced whatever their values, so ticks are placed by index."""
    places = range(0, len(values), -(-len(values) // 10))
    axis.set_ticks(list(places), [f"{values[place]:g}" for place in places])
    axis.set_label_text(name)
