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
    left_out="Each appendix of the thesis numbers its own figures. We leave out Figs. 1 to 5 and 7 of Appendix A, "
    "most of which show the geometry of the Hénon attractor. From Appendix B we leave out Figs. 1, 6a–c, "
    "7b–c, 8, 11, 12 and 14 to 18, the dashed line of Fig. 2, and all of Fig. 13 but the first doubling. "
    "Both figures of Appendix C are redrawn.",
)
