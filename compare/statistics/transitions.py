"""Where a behaviour starts or stops along a row of values, given the evidence for it at each.

Evidence is a log likelihood ratio, positive where the behaviour is present and negative where it is absent. That of
neighbouring values adds up, since their runs are independent.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

CLEAR = 1.92  # the evidence at the edge of a 95% interval: half of 1.96²
CERTAIN = 1e6  # stands for infinite evidence, so that sums can be compared


class Crossing(NamedTuple):
    """A change of behaviour at `value`, with its 95% interval, whose ends are among the values that were run."""

    is_onset: bool  # whether the behaviour is present above the value
    value: float
    low: float
    high: float


def persistence_evidence(lasted: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """The evidence that at least half of all runs would last, when so many of these did."""
    share = lasted / runs
    strength = runs * (special.rel_entr(share, 0.5) + special.rel_entr(1 - share, 0.5))
    return np.where(share >= 0.5, strength, -strength)


def crossings(
    values: np.ndarray, scores: np.ndarray, evidence: np.ndarray, unanimous: np.ndarray | None = None
) -> list[Crossing]:
    """Find every change of sign that noise does not explain.

    Args:
        values: In rising order.
        scores: A measure that is zero at a transition, for interpolation. It may be NaN.
        evidence: At each value. No crossing is sought across a NaN.
        unanimous: Where all the runs agree. Such values at an end of the row are believed, though the runs be few.

    Returns:
        The crossings, in rising order.
    """
    if unanimous is None:
        unanimous = np.zeros(len(values), bool)
    evidence = np.clip(evidence, -CERTAIN, CERTAIN)
    found = []
    for is_unknown, places in itertools.groupby(range(len(values)), lambda place: np.isnan(evidence[place])):
        if not is_unknown:
            known = list(places)
            found += _crossings_of_row(values[known], scores[known], evidence[known], unanimous[known])
    return found


def _crossings_of_row(
    values: np.ndarray, scores: np.ndarray, evidence: np.ndarray, unanimous: np.ndarray
) -> list[Crossing]:
    found = []
    for before, after in itertools.pairwise(_clear_stretches(evidence, unanimous)):
        both = slice(before.start, after.stop)
        is_onset = bool(evidence[after].sum() > evidence[before].sum())
        sign = 1 if is_onset else -1
        found.append(Crossing(is_onset, *_place(values[both], sign * scores[both], sign * evidence[both])))
    return found


def _clear_stretches(evidence: np.ndarray, unanimous: np.ndarray) -> list[slice]:
    """Stretches of alternating sign. The weakest is joined to its neighbours until all that are left are clear."""
    changes = np.flatnonzero(np.diff(evidence >= 0)) + 1
    edges = [0, *changes.tolist(), len(evidence)]
    # Each doubtful value is one more chance of a fluke.
    needed = CLEAR + math.log1p(np.count_nonzero(np.abs(evidence) < CLEAR))
    while len(edges) > 2:
        strengths = np.abs(np.add.reduceat(evidence, edges[:-1]))
        is_weak = strengths < needed
        is_weak[0] &= not unanimous[: edges[1]].all()
        is_weak[-1] &= not unanimous[edges[-2] :].all()
        if not is_weak.any():
            break
        weakest = int(np.where(is_weak, strengths, np.inf).argmin())
        inner = [edge for edge in edges[1:-1] if edge not in edges[weakest : weakest + 2]]
        edges = [0, *inner, len(evidence)]
    return [slice(start, stop) for start, stop in itertools.pairwise(edges)]


def _place(values: np.ndarray, scores: np.ndarray, evidence: np.ndarray) -> tuple[float, float, float]:
    """The value and interval of one rise from negative to positive.

    Putting it in a gap costs the evidence that is then on the wrong side. The interval has every gap whose cost is not
    clearly more than the least.
    """
    costs = np.cumsum(evidence)[:-1]  # but for a constant
    plausible = np.flatnonzero(costs < costs.min() + CLEAR)
    best = np.flatnonzero(costs == costs.min())
    value = np.mean([_zero_between(values[gap : gap + 2], scores[gap : gap + 2]) for gap in best])
    return float(value), float(values[plausible[0]]), float(values[plausible[-1] + 1])


def _zero_between(values: np.ndarray, scores: np.ndarray) -> float:
    """Where a straight line between two scores is zero, or the middle if they cannot say."""
    if scores[0] < scores[1]:
        return float(np.interp(0, scores, values))
    return float(values.mean())
