"""This project's own figures, which follow no paper."""

from experiments.ours import life, phase_diagram, regimes, spirals
from experiments.recipe import OURS, Paper

PAPER = Paper(
    "ours",
    "This project's own figures",
    (phase_diagram.PHASE_DIAGRAM, regimes.REGIMES, spirals.SPIRALS, life.WEATHER_AND_SURVIVAL),
    source=OURS,
)
