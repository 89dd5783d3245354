import numpy as np
import pytest
from scipy import stats

from benchmarks.false_alarms import false_alarms
from compare import simulate, sweep
from compare.statistics.differences import LEVEL, difference, wasserstein_floor
from compare.statistics.dynamics import regime, regime_name, two_cycle_amplitude
from compare.statistics.spatial import autocovariance, coarse_grain, correlogram
from ibm import World
from tests import laws


def test_intervals_are_welchs():
    model, reference = [1.0, 1.4, 0.9, 1.7], [0.2, 0.3, 0.25]
    welch = stats.ttest_ind(model, reference, equal_var=False)
    assert difference(model, reference) == pytest.approx((1, *welch.confidence_interval(), welch.pvalue))


def test_one_replicate_has_no_interval_and_no_noise_needs_none():
    assert np.isnan(difference([1.0], [2.0, 3.0])[1:]).all()
    assert np.isnan(wasserstein_floor([np.ones(3)]))
    assert difference([2.0, 2.0], [2.0, 2.0]) == (0, 0, 0, 1)
    assert difference([3.0, 3.0], [2.0, 2.0]) == (1, 1, 1, 0)


@pytest.mark.parametrize("world", [World(n=20, s=2, b=6), World(n=20, s=8, b=10)], ids=["steady", "cycling"])
def test_the_ibm_differs_from_itself_at_the_stated_level(world):
    for count in false_alarms(world, trials=400, replicates=8, generations=150, keep=100):
        assert stats.binomtest(count, 400, LEVEL).pvalue > laws.LEVEL


@pytest.mark.parametrize("seed", range(5))
def test_the_published_lattice_is_always_caught_at_s_2(seed):
    summary = sweep(World(s=2), models="ibm,cml", generations=200, replicates=4, seed=seed).summary
    assert summary["p_value"][1] < LEVEL
    assert summary["mean_diff_low"][1] > 0
    assert summary["wasserstein"][1] > summary["wasserstein_floor"][1]


@pytest.mark.parametrize(
    ("model", "world", "name"),
    [
        ("ibm", World(n=99, s=3, b=10), "steady"),
        ("ibm", World(s=5, b=10), "period 2"),
        ("ibm", World(s=5, b=0), "extinct"),
        ("normal", World(b=4), "steady"),
        ("normal", World(b=20), "irregular"),
        ("normal", World(n=1000, b=14), "period 4"),
        ("mean-field", World(b=7), "steady"),
        ("mean-field", World(b=8), "period 2"),
        ("mean-field", World(b=13), "period 4"),
        ("mean-field", World(b=14.5, offspring="poisson"), "period 8"),
        ("mean-field", World(b=15.5, offspring="poisson"), "irregular"),
        ("mean-field", World(b=23), "period 3"),
    ],
)
def test_regimes_with_known_answers(model, world, name):
    assert regime_name(regime(simulate(model, world, generations=2000, seed=1).density[-1000:])) == name


def test_amplitude_survives_a_phase_flip():
    assert two_cycle_amplitude(np.array([1.0, 4.0] * 50 + [4.0, 1.0] * 50)) == 1.5


def test_correlograms_of_known_fields():
    checkerboard = np.indices((8, 8)).sum(axis=0) % 2.0
    assert correlogram([autocovariance(checkerboard)])[:5] == pytest.approx([-1, 1, -1, 1, np.nan], nan_ok=True)
    ring = np.cos(np.arange(40) * np.pi / 10)[None]
    assert correlogram([autocovariance(ring)]) == pytest.approx(ring[0, 1:11])
    assert np.isnan(correlogram([autocovariance(np.full((4, 4), 0.1))])).all()
    assert coarse_grain(np.arange(16).reshape(4, 4), 2).tolist() == [[2.5, 4.5], [10.5, 12.5]]
