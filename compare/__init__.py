"""Run any models side by side: sweeps, statistics, result files and plots (`compare.plots`)."""

from compare.results import Results, load
from compare.simulation import Run, simulate, start
from compare.statistics.ladder import explain
from compare.sweeps import sweep

__all__ = ["Results", "Run", "explain", "load", "simulate", "start", "sweep"]
