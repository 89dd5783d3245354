"""Matched bifurcation plots, with the differences in mean and variance beneath them."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from compare.plots.by_species import for_each_species
from compare.plots.labels import panel_title, shared_title
from compare.plots.layout import horizontal_axis, page_of, selections, thinned
from compare.plots.style import colour, draw_cloud, marker, model_legend, one_panel, panels, share_y
from compare.plots.theory import STYLES, draw_branches, draw_curve, predictions, theory_handles, values_of
from compare.results import Results
from ibm import Description

GENERATIONS_SHOWN = 100
REPLICATES_SHOWN = 4


@for_each_species
def plot_sweep(
    results: Results, *, x: str | None = None, models: Sequence[str] | None = None, page: int = 1, theory: bool = False
) -> Figure:
    """A row for each model and a column for each value of the other swept parameters, six to a page.

    `theory` draws the predicted branches over each model, and the predictions' errors among the differences.
    """
    x = horizontal_axis(results.study, x)
    columns = page_of(selections(results.study, x), page)
    reference = results.study.reference
    others = [model for model in models or results.models if model != reference]
    models, statistics = [reference, *others], ("mean", "variance") if others or theory else ()
    width = 2.5 if len(columns) > 2 else 6 / len(columns) ** 0.7
    figure, axes = panels(len(models) + len(statistics), len(columns), width=width, height=1.7, sharex=True)
    for rows in (axes[: len(models)], *axes[len(models) :]):
        share_y(rows)
    for selection, column in zip(columns, axes.T, strict=True):
        for model, ax in zip(models, column, strict=False):
            plot_bifurcation(results, model, x=x, ax=ax, theory=theory, **selection)
        for statistic, ax in zip(statistics, column[len(models) :], strict=True):
            for model in others:
                _draw_difference(ax, _along(results, "summary", model, x, selection), model, statistic)
            if theory:
                _draw_theory_error(ax, results, x, selection, statistic)
        for ax in column:
            ax.set(xlabel="", ylabel="")
        column[0].set_title(panel_title(results, selection), fontsize=11)
        column[-1].set_xlabel(x)
    labels = [f"{model}\ndensity" for model in models] + [f"|Δ {name}|\nfrom {reference}" for name in statistics]
    for ax, label in zip(axes[:, 0], labels, strict=True):
        ax.set_ylabel(label)
    for ax in axes[len(models) :, 0]:
        ax.set_ylim(bottom=0)
    figure.align_ylabels()
    figure.suptitle(shared_title(results), fontsize=11)
    if statistics:
        model_legend(figure, others, markers=True, more=theory_handles() if theory else ())
    return figure


@for_each_species
def plot_bifurcation(
    results: Results,
    model: str,
    *,
    x: str | None = None,
    ax: Axes | None = None,
    theory: bool = False,
    **selection: float,
) -> Figure:
    """The last 100 densities of up to four replicates at each value of `x`, with the predicted branches if `theory`."""
    figure, ax = one_panel(ax)
    x = horizontal_axis(results.study, x)
    density = _along(results, results.study.world.quantity, model, x, selection)
    last = density[:, :REPLICATES_SHOWN, -min(GENERATIONS_SHOWN, results.study.keep) :]
    positions = np.broadcast_to(last[x].values[:, None, None], last.shape)
    draw_cloud(ax, positions, last.values, colour(model), size=3.5 if len(last) <= 40 else 1.5)
    if theory:
        draw_branches(ax, last[x].values, _worlds(results, x, last[x].values, selection))
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=last[x].dtype.kind == "i", steps=[1, 2, 5, 10]))
    ax.set(xlabel=x, ylabel="density")
    return figure


def _along(results: Results, variable: str, model: str, x: str, selection: dict[str, float]) -> xr.DataArray:
    values = results.at(variable, model, x, **selection)
    if x == "n" and "n_used" in results.dataset:  # draw each world once, at the size that was simulated
        used = results.dataset["n_used"].sel({name: values[name].item() for name in results.study.sizing[1:]})
        values = values.assign_coords(n=used.values).drop_duplicates("n")
    return values.isel({x: thinned(range(values.sizes[x]))})


def _worlds(results: Results, x: str, along: np.ndarray, selection: dict[str, float]) -> list[Description]:
    if x == "n":  # these are the sizes that were simulated, which need not be those asked for
        world = results.world(**selection, n=results.study.values["n"][0])
        return [world.with_values({"n": n}) for n in along.tolist()]
    return [results.world(**selection, **{x: value}) for value in along.tolist()]


def _draw_theory_error(ax: Axes, results: Results, x: str, selection: dict[str, float], statistic: str) -> None:
    measured = _along(results, "summary", results.study.reference, x, selection).sel(statistic=statistic)
    worlds = _worlds(results, x, measured[x].values, selection)
    for method in STYLES:
        draw_curve(
            ax, measured[x].values, np.abs(values_of(predictions(worlds, method), statistic) - measured.values), method
        )


def _draw_difference(ax: Axes, summary: xr.DataArray, model: str, statistic: str) -> None:
    """The absolute difference, and the band that its 95% interval covers."""
    summary = summary.load()
    x = summary[summary.dims[0]].values
    signed, low, high = (summary.sel(statistic=f"{statistic}_diff{end}").values for end in ("", "_low", "_high"))
    nearest = np.where(low * high < 0, 0, np.minimum(np.abs(low), np.abs(high)))
    ax.fill_between(x, nearest, np.maximum(np.abs(low), np.abs(high)), color=colour(model), alpha=0.2, lw=0)
    ax.plot(x, np.abs(signed), color=colour(model), lw=1, marker=marker(model) if len(x) <= 40 else "", ms=3)
