"""Figures of stored results. Each function returns a Matplotlib figure; none runs a model or saves."""

from compare.plots.bifurcation import plot_bifurcation, plot_sweep
from compare.plots.comparison import plot_comparison, plot_series

__all__ = ["plot_bifurcation", "plot_comparison", "plot_series", "plot_sweep"]
