"""Any figure of one species, drawn for each species of a community."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from matplotlib.figure import Figure

from compare.plots.labels import shared_title
from compare.plots.style import PART
from compare.results import Results

Plot = TypeVar("Plot", bound=Callable[..., Figure])
PARTS_ACROSS = 2


def for_each_species(plot: Plot) -> Plot:
    """Given a community, the plot has a part for each species, unless `species=` chooses one."""

    @functools.wraps(plot)
    def plotted(results: Results, *arguments: Any, species: str | None = None, **options: Any) -> Figure:
        if results.study.world.quantity != "density":
            raise ValueError("these results hold fronts, not densities; use plot_fronts or plot_speeds")
        if species is not None or not results.species:
            return plot(results if species is None else results.of(species), *arguments, **options)
        if options.get("ax") is not None:
            raise ValueError(f"one panel holds one species; choose with species={results.species[0]!r}")
        count, figure = len(results.species), Figure(layout="constrained")
        grid = -(-count // PARTS_ACROSS), min(count, PARTS_ACROSS)
        for name, part in zip(results.species, figure.subfigures(*grid, squeeze=False).flat, strict=False):
            token = PART.set((part, grid))
            try:
                plot(results.of(name), *arguments, **options)
            finally:
                PART.reset(token)
            part.suptitle(name, fontsize=13, fontweight="bold")
        figure.suptitle(shared_title(results), fontsize=11, wrap=True)
        return figure

    return cast(Plot, plotted)
