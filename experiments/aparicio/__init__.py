"""Small logistic populations, r = 3.2 and K = 250."""

from experiments.aparicio import distributions, time_series, transition
from experiments.recipe import Paper

PAPER = Paper(
    "aparicio",
    "Aparicio (preprint), on stochastic coupled map lattices of small populations",
    (distributions.FIG_1, time_series.FIG_2, time_series.FIG_3, transition.FIG_4, transition.FIG_5),
    left_out="No figure: all five are redrawn. The remarks on two patches without noise are not tested.",
)
