"""Figures of stored results. Each function returns a Matplotlib figure; none runs a model or saves."""

from compare.plots.bifurcation import plot_bifurcation, plot_sweep
from compare.plots.comparison import plot_comparison, plot_series
from compare.plots.diagnostics import plot_correlograms, plot_delay, plot_diagnostics, plot_spectra
from compare.plots.error_map import plot_error_map
from compare.plots.explanation import plot_explanation
from compare.plots.fronts import plot_fronts, plot_speeds
from compare.plots.intervals import plot_intervals
from compare.plots.landscape import plot_landscape
from compare.plots.patches import draw_patches, draw_phases
from compare.plots.sites import draw_neighbourhood
from compare.plots.species import plot_persistence, plot_phase_plane
from compare.plots.style import colour, panels

__all__ = [
    "colour",
    "draw_neighbourhood",
    "draw_patches",
    "draw_phases",
    "panels",
    "plot_bifurcation",
    "plot_comparison",
    "plot_correlograms",
    "plot_delay",
    "plot_diagnostics",
    "plot_error_map",
    "plot_explanation",
    "plot_fronts",
    "plot_intervals",
    "plot_landscape",
    "plot_persistence",
    "plot_phase_plane",
    "plot_series",
    "plot_spectra",
    "plot_speeds",
    "plot_sweep",
]
