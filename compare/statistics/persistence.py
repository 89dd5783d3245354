"""The share of runs in which a species lasts."""

from typing import Any

import numpy as np
import scipy  # which loads its slow `stats` only when that is used
from scipy import special

from compare.statistics.differences import LEVEL


def persistence(extinct: Any, runs: Any) -> tuple[Any, Any, Any]:
    """The share, and the ends of its exact 95% interval (Clopper and Pearson). All are NaN with no runs."""
    runs = np.where(np.asarray(runs) > 0, runs, np.nan)
    kept = runs - np.asarray(extinct)
    low = np.where(kept == 0, 0, special.betaincinv(kept, runs - kept + 1, LEVEL / 2))
    high = np.where(kept == runs, 1, special.betaincinv(kept + 1, runs - kept, 1 - LEVEL / 2))
    return kept / runs, low, high


def persistence_difference(extinct: int, runs: int, other_extinct: int, other_runs: int) -> tuple[float, float]:
    """The 95% interval of one share of lasting runs minus another, combined from their own (Newcombe)."""
    share, low, high = persistence(extinct, runs)
    other, other_low, other_high = persistence(other_extinct, other_runs)
    gap = share - other
    return float(gap - np.hypot(share - low, other_high - other)), float(
        gap + np.hypot(high - share, other - other_low)
    )


def persistence_p_value(extinct: int, runs: int, reference_extinct: int, reference_runs: int) -> float:
    """Fisher's exact test of whether two models lose a species equally often."""
    outcomes = [[extinct, runs - extinct], [reference_extinct, reference_runs - reference_extinct]]
    return float(scipy.stats.fisher_exact(outcomes).pvalue)


def sign_p_value(wins: int, defeats: int) -> float:
    """The exact sign test of whether either side of a pair wins as often. Of lasting or not, it is McNemar's test."""
    if not wins + defeats:
        return 1.0
    return float(scipy.stats.binomtest(wins, wins + defeats).pvalue)


def paired_persistence_difference(only_ours: int, only_theirs: int, pairs: int) -> tuple[float, float]:
    """The 95% interval of one share of lasting runs minus another, from the pairs in which only one run lasts.

    It is widened to hold the interval that goes with McNemar's test, so it has 0 whenever that finds no difference.
    """
    low, high = persistence_difference(pairs - only_ours, pairs, pairs - only_theirs, pairs)
    unlike = only_ours + only_theirs
    if not unlike:
        return low, high
    _, least_ours, most_ours = persistence(only_theirs, unlike)
    tested_low, tested_high = ((2 * float(share) - 1) * unlike / pairs for share in (least_ours, most_ours))
    return min(low, tested_low), max(high, tested_high)
