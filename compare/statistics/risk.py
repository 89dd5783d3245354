"""When the runs of a model lose their population, and whether those of another do so sooner."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # which loads its slow `stats` only when that is used
from numpy.typing import ArrayLike

from compare.statistics.pairing import partners
from compare.statistics.persistence import (
    paired_persistence_difference,
    persistence,
    persistence_difference,
    persistence_p_value,
    sign_p_value,
)

DEALS = 9999  # of the runs to the two sides, in the test of ranks
NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Risk:
    """The fate of each finished run of one model at one point, as `Results.risk` gives it.

    Attributes:
        losses: The generation at which each run was lost, or infinity if it lasted.
        generations: How long the runs were followed.
        weathers: For each run, the number of the weather that it shared with other models, or None.
    """

    losses: np.ndarray
    generations: int
    weathers: tuple[int | None, ...]

    @property
    def runs(self) -> int:
        """How many runs there are."""
        return len(self.losses)

    @property
    def lost(self) -> int:
        """How many of them were lost."""
        return int(np.isfinite(self.losses).sum())

    @property
    def steps(self) -> np.ndarray:
        """The first generation, each at which a run was lost, and the last."""
        return np.union1d([0, self.generations], self.losses[np.isfinite(self.losses)])

    def alive(self, generation: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the share of runs not yet lost at each `generation`, and the ends of its exact 95% interval.

        They are NaN beyond the end of the runs.
        """
        lost = np.searchsorted(np.sort(self.losses), np.asarray(generation), side="right")
        followed = np.where(np.asarray(generation) <= self.generations, self.runs, 0)
        share, low, high = (np.where(followed, each, np.nan) for each in persistence(lost, followed))
        return share, low, high

    @property
    def median(self) -> tuple[float, float, float]:
        """The generation by which half of the runs were lost, and the ends of its 95% interval.

        Each is where a curve of `alive` comes down to one half, and is infinite if it never does.
        """
        steps = self.steps
        value, low, high = (float(steps[curve <= 0.5].min(initial=math.inf)) for curve in self.alive(steps))
        return value, low, high

    def until(self, generation: int) -> "Risk":
        """Return the same runs, followed no further than `generation`."""
        losses = np.where(self.losses <= generation, self.losses, math.inf)
        return Risk(losses, min(generation, self.generations), self.weathers)


class RiskComparison(NamedTuple):
    """The runs of two models over the same generations. If they are `paired`, they stand in the order of the pairs."""

    ours: Risk
    theirs: Risk
    paired: bool

    @classmethod
    def of(cls, ours: Risk, theirs: Risk) -> "RiskComparison":
        """Runs that were followed for longer had more time to be lost, so both are cut to the shorter."""
        shared = min(ours.generations, theirs.generations)
        ours, theirs = ours.until(shared), theirs.until(shared)
        our_places, their_places = partners(ours.weathers, theirs.weathers)
        if not our_places.size:
            return cls(ours, theirs, paired=False)
        return cls(_chosen(ours, our_places), _chosen(theirs, their_places), paired=True)

    def share_p_value(self) -> float:
        """Whether as many runs last to the end: by Fisher's exact test, or in pairs by McNemar's."""
        if self.paired:
            return sign_p_value(*self._lone_survivors())
        return persistence_p_value(self.ours.lost, self.ours.runs, self.theirs.lost, self.theirs.runs)

    def share_interval(self) -> tuple[float, float]:
        """The 95% interval of our share of lasting runs minus theirs."""
        if self.paired:
            return paired_persistence_difference(*self._lone_survivors(), self.ours.runs)
        return persistence_difference(self.ours.lost, self.ours.runs, self.theirs.lost, self.theirs.runs)

    def outlasting(self) -> tuple[int, int]:
        """How often a run of ours outlasts one of theirs, and the reverse: within pairs, or else each against each."""
        ours, theirs = self.ours.losses, self.theirs.losses
        if self.paired:
            return int((ours > theirs).sum()), int((ours < theirs).sum())
        return int(np.searchsorted(np.sort(theirs), ours).sum()), int(np.searchsorted(np.sort(ours), theirs).sum())

    def time_p_value(self) -> float:
        """Whether runs last as long: by permuting their ranks, or in pairs by the sign test. Lasting runs tie."""
        if self.paired:
            return sign_p_value(*self.outlasting())
        ranks = scipy.stats.rankdata(np.concatenate([self.ours.losses, self.theirs.losses]))

        def our_ranks(dealt: np.ndarray, axis: int) -> np.ndarray:
            return dealt[..., : self.ours.runs].sum(axis)

        # SciPy's test of two samples refuses a single run, so one list is shuffled and its first part is ours.
        found = scipy.stats.permutation_test(
            [ranks],
            our_ranks,
            permutation_type="pairings",
            n_resamples=DEALS,
            batch=max(1, NUMBERS_AT_ONCE // ranks.size),
            random_state=np.random.default_rng(0),
        )
        return float(found.pvalue)

    def _lone_survivors(self) -> tuple[int, int]:
        """The pairs in which only our run lasts, and those in which only theirs does."""
        ours, theirs = np.isinf(self.ours.losses), np.isinf(self.theirs.losses)
        return int((ours & ~theirs).sum()), int((theirs & ~ours).sum())


def _chosen(risk: Risk, places: np.ndarray) -> Risk:
    return Risk(risk.losses[places], risk.generations, tuple(risk.weathers[place] for place in places))
