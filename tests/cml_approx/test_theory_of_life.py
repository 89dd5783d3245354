"""The theory of worlds with survivors or weather."""

import math

import numpy as np
import pytest

from cml_approx import invasion_speed, predict, rare_growth
from ibm import Engine, World
from tests.laws import assert_mean

ROUNDED = {"offspring": "rounded"}


def test_a_rare_population_grows_by_its_survivors_and_its_retained_young():
    retention = rare_growth(World(n=20, edges="absorbing")).retention
    found = rare_growth(World(n=20, b=2, edges="absorbing", survival=0.3))
    assert found == pytest.approx((0.3 + 2 * retention, retention, 0.7 / retention))


def test_weather_takes_half_its_variance_from_the_logarithm_of_growth():
    found = rare_growth(World(b=2, weather=0.6, **ROUNDED))
    assert found.growth == pytest.approx(2 * math.exp(-0.18))
    assert found.least_b == pytest.approx(math.exp(0.18))
    assert invasion_speed(World(b=2, weather=0.6, **ROUNDED)) == pytest.approx(
        invasion_speed(World(b=found.growth, **ROUNDED))
    )


def test_with_both_the_growth_is_the_geometric_mean_over_the_years():
    world = World(b=0.8, survival=0.5, weather=0.9, **ROUNDED)
    found = rare_growth(world)
    assert_mean(np.log(0.5 + 0.8 * world.boosts(1, 100_000)), math.log(found.growth))
    assert rare_growth(world.with_values({"b": found.least_b})).growth == pytest.approx(1)


def test_survivors_let_a_front_move_that_its_young_alone_could_not():
    world = World(s=1, b=0.6, survival=0.7, **ROUNDED)
    steepness = np.linspace(0.01, 10, 100_000)
    speeds = np.log(0.7 + 0.6 * (1 + 2 * np.cosh(steepness)) / 3) / steepness
    assert invasion_speed(world) == pytest.approx(speeds.min(), rel=1e-6)
    assert math.isnan(invasion_speed(world.with_values({"survival": 0.3})))


@pytest.mark.parametrize(
    "life", [{"b": 2, "survival": 0.8}, {"b": 6, "survival": 0.5, "weather": 0.1, "weather_memory": 0.6}]
)
def test_linear_noise_gives_the_mean_and_variance_of_the_individuals(life):
    world = World(n=30, s=7, **life, **ROUNDED)
    prediction = predict(world, "linear-noise")
    runs = np.array([Engine(world, seed).advance(1100)[100:] for seed in range(30)])
    assert prediction.method == "linear-noise"
    assert_mean(runs.mean(axis=1), prediction.mean, expected_error=0.001)  # what the next order adds
    assert_mean(((runs - runs.mean()) ** 2).mean(axis=1), prediction.variance)
    assert np.trapezoid(prediction.spectrum.power, dx=1 / 128) == pytest.approx(prediction.variance)


@pytest.mark.parametrize(
    ("life", "method", "words"),
    [
        ({"survival": 0.2}, "closure", "survival is left to linear-noise"),
        ({"weather": 0.2}, "closure", "weather is left to linear-noise"),
        ({"weather": 0.2, "weather_memory": 1}, "linear-noise", "forgotten"),
        ({"survival": 0.2, "s": 1, "kernel": [0, 0.5, 0.5]}, "linear-noise", "drift"),
        ({"survival": 0.8, "b": 2000, "s": 1}, "linear-noise", "bands"),
    ],
)
def test_what_the_theory_cannot_cover_is_refused(life, method, words):
    with pytest.raises(ValueError, match=words):
        predict(World(**{"b": 4} | life, **ROUNDED), method)


def test_a_range_says_which_method_refused_and_why(ibmcml):
    shown = " ".join(ibmcml("predict --b 4,30 --survival 0.1 --out p").stdout.split())
    assert "closure does not apply at 2 of the 2 points. At the first of them, the closure needs every" in shown
    assert "linear-noise does not apply at 1 of the 2 points" in shown
