"""Three chapters of a thesis: two logistic patches, transient periodicity, and tests of survivorship."""

from experiments.kendall import equal_patches, portraits, survival, transients, unequal_patches
from experiments.recipe import Paper

PAPER = Paper(
    "kendall",
    "Kendall (thesis), on spatial structure, transient periodicity and demographic stochasticity",
    (
        equal_patches.SYNCHRONY,
        equal_patches.CURVES,
        portraits.PORTRAITS,
        unequal_patches.UNEQUAL,
        transients.EPISODES,
        survival.WOODPECKERS,
        survival.ERROR_RATES,
    ),
)
