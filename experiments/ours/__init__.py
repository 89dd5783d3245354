"""This project's own figures, which follow no paper."""

from experiments.ours import regimes, spirals
from experiments.recipe import OURS, Paper

PAPER = Paper("ours", "This project's own figures", (regimes.REGIMES, spirals.SPIRALS), source=OURS)
