import numpy as np
import pytest

from compare import lifetime, record_fields, simulate, start, synchrony
from compare.statistics.synchrony import phase_flips
from ibm import LogisticPatches, RickerPatches
from ibm.metapopulation.local_maps import grow
from tests.laws import assert_mean, assert_same_moments


def whole_logistic(x):
    return np.maximum(0, 16 * x * (250 - x) // 1250)  # r = 16/5 and K = 250, in exact integers


def test_the_floor_is_exact_at_every_size():
    local = LogisticPatches().parts().local
    assert [grow(local, 0, float(x)) for x in range(300)] == list(whole_logistic(np.arange(300)))


def test_the_deterministic_cycle():
    run = simulate("aparicio-deterministic", LogisticPatches(topology="single"), generations=500, seed=1)
    assert sorted(run.density[-2:]) == [129, 199]


@pytest.mark.parametrize(
    ("topology", "size", "steps"),
    [("pair", 1, [(0, 1)]), ("ring", 5, [(0, 1), (0, -1)]), ("torus", 3, [(0, 1), (0, -1), (1, 0), (-1, 0)])],
)
def test_patches_agree_with_individuals_who_each_choose_a_neighbour(topology, size, steps):
    patches, rng, ours, readable = (
        LogisticPatches(topology=topology, size=size, D=0.3),
        np.random.default_rng(1),
        [],
        [],
    )
    for seed in range(600):
        model = start("aparicio", patches, seed=seed)
        expected = whole_logistic(model.field.astype(int))
        fates = rng.multinomial(rng.poisson(expected), [0.7, *[0.3 / len(steps)] * len(steps)])
        twin = sum(np.roll(fates[..., way], step, (0, 1)) for way, step in enumerate([(0, 0), *steps]))
        mean = 0.7 * expected + 0.3 * np.mean([np.roll(expected, step, (0, 1)) for step in steps], axis=0)
        ours.append((record_fields(model, 1)[0] - mean)[0, 0])
        readable.append((twin - mean)[0, 0])
    assert_same_moments(ours, readable)


@pytest.mark.parametrize(("dispersal", "measured"), [(0.05, 0.03), (0.25, 0.44), (0.35, 0.89)])
def test_synchrony_rises_as_measured_elsewhere(dispersal, measured):
    patches = LogisticPatches(D=dispersal)
    runs = [simulate("aparicio", patches, generations=6000, seed=seed).density[1000:] for seed in range(8)]
    assert_mean([synchrony(100 * run, 100 * patches.equilibrium) for run in runs], measured, expected_error=0.01)


def test_a_phase_flip_is_found_once_and_in_its_place():
    [flip] = phase_flips([1, 3] * 200 + [3, 1] * 200)
    assert 400 <= flip <= 425


@pytest.mark.parametrize(("nu", "measured"), [(0, 14.6), (0.05, 1380), (1, 394)])
def test_lifetimes_of_five_patches(nu, measured):
    patches = RickerPatches(L=5, nu=nu)
    lifetimes = [lifetime(start("kessler-shnerb", patches, seed=seed)) for seed in range(500)]
    assert_mean(lifetimes, measured)
    assert lifetimes[0] == simulate("kessler-shnerb", patches, generations=30_000, seed=0).extinction
    assert lifetime(start("kessler-shnerb", patches, seed=0), limit=lifetimes[0] - 1) is None
