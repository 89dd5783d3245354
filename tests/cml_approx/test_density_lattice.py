import itertools

import numpy as np
import pytest

from cml_approx import (
    CML,
    ConservativeCML,
    DeterministicCML,
    MeanField,
    NormalApproximation,
    diffusion_coefficients,
    mean_map,
    noise_variance,
)
from ibm import World
from tests.laws import assert_mean, assert_same_moments, assert_variance

WORLDS = [
    World(n=3, s=1, b=4),
    World(n=6, s=2, b=10),
    World(n=15, s=3, b=7.5, offspring="poisson", rule="contest", kernel=[0, 0, 1, 1, 2, 3, 5]),
]


def readable_step(world, x, normals, conservative=False):
    """Eqs. 7 and 8, line for line."""
    s, d = world.s, diffusion_coefficients(world)[..., None, None]
    young = np.maximum(0, mean_map(world, x) + np.sqrt(noise_variance(world, x)) / s * normals(x.shape))
    flows = np.maximum(0, d * young + np.sqrt(young / s**2 * d * (1 - d)) * normals((3, 3, *x.shape)))
    if conservative:
        flows = np.where(flows.any(axis=(0, 1)), flows, d)
        flows *= young / flows.sum(axis=(0, 1))
    ways = itertools.product((-1, 0, 1), repeat=2)
    return sum(np.roll(flows[down + 1, across + 1], (down, across), (0, 1)) for down, across in ways)


@pytest.mark.parametrize("world", [*WORLDS, World(n=140, s=2, b=5)])
def test_deterministic_lattice_is_eq_12(world):
    model = DeterministicCML(world, 1)
    x = world.start(1, patch=world.s) / world.s**2
    for _ in range(5):
        assert model.field == pytest.approx(x)
        x = readable_step(world, x, np.zeros)
        assert model.advance(1) == pytest.approx([x.mean()])


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("model_class", [CML, ConservativeCML])
def test_noisy_lattices_follow_the_printed_equations(world, model_class):
    model, rng, ours, readable = model_class(world, 1), np.random.default_rng(1), [], []
    for seed in range(1500):
        model = model_class(world, seed)
        x = readable_step(world, model.field, rng.standard_normal, model_class is ConservativeCML)
        ours.append([model.advance(1)[0], model.field[0, 0], model.field[0, 0] - model.field[-1, 0]])
        readable.append([x.mean(), x[0, 0], x[0, 0] - x[-1, 0]])
    for first, second in zip(np.transpose(ours), np.transpose(readable), strict=True):
        assert_same_moments(first, second)


def test_mean_field_is_the_ricker_map():
    model = MeanField(World(b=6), 1)
    x = model.density
    assert x == World().start(1).mean()
    densities = model.advance(200)
    assert densities[0] == pytest.approx(6 * x * np.exp(-x))
    assert densities[-1] == pytest.approx(np.log(6))


def test_normal_approximation_has_the_noise_of_eq_3():
    world = World(n=50, b=5)
    x = NormalApproximation(world, 1).advance(20_000)
    kicks = (x[1:] - mean_map(world, x[:-1])) * world.n / np.sqrt(noise_variance(world, x[:-1]))
    assert_mean(kicks, 0)
    assert_variance(kicks, 1)
