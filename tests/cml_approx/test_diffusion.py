import itertools

import numpy as np
import pytest

from cml_approx import diffusion_coefficients, patch_weights, variance_matched_weights
from ibm import World
from tests.laws import assert_law


@pytest.mark.parametrize("s", range(1, 8))
def test_eqs_9_to_11_by_enumeration(s):
    counted, jumps = np.zeros((3, 3)), range(-s, s + 1)
    for row, column, down, across in itertools.product(range(s), range(s), jumps, jumps):
        counted[(row + down) // s + 1, (column + across) // s + 1] += 1
    corner, edge, centre = np.array([(s + 1) ** 2 / 4, s * (s + 1) / 2, s**2]) / (2 * s + 1) ** 2
    printed = np.array([[corner, edge, corner], [edge, centre, edge], [corner, edge, corner]])
    assert counted / counted.sum() == pytest.approx(printed)
    assert diffusion_coefficients(World(s=s)) == pytest.approx(printed)


@pytest.mark.parametrize("kernel", ["uniform", "bell", "geometric", range(11)])
@pytest.mark.parametrize("patch", [1, 2, 5])
def test_weights_match_simulated_jumps(kernel, patch):
    world, rng = World(s=5, kernel=kernel), np.random.default_rng(1)
    landings = rng.integers(patch, size=50_000) + rng.choice(range(-5, 6), 50_000, p=world.jump_probabilities)
    weights = patch_weights(world, patch=patch)
    assert_law(landings // patch + len(weights) // 2, weights)


@pytest.mark.parametrize(("n", "s", "tiled"), [(100, 3, 99), (100, 6, 102), (100, 7, 98), (100, 49, 147), (5, 2, 6)])
def test_nearest_tiled_n(n, s, tiled):
    assert World(n=n, s=s).tiled(s).n == tiled


@pytest.mark.parametrize("kernel", ["uniform", "bell", "geometric", range(1, 14)])
@pytest.mark.parametrize("patch", [1, 2, 3, 4, 6])
def test_matched_moves_have_the_mean_and_variance_of_a_jump(kernel, patch):
    world = World(s=6, kernel=kernel)
    weights = variance_matched_weights(world, patch=patch)
    sites_moved = patch * (np.arange(len(weights)) - len(weights) // 2)
    assert weights.min() >= 0
    for power in (0, 1, 2):
        assert weights @ sites_moved**power == pytest.approx(world.jump_probabilities @ np.arange(-6, 7) ** power)


def test_matched_weights_for_uniform_jumps():
    assert variance_matched_weights(World(s=5)) == pytest.approx([6 / 30, 18 / 30, 6 / 30])


def test_a_drift_too_sharp_for_the_patches_keeps_its_mean():
    assert variance_matched_weights(World(s=2, kernel=[0, 0, 0, 1, 0])) == pytest.approx([0, 0.5, 0.5])
