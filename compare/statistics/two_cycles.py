"""Whether runs are in a two-cycle, by the Binder cumulant of their swings. docs/transitions.md explains the rule."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

ONSET = 0.6107  # the cumulant at the transition of an Ising magnet on a square torus (Kamieniarz and Blöte 1993)
CLEAN = 2 / 3  # that of a two-cycle with no noise
LEAST_ALTERNATION = 0.85  # the share of swings that reverse the one before; white noise and a three-cycle have 2/3
LEAST_KEPT = 50  # generations
STRETCHES = 8  # into which each run is cut
LEAST_UNITS = 4  # to resample; fewer runs than this are resampled in halves or quarters
RESAMPLES = 400
RESAMPLING_SEED = 0
ROUNDING = 1e-9  # a relative change that counts as none
CLEAR_DRIFT = 3.3  # the evidence that halves differ which chance gives once in a hundred times
LEAST_DRIFT = 0.2  # in the score; less would hardly move a transition


class Cycling(NamedTuple):
    """What the runs at one point say of a two-cycle."""

    binder: float  # NaN if there is no lasting swing
    score: float  # zero at the onset and nearly straight round it; NaN where the cumulant does not decide
    evidence: float  # a log likelihood ratio: positive for a two-cycle, negative against, and NaN if unknown
    drifts: bool = False  # whether the halves of the runs differ by more than chance
    halves_disagree: bool = False  # whether they also lie on opposite sides of the onset


UNKNOWN = Cycling(math.nan, math.nan, math.nan)


def cycling(runs: np.ndarray) -> Cycling:
    """Judge the kept generations of some runs, which have a row each and are pooled."""
    if len(runs) == 0 or runs.shape[1] < LEAST_KEPT or not np.isfinite(runs).all():
        return UNKNOWN
    swings = np.diff(runs) / (np.abs(runs).max() or 1)  # the cumulant has no scale, and powers must not overflow
    length = swings.shape[1] // (2 * STRETCHES) * 2
    squares = swings[:, -length * STRETCHES :].reshape(len(runs), STRETCHES, length) ** 2
    moments = np.stack([squares.mean(axis=2), (squares * squares).mean(axis=2)], axis=-1)
    if 2 * _dies_away(moments[..., 0]).sum() > len(runs):
        return Cycling(math.nan, math.nan, -math.inf)
    pooled = moments.mean(axis=(0, 1))
    binder = float(_binder(pooled))
    if binder >= ONSET and _alternation(swings) < LEAST_ALTERNATION:
        return Cycling(binder, math.nan, -math.inf)
    score = float(_score(pooled))
    units = _units(moments)
    evidence = _evidence(score, _resampled_scores(units), len(units))
    return Cycling(binder, score, evidence, *_compare_halves(moments))


def _binder(moments: np.ndarray) -> np.ndarray:
    """From the mean square and the mean fourth power, which lie along the last axis."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return 1 - moments[..., 1] / (3 * moments[..., 0] ** 2)


def _score(moments: np.ndarray) -> np.ndarray:
    """The cumulant bends as it nears that of a clean cycle. The logarithm of what it lacks can be interpolated."""
    lacking = CLEAN - np.nan_to_num(_binder(moments))
    return np.log((CLEAN - ONSET) / np.maximum(lacking, ROUNDING))


def _alternation(swings: np.ndarray) -> float:
    return float(np.mean(swings[:, 1:] * swings[:, :-1] < 0))


def _dies_away(power: np.ndarray) -> np.ndarray:
    """For each run, whether its swing is gone or going, given the mean square of the swing in each stretch.

    With no noise a swing also shrinks as it settles on a small cycle. But 1/power grows ever more slowly then, evenly
    at the onset itself, and ever faster below it. So the answer does not wait for the end of a slow decay.
    """
    is_gone = power[:, -1] <= ROUNDING**2
    shrinks = (power[:, 1:] < (1 - ROUNDING) * power[:, :-1]).all(axis=1)
    growth = np.diff(1 / np.maximum(power, ROUNDING**2))
    return is_gone | (shrinks & (growth[:, -1] >= growth[:, 0]))


def _units(moments: np.ndarray) -> np.ndarray:
    """The moments of each whole run, or of each part of a run if the runs are few."""
    parts = math.ceil(LEAST_UNITS / len(moments))
    return moments.reshape(len(moments) * parts, -1, 2).mean(axis=1)


@functools.lru_cache(maxsize=16)
def _resampling_weights(units: int) -> np.ndarray:
    """Seeded, so that the same runs always give the same intervals."""
    rng = np.random.default_rng(RESAMPLING_SEED)
    return rng.multinomial(units, np.full(units, 1 / units), RESAMPLES) / units


def _resampled_scores(units: np.ndarray) -> np.ndarray:
    return _score(_resampling_weights(len(units)) @ units)


def _evidence(value: float, resampled: np.ndarray, units: int) -> float:
    """How surely a value is not zero, with its sign. Student's t allows for an error that is itself uncertain."""
    error = resampled.std() * math.sqrt(units / (units - 1))
    if error <= ROUNDING:
        return math.copysign(math.inf, value)
    normal_deviate = special.ndtri(special.stdtr(units - 1, -abs(value) / error))
    return math.copysign(normal_deviate**2 / 2, value)


def _compare_halves(moments: np.ndarray) -> tuple[bool, bool]:
    first = _units(moments[:, : STRETCHES // 2])
    second = _units(moments[:, STRETCHES // 2 :])
    before = float(_score(first.mean(axis=0)))
    after = float(_score(second.mean(axis=0)))
    if abs(after - before) < LEAST_DRIFT:
        return False, False
    changes = _resampled_scores(second) - _resampled_scores(first)
    drifts = abs(_evidence(after - before, changes, len(first))) > CLEAR_DRIFT
    return drifts, drifts and before * after < 0
