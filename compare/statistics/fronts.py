"""The speed of an invasion front."""

import math

import numpy as np
from scipy import special

from compare.statistics.differences import LEVEL, difference

FRONT_STATISTICS = (
    "replicates",
    "speed",
    "speed_low",
    "speed_high",
    "theory",
    "speed_diff",
    "speed_diff_low",
    "speed_diff_high",
    "extinct",
)


class Speeds:
    """The replicates of one model at one point: the slope of each front that lasts to the end."""

    def __init__(self, keep: int) -> None:
        self._keep, self.speeds, self.extinct = max(2, keep), list[float](), 0

    def add(self, positions: np.ndarray, _: np.ndarray) -> None:
        kept = positions[-self._keep :]
        if kept[-1] == 0:
            self.extinct += 1
        else:
            self.speeds.append(float(np.polyfit(np.arange(kept.size), kept, 1)[0].round(12)))

    def row(self, reference: "Speeds", theory: float) -> list[float]:
        count = len(self.speeds)
        speed = float(np.mean(self.speeds)) if count else math.nan
        reach = (
            special.stdtrit(count - 1, 1 - LEVEL / 2) * np.std(self.speeds, ddof=1) / count**0.5
            if count > 1
            else math.nan
        )
        gap = [math.nan] * 3
        if count and reference.speeds:
            gap = [0, math.nan, math.nan] if self is reference else list(difference(self.speeds, reference.speeds)[:3])
        return [count + self.extinct, speed, speed - reach, speed + reach, theory, *gap, self.extinct]
