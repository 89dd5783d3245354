"""Rounded broods: the whole number below the mean, or one more with a chance that is the fraction."""

import functools

import numpy as np
import pytest
from scipy import stats

from cml_approx import RefinedLattice, mean_map, noise_variance, predict
from cml_approx.theory.broods import Broods
from ibm import Community, Engine, Species, World
from ibm.biology.maps import poisson_chances
from ibm.mesa_model import MesaModel
from tests.laws import assert_mean

ROUNDED = {"s": 2, "offspring": "rounded"}
HOSTS = Community(
    n=8,
    species={
        "host": Species(b=2.3, rule={"host": [0, 1, 2], "enemy": [1, 0.45, 0]}, **ROUNDED),
        "enemy": Species(b=1.5, rule="contest", **ROUNDED),
    },
)
WORLDS = [
    World(n=8, b=4.3, **ROUNDED),
    World(n=8, b=0.6, rule="contest", **ROUNDED),
    World(n=8, b=3.3, rule=[0, 1, 0.5, 0.2], **ROUNDED),
    HOSTS,
]


@functools.cache
def thrown(occupants):
    return np.random.default_rng(0).multinomial(occupants, [0.25] * 4, 20_000)


def single_sites(world, seed):
    return RefinedLattice(world, seed, patch=1)


@pytest.mark.parametrize("model", [Engine, MesaModel, single_sites])
@pytest.mark.parametrize("world", WORLDS)
def test_the_young_have_the_mean_and_the_least_variance(model, world):
    scores = []
    for seed in range(150):
        means = world.ecosystem.members[0].mean_brood(world.starting_counts(seed, 1))
        young = np.ravel(model(world, seed).advance(1))[0] * world.sites
        assert np.floor(means).sum() <= round(young) <= np.ceil(means).sum()
        scores.append((young - means.sum()) / np.sqrt((means % 1 * (1 - means % 1)).sum()))
    assert_mean(scores, 0)
    assert_mean(np.square(scores), 1)


@pytest.mark.parametrize("world", WORLDS[:3])
def test_whole_patches_have_the_law_of_their_sites(world):
    """Patches of 2×2 sites, against throwing the occupants of each many times."""
    broods = np.array([world.young(thrown(occupants)) for occupants in range(16)])
    means = broods.sum(axis=2).mean(axis=1)
    variances = broods.sum(axis=2).var(axis=1) + (broods % 1 * (1 - broods % 1)).sum(axis=2).mean(axis=1)
    scores = []
    for seed in range(300):
        counts = world.start(seed, patch=2)
        young = RefinedLattice(world, seed).advance(1)[0] * world.sites
        scores.append((young - means[counts].sum()) / np.sqrt(variances[counts].sum()))
    assert_mean(scores, 0)
    assert_mean(np.square(scores), 1)


@pytest.mark.parametrize(("rule", "shares"), [("scramble", [0, 1]), ([0, 1, 0.5, 0], [0, 1, 0.5])])
def test_a_patch_too_large_for_a_table_rounds_each_brood(rule, shares):
    world = World(n=159, s=53, b=4.3, rule=rule, offspring="rounded")
    broods = 4.3 * np.array(shares)
    scores = []
    for seed in range(100):
        counts = world.start(seed, patch=53).reshape(-1, 1)
        expected = (stats.binom.pmf(range(len(shares)), counts, 1 / 53**2) @ broods).mean()
        spread = np.sqrt(noise_variance(world, counts / 53**2).mean() / world.sites)
        scores.append((RefinedLattice(world, seed).advance(1)[0] - expected) / spread)
    assert_mean(scores, 0)
    assert_mean(np.square(scores), 1)


def test_at_whole_b_it_is_the_papers_world():
    paper, rounded = World(n=20, s=2, b=6), World(n=20, b=6, **ROUNDED)
    for model in (Engine, RefinedLattice):
        assert np.array_equal(model(paper, 1).advance(20), model(rounded, 1).advance(20))
    assert predict(paper).mean == predict(rounded).mean


def test_the_noise_gains_the_variance_of_rounding():
    x, world = 1.3, WORLDS[0]
    lone = x * np.exp(-x)
    paper = noise_variance(World(b=1), x) * 4.3**2
    assert mean_map(world, x) == pytest.approx(4.3 * lone)
    assert noise_variance(world, x) == pytest.approx(paper + lone * 0.3 * 0.7)
    assert Broods.of(world).at(x)[1] == pytest.approx(lone * (0.7 * 4 * 3 + 0.3 * 5 * 4))


def test_so_does_that_of_a_brood_which_counts_two_species():
    x = np.array([1.3, 0.7])
    poisson = HOSTS.with_values({"offspring": "poisson"})
    means = HOSTS.ecosystem.members[0].mean_brood(np.indices((3, 3)))
    rounding = poisson_chances(x[0], 3) @ (means % 1 * (1 - means % 1)) @ poisson_chances(x[1], 3)
    without = noise_variance(poisson, x) - np.diag(mean_map(poisson, x))
    assert noise_variance(HOSTS, x) == pytest.approx(without + np.diag([rounding, 0.25 * (1 - np.exp(-x[1]))]))
