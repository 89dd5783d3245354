import itertools

import numpy as np
import pytest
from scipy import stats

from cml_approx import LocalCorrelation, PatchLattice, RefinedLattice, patch_weights, variance_matched_weights
from cml_approx.lattices.occupancy import draw_occupancy
from cml_approx.lattices.occupancy_table import occupancy_laws
from ibm import Engine, World
from ibm.sampling.bits import new_stream
from tests.laws import assert_law, assert_mean, assert_same_moments, assert_variance, births


def law_of(area, individuals, lone=True):
    return next(itertools.islice(occupancy_laws(area, lone), individuals, None))[1]


def lone_moments(area, m):
    mean = m * (1 - 1 / area) ** (m - 1)
    return mean, mean + m * (m - 1) * (1 - 1 / area) * (1 - 2 / area) ** (m - 2) - mean**2


def occupancies(individuals, area, classes, runs=20_000):
    rng, stream = np.random.default_rng(1), new_stream(1, "test")
    sites, trial = np.empty((runs, classes), np.int64), np.empty(classes, np.int64)
    for row in sites:
        draw_occupancy(rng, stream, individuals, area, row, trial)
    return sites


def test_the_table_by_enumeration():
    placements = np.array([np.bincount(p, minlength=4) for p in itertools.product(range(4), repeat=5)])
    assert law_of(4, 5) == pytest.approx(np.bincount((placements == 1).sum(1), minlength=5) / 4**5)
    assert law_of(4, 5, lone=False) == pytest.approx(np.bincount((placements > 0).sum(1), minlength=5) / 4**5)


@pytest.mark.parametrize(("area", "m"), [(25, 3), (25, 60), (400, 900), (100, 2000)])
def test_the_table_has_the_exact_moments(area, m):
    law = stats.rv_discrete(values=(range(area + 1), law_of(area, m)))
    assert (law.mean(), law.var()) == pytest.approx(lone_moments(area, m), rel=1e-9)


@pytest.mark.parametrize(("area", "m"), [(30, 40), (300, 260), (300, 700), (200, 1800)])
def test_occupancy_with_no_table_has_the_tables_law(area, m):
    sites = occupancies(m, area, classes=3)
    assert (sites.sum(axis=1) == area).all()
    assert_law(sites[:, 1], law_of(area, m))
    assert_law(area - sites[:, 0], law_of(area, m, lone=False))


@pytest.mark.parametrize(("area", "m"), [(10_000, 23_000), (10**7, 10**7), (10_000, 110_000)])
def test_occupancy_of_large_patches_has_the_exact_moments(area, m):
    sites = occupancies(m, area, classes=5)
    assert_variance(sites[:, 1], lone_moments(area, m)[1])
    for occupants in range(4):
        assert_mean(sites[:, occupants], area * stats.binom.pmf(occupants, m, 1 / area))


def readable_step(world, counts, patch, weights, rng):
    """Scatter each patch's individuals on its sites, breed, and move every young by itself."""
    after, moves = np.zeros_like(counts), np.arange(len(weights)) - len(weights) // 2
    for (row, column), m in np.ndenumerate(counts):
        young = births(world, np.bincount(rng.integers(patch**2, size=m), minlength=patch**2)).sum()
        young = rng.poisson(young) if world.offspring == "poisson" else int(young)
        down, across = rng.choice(moves, (2, young), p=weights)
        np.add.at(after, ((row + down) % len(counts), (column + across) % len(counts)), 1)
    return after


@pytest.mark.parametrize(
    ("model_class", "weigh", "world", "options"),
    [
        (PatchLattice, patch_weights, World(n=6, s=2), {}),
        (RefinedLattice, variance_matched_weights, World(n=9, s=3, rule="contest", b=3, kernel="bell"), {}),
        (RefinedLattice, variance_matched_weights, World(n=8, s=3, rule="pairs", kernel=range(7)), {"patch": 2}),
        (RefinedLattice, variance_matched_weights, World(n=9, s=3, b=5.5, offspring="poisson"), {}),
        (RefinedLattice, variance_matched_weights, World(n=63, s=21), {}),
    ],
)
def test_lattices_agree_with_their_readable_twin(model_class, weigh, world, options):
    rng, patch, ours, readable = np.random.default_rng(1), options.get("patch", world.s), [], []
    for seed in range(400):
        model = model_class(world, seed, **options)
        counts = readable_step(world, world.start(seed, patch=patch), patch, weigh(world, **options), rng)
        model.advance(1)
        for found, field in ((ours, model.field), (readable, counts / patch**2)):
            found.append([field.mean(), field[0, 0], field[0, 0] - field[-1, 0], field.var()])
    for first, second in zip(np.transpose(ours), np.transpose(readable), strict=True):
        assert_same_moments(first, second)


def test_local_correlation_is_exact_for_two_generations_from_a_poisson_start():
    world = World(n=60, s=2, b=8)
    gaps = [LocalCorrelation(world, seed).advance(2) - Engine(world, seed).advance(2) for seed in range(200)]
    first, second = np.transpose(gaps)
    assert first == pytest.approx(0)
    assert_mean(second, 0)
