"""Run any models side by side: sweeps, statistics, result files and plots (`compare.plots`)."""

from compare.reading.series import read_series
from compare.results import Results, load
from compare.simulation import Run, lifetime, record_fields, simulate, start
from compare.statistics.episodes import periodic_episodes
from compare.statistics.ladder import costliest_assumption, explain
from compare.statistics.survivorship import survivorship
from compare.statistics.synchrony import synchrony
from compare.statistics.verdicts import verdicts
from compare.statistics.wolf import wolf_exponent
from compare.sweeps import sweep

__all__ = [
    "Results",
    "Run",
    "costliest_assumption",
    "explain",
    "lifetime",
    "load",
    "periodic_episodes",
    "read_series",
    "record_fields",
    "simulate",
    "start",
    "survivorship",
    "sweep",
    "synchrony",
    "verdicts",
    "wolf_exponent",
]
