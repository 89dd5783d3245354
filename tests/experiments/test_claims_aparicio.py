"""Aparicio's claims, on made-up data for and against them."""

import numpy as np
import pytest
import xarray as xr

from experiments.aparicio.time_series import EQUILIBRIUM
from experiments.papers import RECIPES

CYCLE, STEPS = np.array([0.516, 0.796]), np.arange(5000)
PHASE, NOISE = (-1) ** STEPS, np.random.default_rng(1).normal(size=STEPS.size)
ONE_PEAK, TWO_PEAKS = 0.75 + 0.04 * NOISE, CYCLE[STEPS % 2] + 0.04 * NOISE
STILL, CYCLING = EQUILIBRIUM + 10 * NOISE, 25_000 * CYCLE[STEPS % 2]
HOLDS, FAILS = "reproduces", "does not"


def verdicts(figure, **variables):
    return [claim.verdict for claim in RECIPES[f"aparicio-fig{figure}"].check(xr.Dataset(variables))]


def sizes(lone, lattice, pair, cycle):
    runs = {"lone": lone, "lattice": lattice, "pair_weak": pair, "pair_strong": pair}
    return verdicts(1, cycle=("phase", cycle), **{name: ("step", run) for name, run in runs.items()})


def test_distributions():
    assert sizes(ONE_PEAK, TWO_PEAKS, ONE_PEAK, CYCLE) == [HOLDS] * 5
    assert sizes(TWO_PEAKS, ONE_PEAK, TWO_PEAKS, CYCLE + 0.01) == [FAILS] * 5
    assert sizes(ONE_PEAK - 0.3, TWO_PEAKS - 0.3, ONE_PEAK, CYCLE)[2:4] == [FAILS] * 2


def test_two_peaks_in_random_order_are_no_clear_cycle():
    assert sizes(ONE_PEAK, TWO_PEAKS, np.random.default_rng(2).permutation(TWO_PEAKS), CYCLE)[4] == HOLDS


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (np.where(STEPS < 2500, STILL, CYCLING), HOLDS),
        (STILL, FAILS),
        (CYCLING, FAILS),
        (np.where(STEPS % 10 < 5, STILL, CYCLING), FAILS),  # half synchronised throughout
    ],
)
def test_a_ring_must_both_cycle_and_rest(total, expected):
    assert verdicts(2, total=(("D", "step"), [total])) == [expected]


@pytest.mark.parametrize(
    ("weak", "strong", "expected"),
    [(STILL, CYCLING, HOLDS), (CYCLING, STILL, FAILS), (0 * STEPS, STILL + 6000 * NOISE, FAILS)],
)
def test_lattice_totals(weak, strong, expected):
    assert verdicts(3, total=(("D", "step"), [weak, strong]), cycle=("phase", 250 * CYCLE)) == [expected] * 2


@pytest.mark.parametrize(("flips", "expected"), [(2, HOLDS), (0, FAILS), (50, FAILS)])
def test_flips_must_happen_and_be_rare(flips, expected):
    assert verdicts(4, mean=("step", PHASE), flip=("event", np.arange(flips))) == [expected]


@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        ([0] * 6 + [1] * 4, [HOLDS, HOLDS]),
        (np.linspace(0, 1, 10), [FAILS, FAILS]),
        ([0] * 10, [FAILS, FAILS]),
        ([1] * 10, [FAILS, FAILS]),
    ],
)
def test_a_sharp_transition_needs_a_transition(shares, expected):
    assert verdicts(5, P=(("D", "replicate"), np.c_[shares]), D=np.linspace(0.05, 0.5, 10)) == expected
