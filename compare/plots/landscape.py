"""A map, where each model lives on it, and where they differ."""

import numpy as np
from matplotlib.figure import Figure

from compare.plots.by_species import for_each_species
from compare.plots.labels import shared_title
from compare.plots.style import colour, draw_field, panels
from compare.results import Results
from ibm.arena import Arena


def has_landscape(results: Results) -> bool:
    return results.study.point_count == 1 and f"average_{results.study.reference}" in results.dataset


@for_each_species
def plot_landscape(results: Results) -> Figure:
    """Each model's long-run density in patches, above its difference from the reference. Row 0 is north."""
    if not has_landscape(results) or not isinstance(world := results.world(), Arena):
        raise ValueError("a landscape is drawn for one point of a world with edges, a habitat or a start_in")
    reference, (rows, columns) = results.study.reference, world.shape
    fields = {model: results.average(model) for model in results.models if f"average_{model}" in results.dataset}
    others = [model for model in fields if model != reference and fields[model].shape == fields[reference].shape]
    height = float(np.clip(2.9 * rows / columns, 1, 4))
    figure, (above, below) = panels(2, 1 + max(1, len(others)), width=3.3, height=height + 0.4)
    quality = draw_field(below[0], np.ones((1, 1)) if world.habitat is None else world.habitat, 1)
    quality.set(cmap="Greens", extent=(0, columns, rows, 0))
    below[0].set_title(f"habitat; {world.edges} edges" if world.edges != "torus" else "habitat, on a torus")
    figure.colorbar(quality, cax=below[0].inset_axes((1.03, 0, 0.04, 1)), label="quality")
    highest = max(fields[model].max() for model in (reference, *others)) or 1
    for model, ax in zip((reference, *others), above, strict=False):
        image = draw_field(ax, fields[model], highest)
        image.set_extent((0, columns, rows, 0))
        ax.set_title(model, color=colour(model), fontweight="bold")
    figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="long-run density")
    gaps = {model: fields[model] - fields[reference] for model in others}
    reach = max((np.abs(gap).max() for gap in gaps.values()), default=0) or 1
    for (model, gap), ax in zip(gaps.items(), below[1:], strict=False):
        image = draw_field(ax, gap, reach, -reach)
        image.set(cmap="RdBu_r", extent=(0, columns, rows, 0))
        ax.set_title(f"{model} minus {reference}")
    if others:
        figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="difference in density")
    else:
        above[1].set_axis_off()
        below[1].set_axis_off()
    figure.suptitle(shared_title(results), fontsize=11, wrap=True)
    return figure
