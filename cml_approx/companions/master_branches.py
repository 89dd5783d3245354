"""Following the master equation's orbits as ν changes, round folds and through period doublings."""

from typing import NamedTuple

import numpy as np
from scipy import optimize

from cml_approx.companions.master_orbits import Orbits
from ibm.metapopulation.studies import RickerPatches

MOST_POINTS = 150


class Branch(NamedTuple):
    """The orbits of one period, along a range of ν."""

    orbits: np.ndarray  # a row for each point: ν, then the mean occupancy at each step of the cycle
    stable: np.ndarray
    doubling: float  # the ν at which the period first doubles along the branch, or NaN


def solution_branches(
    patches: RickerPatches, *, low: float = 0.01, high: float = 0.6, step: float = 0.02
) -> dict[int, Branch]:
    """Follow the master equation's orbits of period 1, 2 and 4 as ν changes, by pseudo-arclength continuation.

    Args:
        patches: It gives r and N. Its own `nu` and L play no part.
        low: The ν at which to start.
        high: The ν beyond which a branch is followed no further.
        step: The longest step along a branch.

    Returns:
        A branch for each period that is reached. Its `orbits` has a row for each point: ν, and then the mean
        occupancy at each step of the cycle. `stable` says which points are stable, and `doubling` is the ν at which
        the period first doubles, or NaN.
    """
    equations = Orbits(patches)
    follower = _Follower(equations, low, high, step)
    start = equations.steady(low)
    direction = equations.steady(low * 1.01) - start
    branches = {}
    for period in (1, 2, 4):
        branches[period], doubling = _branch(follower, period, start, direction)
        if doubling is None or period == 4:
            break
        # The next branch starts as this cycle taken twice. Its two halves then part, along the mode that flips.
        mode = equations.stability(doubling).flip_direction
        start = np.concatenate([doubling, doubling[1:]])
        direction = np.concatenate([[0], mode, -mode])
    return branches


def _branch(
    follower: "_Follower", period: int, start: np.ndarray, direction: np.ndarray
) -> tuple[Branch, np.ndarray | None]:
    """One branch, and the orbit at which its period first doubles, if it does."""
    points = follower.follow(start, direction)
    stabilities = [follower.equations.stability(point) for point in points]
    stable = np.array([stability.largest < 1 for stability in stabilities])
    if period > 1 and len(stable) > 1:
        stable[0] = stable[1]  # the point of birth is neutral

    has_flipped = [stability.flip < -1 for stability in stabilities]
    crossings = np.flatnonzero(np.diff(has_flipped))
    if crossings.size == 0:
        return Branch(np.array(points), stable, np.nan), None

    before = crossings[0]
    after = before + 1
    doubling = follower.locate_doubling(points[before], points[after])
    # The doubling is neutral. A point just short of it carries the stability of the stretch that it ends.
    just_short = doubling + (points[before] - doubling) / 1000
    points = [*points[:after], just_short, doubling, *points[after:]]
    stable = np.insert(stable, after, [stable[before], False])
    return Branch(np.array(points), stable, doubling[0]), doubling


class _Follower(NamedTuple):
    """Steps along a branch: it guesses straight ahead, and then corrects the guess to an orbit."""

    equations: Orbits
    low: float
    high: float
    step: float

    def follow(self, start: np.ndarray, direction: np.ndarray) -> list[np.ndarray]:
        """The orbits from `start` on, until ν leaves its range or the steps become too short."""
        points = [start]
        step = self.step / 2
        shortest_step = self.step / 200
        while len(points) < MOST_POINTS and step > shortest_step:
            nu = points[-1][0]
            if not self.low <= nu <= self.high:
                break
            guess = points[-1] + direction * step / self._length(direction)
            point = self._correct(guess, direction)
            if point is None or self._length(point - guess) > step / 2:
                step /= 2
                continue
            direction = point - points[-1]
            step = min(self.step, 1.5 * step)
            points.append(point)
        return points

    def locate_doubling(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The orbit between these two at which a multiplier is −1."""

        def between(share: float) -> np.ndarray:
            guess = before + share * (after - before)
            point = self._correct(guess, after - before)
            return guess if point is None else point

        def margin(share: float) -> float:
            return self.equations.stability(between(share)).flip + 1

        return between(optimize.brentq(margin, 0, 1, xtol=1e-5))

    def _units(self, size: int) -> np.ndarray:
        """Occupancies are measured in 10N, so that they weigh about as much as ν."""
        units = np.full(size, 10 * self.equations.scale)
        units[0] = 1
        return units

    def _length(self, change: np.ndarray) -> float:
        return float(np.linalg.norm(change / self._units(change.size)))

    def _correct(self, guess: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
        """The orbit on the plane through `guess` that is normal to `direction`."""
        units = self._units(guess.size)
        normal = direction / units / self._length(direction)

        def errors(scaled: np.ndarray) -> np.ndarray:
            mismatch = self.equations.mismatch(scaled * units) / units[1:]
            off_the_plane = (scaled - guess / units) @ normal
            return np.append(mismatch, off_the_plane)

        found = optimize.root(errors, guess / units, options={"xtol": 1e-6, "maxfev": 30})
        converged = np.abs(found.fun).max() < 1e-5
        return found.x * units if converged else None
