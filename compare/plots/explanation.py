"""What each assumption costs, from the IBM down to the mean field."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from compare.findings.ladder import explain
from compare.plots.by_species import for_each_species
from compare.plots.labels import shared_title
from compare.plots.style import GUIDE, colour, panels
from compare.results import Results


@for_each_species
def plot_explanation(results: Results) -> Figure:
    """Each bar is the change that one assumption makes to the model above it, as `explain` gives it."""
    steps = explain(results)
    figure, [axes] = panels(1, 3, width=3.3, height=3.2, sharey=True)
    places, colours = np.arange(len(steps)), [colour(model) for model in steps["model"]]
    labels = {"mean": "change in mean density", "variance": "change in variance", "wasserstein": "Wasserstein distance"}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        step = steps[f"{name}_step"]
        reach = steps[f"{name}_step_high"] - step if f"{name}_step_high" in steps else None
        bars = ax.barh(places, step, 0.6, color=colours, xerr=reach, error_kw={"lw": 1, "capsize": 2})
        ax.bar_label(bars, [f"{value:{'' if reach is None else '+'}.3g}" for value in step.round(9) + 0], padding=3)
        ax.axvline(0, **GUIDE)
        ax.use_sticky_edges = reach is None
        ax.margins(x=0.45)
        ax.set_xlabel(label)
    figure.supxlabel(
        "Each row is compared with the row above, and the first with ibm. Black lines are 95% intervals.", fontsize=10
    )
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(4))
    axes[0].set_yticks(places, [f"{row.assumption}\n({row.model})" for row in steps.itertuples()])
    axes[0].invert_yaxis()
    figure.suptitle(f"The cost of each assumption: {shared_title(results)}", fontsize=11)
    return figure
