"""Figures of stored results. Each function returns a Matplotlib figure; none runs a model or saves."""

from compare.plots.bifurcation import plot_bifurcation, plot_sweep
from compare.plots.comparison import plot_comparison, plot_series
from compare.plots.diagnostics import plot_correlograms, plot_delay, plot_diagnostics, plot_spectra
from compare.plots.error_map import plot_error_map
from compare.plots.explanation import plot_explanation

__all__ = [
    "plot_bifurcation",
    "plot_comparison",
    "plot_correlograms",
    "plot_delay",
    "plot_diagnostics",
    "plot_error_map",
    "plot_explanation",
    "plot_series",
    "plot_spectra",
    "plot_sweep",
]
