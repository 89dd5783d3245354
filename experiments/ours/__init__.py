"""This project's own figures, which follow no paper."""

from experiments.ours import regimes
from experiments.recipe import OURS, Paper

PAPER = Paper("ours", "This project's own figures", (regimes.REGIMES,), source=OURS)
