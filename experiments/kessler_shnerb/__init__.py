"""Globally coupled Ricker patches, r = 20."""

from experiments.kessler_shnerb import cascade, distributions, drift
from experiments.recipe import Paper

PAPER = Paper(
    "kessler-shnerb",
    "Kessler and Shnerb (2010), Globally coupled chaotic maps and demographic stochasticity",
    (cascade.FIG_1, distributions.FIG_2, drift.FIG_3, drift.FIG_4),
)
