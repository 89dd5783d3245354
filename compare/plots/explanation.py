"""What each assumption costs, from the IBM down to the mean field."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from compare.plots.labels import shared_title
from compare.plots.style import GUIDE, colour, panels
from compare.results import Results
from compare.statistics.ladder import explain


def plot_explanation(results: Results) -> Figure:
    """Each bar starts where the one above ended, so its length is the cost of that one assumption."""
    steps = explain(results)
    figure, [axes] = panels(1, 3, width=3.3, height=3.2, sharey=True)
    places, colours = np.arange(len(steps)), [colour(model) for model in steps["model"]]
    for ax, name in zip(axes, ("mean", "variance"), strict=False):
        step = steps[f"{name}_step"].to_numpy()
        reached = step.cumsum()
        ax.barh(places, step, 0.6, reached - step, color=colours)
        ax.errorbar(reached, places, xerr=steps[f"{name}_step_high"] - step, fmt="|", color="black", lw=1)
        ax.vlines(reached[:-1], places[:-1], places[1:], **GUIDE)
        ax.axvline(0, **GUIDE)
        ax.use_sticky_edges = False
        ax.set_xlabel(f"{name} minus that of ibm")
    axes[2].barh(places, steps["wasserstein"], 0.6, color=colours)
    axes[2].set_xlabel("Wasserstein distance from ibm")
    for row in results.summary.query("model == 'refined'").itertuples():
        for ax, value in zip(axes, (row.mean_diff, row.variance_diff, row.wasserstein), strict=True):
            line = ax.axvline(value, color=colour("refined"), ls="--", lw=1.2, label="refined, for comparison")
        figure.legend(handles=[line], loc="outside lower center", frameon=False)
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(4))
    axes[0].set_yticks(places, [f"{row.assumption}\n({row.model})" for row in steps.itertuples()])
    axes[0].invert_yaxis()
    figure.suptitle(f"The cost of each assumption: {shared_title(results)}", fontsize=11)
    return figure
