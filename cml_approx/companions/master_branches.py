"""Following the master equation's orbits as ν changes, round folds and through period doublings."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from cml_approx.companions.master_orbits import Orbits
from ibm.metapopulation.studies import RickerPatches

MOST_POINTS = 150


class Branch(NamedTuple):
    orbits: np.ndarray  # a row for each point: ν, then the mean occupancy at each step of the cycle
    stable: np.ndarray
    doubling: float  # the ν at which the period first doubles along the branch, or NaN


def solution_branches(
    patches: RickerPatches, *, low: float = 0.01, high: float = 0.6, step: float = 0.02
) -> dict[int, Branch]:
    """The branches of period 1, 2 and 4 for ν from `low` to `high`, by pseudo-arclength continuation."""
    follower = _Follower(Orbits(patches), low, high, step)
    first = follower.equations.steady(low)
    start, direction = first, follower.equations.steady(low * 1.01) - first
    branches = {}
    for period in (1, 2, 4):
        points = follower.follow(start, direction)
        checks = [follower.equations.stability(point) for point in points]
        crossings = np.flatnonzero(np.diff([check.flip < -1 for check in checks]))
        doubling = follower.locate_doubling(*points[crossings[0] :][:2]) if crossings.size else None
        stable = np.array([check.largest < 1 for check in checks])
        if period > 1 and len(stable) > 1:
            stable[0] = stable[1]  # the point of birth is neutral
        if doubling is not None:
            # The doubling is neutral. A point just short of it carries the stability of the stretch that it ends.
            after = crossings[0] + 1
            points[after:after] = [doubling + (points[after - 1] - doubling) / 1000, doubling]
            stable = np.insert(stable, after, [stable[after - 1], False])
        branches[period] = Branch(np.array(points), stable, np.nan if doubling is None else doubling[0])
        if doubling is None or period == 4:
            break
        mode = follower.equations.stability(doubling).flip_direction
        start, direction = np.concatenate([doubling, doubling[1:]]), np.concatenate([[0], mode, -mode])
    return branches


class _Follower(NamedTuple):
    equations: Orbits
    low: float
    high: float
    step: float

    def follow(self, start: np.ndarray, direction: np.ndarray) -> list[np.ndarray]:
        points, step = [start], self.step / 2
        while len(points) < MOST_POINTS and self.low <= points[-1][0] <= self.high and step > self.step / 200:
            guess = points[-1] + direction * step / self._length(direction)
            point = self._correct(guess, direction)
            if point is None or self._length(point - guess) > step / 2:
                step /= 2
                continue
            direction, step = point - points[-1], min(self.step, 1.5 * step)
            points.append(point)
        return points

    def locate_doubling(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        def between(share: float) -> np.ndarray:
            guess = before + share * (after - before)
            point = self._correct(guess, after - before)
            return guess if point is None else point

        return between(
            optimize.brentq(lambda share: self.equations.stability(between(share)).flip + 1, 0, 1, xtol=1e-5)
        )

    def _units(self, size: int) -> np.ndarray:
        """Occupancies are measured in 10N, so that they weigh about as much as ν."""
        return np.array([1, *[10 * self.equations.scale] * (size - 1)])

    def _length(self, change: np.ndarray) -> float:
        return float(np.linalg.norm(change / self._units(change.size)))

    def _correct(self, guess: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
        """The orbit on the plane through `guess` that is normal to `direction`."""
        units = self._units(guess.size)
        normal = direction / units / self._length(direction)

        def errors(scaled: np.ndarray) -> np.ndarray:
            return np.append(self.equations.mismatch(scaled * units) / units[1:], (scaled - guess / units) @ normal)

        found = optimize.root(errors, guess / units, options={"xtol": 1e-6, "maxfev": 30})
        return found.x * units if np.abs(found.fun).max() < 1e-5 else None
