"""Every claim on Kessler–Shnerb, Bascompte–Solé and Kendall passes on made-up data that agree, and fails on others."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from cml_approx import solution_branches
from experiments import bascompte_sole, kendall, kessler_shnerb
from experiments.kendall import portraits
from experiments.kendall.survival import G_TESTS, TABLE_2
from experiments.recipe import DOES_NOT, OURS, REPRODUCES
from ibm import RickerPatches

RECIPES = {each.name: each for study in (kessler_shnerb, bascompte_sole, kendall) for each in study.PAPER.recipes}
NOISE = np.random.default_rng(1).uniform(size=(2, 200))
FLAT, EMPTY, TWO_CYCLE = np.full(200, 250.0), np.zeros(200), np.tile([50.0, 550.0], 100)
ONE_PEAK = stats.poisson.pmf(np.arange(70), 15)
TWO_PEAKS = stats.poisson.pmf(np.arange(70), [[4.5], [30.5]]).mean(axis=0)
SHARES = np.array([[TWO_PEAKS, TWO_PEAKS], [ONE_PEAK, TWO_PEAKS]])
DRIFT = np.concatenate([np.tile([80.0, 300.0], 1000), np.tile([57.0, 264.0, 99.0, 359.0], 250)])
FOUR_CYCLES = np.tile(np.arange(32.0).reshape(4, 4, 2), (1, 50, 1))
TOGETHER, APART = np.tile(NOISE[[0, 0]].T, (4, 1, 1)), np.tile(NOISE.T, (4, 1, 1))
MISSED = np.array([[0.5, 0.7], [0.1, 0.2], [0.01, 0.02]])


def lifetimes(*means):
    return np.array(means, float)[:, None]


def type_1(g, exact):
    return np.tile([g, exact], (9, 1))


# For each recipe, its variables: the dimensions, and values that bear out every claim.
AGREEING = {
    "kessler-fig1": {
        "nu": ("nu", [0, 0.1, 0.18, 0.26, 0.36]),
        "lifetime": ("nu replicate", lifetimes(1, 20, 100, 30, 5)),
        "threshold": ("", 0.006),
        "doubling_1": ("", 0.23),
        "doubling_2": ("", 0.42),
        "doubling_4": ("", 0.53),
        "exponent": ("", 0.25),
    },
    "kessler-fig2": {"master": ("nu phase size", SHARES), "sampled": ("nu phase size", SHARES)},
    "kessler-fig3": {
        "nu_2": ("point", [0.24, 0.2, 0.19, 0.22, 0.3]),
        "doubling_2": ("", 0.2),
        "pairs": ("time parity", [[10, 20], [11, 21]]),
        "quasi": ("share parity", [[9, 19], [12, 22]]),
    },
    "kessler-fig4": {"mean": ("step", DRIFT), "switch": ("share", [500_000, 400_000])},
    "bascompte-fig2": {"density": ("L replicate step", [[FLAT], [TWO_CYCLE], [NOISE[0]]]), "exponent": ("", 0.2)},
    "bascompte-fig3": {"onset": ("L", [2.5, 2.2, 2.1]), "exponent": ("L beta", np.tri(3))},
    "bascompte-fig4": {"map": ("beta", [-1, 0.2]), "lattice": ("beta", [0.1, 0.5]), "wolf": ("beta", [0.1, 0.5])},
    "bascompte-fig5": {"at_probe": ("D", [16, 12, 5, 2]), "spread": ("D side", [[0, 1]] * 4)},
    "bascompte-fig6": {
        "density": ("order D step", [[FLAT, TWO_CYCLE, 500 * NOISE[0]]] * 2),
        "exponent": ("D", [-0.1, -0.1, 0.2]),
        "critical": ("", 0.009),
        "growth_if_bred_first": ("", 1.1),
    },
    "bascompte-fig7": {"density": ("L step", NOISE + np.array([[10], [30]])), "site": ("L step", NOISE)},
    "kendall-synchrony": {
        "r": ("r", [3.7, 3.8, 3.9, 4]),
        "threshold": ("r", [0.15, 0.18, 0.2, 0.25]),
        "in_phase": ("probe side replicate", [[[False], [True]]]),
    },
    "kendall-curves": {
        "D": ("D", [0.1]),
        "D_neimark": ("D_neimark", [0, 0.07, 0.14]),
        "r": ("curve D", [[3.25], [3.38], [3.58], [3.81]]),
        "modulus": ("curve multiplier", [[1, 1.5], [0.5, 1], [0.1, 0.1], [1, 1]]),
        "rotation": ("D_neimark", [0.5, 0.47, 0.44]),
    },
    "kendall-portraits": {"x": ("case replicate step patch", [FOUR_CYCLES] * 4 + [TOGETHER, APART])},
    "kendall-unequal": {
        "slight_doubling": ("", 2.992),
        "extreme_multiplier": ("", -1),
        "tilt": ("pair", [0.01, 0.05]),
        "published_tilt": ("pair", [0.01, 0.05]),
        "source": ("case step", [FLAT, TWO_CYCLE]),
    },
    "kendall-episodes": {
        "scanned": ("scanned", [1.21, 1.23, 1.27, 1.29]),
        "periodic": ("scanned", [False, True, True, False]),
        "episodes": ("a orbits", [np.bincount([0, 5, 5], minlength=40)]),
        "survival": ("beyond", [0.6, 0.6]),
        "exponent": ("", 0.419),
    },
    "kendall-woodpeckers": {
        "test": ("test", list(G_TESTS)),
        "g": ("test", [32.2, 31.1, 18.9]),
        "p_value": ("test", [0.0001, 0.0001, 0.02]),
        "line": ("term", [1.03, -0.01, 0.06, 0.418]),
        "unusual": ("year", [False] * 9),
        "table_2": ("year", TABLE_2),
    },
    "kendall-error-rates": {"type_1": ("survival test", type_1(0.05, 0.01)), "type_2": ("variance test", MISSED)},
}
# The recipe, the place of a claim among its claims, and the values that contradict it.
CONTRADICTING = [
    ("kessler-fig1", 0, {"doubling_4": np.nan}),
    ("kessler-fig1", 1, {"lifetime": lifetimes(1, 2, 3, 20, 100)}),
    ("kessler-fig1", 1, {"lifetime": lifetimes(99, 99, 100, 99, 99)}),
    ("kessler-fig1", 2, {"exponent": -0.1}),
    ("kessler-fig2", 0, {"master": [[ONE_PEAK] * 2] * 2}),
    ("kessler-fig2", 1, {"master": SHARES[::-1]}),
    ("kessler-fig2", 2, {"sampled": SHARES[::-1]}),
    ("kessler-fig3", 0, {"nu_2": [0.18, 0.2, 0.22, 0.24, 0.3]}),
    ("kessler-fig3", 0, {"doubling_2": 0.22}),
    ("kessler-fig3", 0, {"doubling_2": np.nan}),
    ("kessler-fig3", 1, {"pairs": [[10, 40], [11, 41]]}),
    ("kessler-fig4", 0, {"mean": np.full(3000, 180.0)}),
    ("kessler-fig4", 1, {"switch": [12_000, 40_000]}),
    ("bascompte-fig2", 0, {"density": [[TWO_CYCLE]] * 3}),
    ("bascompte-fig2", 0, {"density": [[EMPTY]] * 3}),
    ("bascompte-fig2", 1, {"density": [[FLAT]] * 3}),
    ("bascompte-fig2", 1, {"density": [[TWO_CYCLE + NOISE[0]]] * 3}),
    ("bascompte-fig2", 2, {"exponent": 0}),
    ("bascompte-fig3", 0, {"onset": [2.1, 2.2, 2.5]}),
    ("bascompte-fig3", 1, {"exponent": np.tri(3)[::-1]}),
    ("bascompte-fig3", 2, {"onset": [2.5, 2.1, 2.2]}),
    ("bascompte-fig4", 0, {"wolf": [0, 0.1]}),
    ("bascompte-fig4", 1, {"lattice": [0, 0.1]}),
    ("bascompte-fig4", 2, {"wolf": [0, 0]}),
    ("bascompte-fig5", 0, {"at_probe": [2, 5, 12, 16]}),
    ("bascompte-fig5", 1, {"spread": np.zeros((4, 2))}),
    ("bascompte-fig6", 0, {"density": [[FLAT] * 3] * 2}),
    ("bascompte-fig6", 0, {"density": [[TWO_CYCLE] * 3] * 2}),
    ("bascompte-fig6", 1, {"density": [[TWO_CYCLE] * 3, [FLAT] * 3]}),
    ("bascompte-fig7", 0, {"density": NOISE + np.array([[1], [0]])}),
    ("kendall-synchrony", 0, {"threshold": [0.1] * 4}),
    ("kendall-synchrony", 1, {"in_phase": [[[True], [True]]]}),
    ("kendall-synchrony", 1, {"in_phase": [[[False], [False]]]}),
    ("kendall-curves", 0, {"modulus": [[0.2, 0.7]] * 4}),
    ("kendall-curves", 1, {"rotation": [0.44, 0.47, 0.5]}),
    ("kendall-portraits", 0, {"x": [APART] * 6}),
    ("kendall-portraits", 1, {"x": [APART] * 5 + [TOGETHER]}),
    ("kendall-unequal", 0, {"slight_doubling": 3}),
    ("kendall-unequal", 1, {"extreme_multiplier": -1.2}),
    ("kendall-unequal", 2, {"tilt": [0.05, 0.01]}),
    ("kendall-unequal", 3, {"source": [FLAT, EMPTY]}),
    ("kendall-unequal", 3, {"source": [FLAT, np.append(TWO_CYCLE[:100], EMPTY[:100])]}),
    ("kendall-unequal", 3, {"source": [EMPTY, TWO_CYCLE]}),
    ("kendall-unequal", 3, {"source": [TWO_CYCLE, TWO_CYCLE]}),
    ("kendall-episodes", 0, {"periodic": [False, True, True, True]}),
    ("kendall-episodes", 0, {"periodic": [False] * 4}),
    ("kendall-episodes", 1, {"episodes": [np.arange(40)[::-1]]}),
    ("kendall-episodes", 1, {"episodes": np.zeros((1, 40))}),
    ("kendall-episodes", 2, {"survival": [0.6, 0.2]}),
    ("kendall-episodes", 2, {"survival": [0, 0]}),
    ("kendall-episodes", 3, {"exponent": 0.3}),
    *(("kendall-woodpeckers", place, {"g": [5, 5, 5]}) for place in range(3)),
    ("kendall-woodpeckers", 3, {"p_value": [0.3] * 3}),
    ("kendall-woodpeckers", 4, {"line": [0.5, 0.01, 0.6, 0.1]}),
    ("kendall-woodpeckers", 5, {"unusual": [True] * 9, "table_2": [0.001] * 9}),
    ("kendall-error-rates", 0, {"type_1": type_1(0.1, 0.01)}),
    ("kendall-error-rates", 1, {"type_1": type_1(0.05, 0.001)}),
    ("kendall-error-rates", 1, {"type_1": type_1(0.05, 0.019)}),
    ("kendall-error-rates", 2, {"type_2": np.ones((3, 2))}),
]


def claims(name, **changes):
    variables = {key: (dims.split(), np.array(changes.get(key, good))) for key, (dims, good) in AGREEING[name].items()}
    labels = {"case": list(portraits.CASES)} if name == "kendall-portraits" else {}
    return RECIPES[name].check(xr.Dataset(variables, labels))


@pytest.mark.parametrize("name", RECIPES)
def test_claims_pass_on_data_that_agree_and_each_has_data_that_do_not(name):
    contradicted = {place for recipe, place, _ in CONTRADICTING if recipe == name}
    assert {place: claim.verdict for place, claim in enumerate(claims(name))} == dict.fromkeys(contradicted, REPRODUCES)


@pytest.mark.parametrize(("name", "place", "changes"), CONTRADICTING)
def test_a_claim_fails_on_data_that_contradict_it(name, place, changes):
    assert claims(name, **changes)[place].verdict == DOES_NOT


def test_our_own_tests_are_not_put_down_to_the_papers():
    ours = {name: [place for place, claim in enumerate(claims(name)) if claim.source == OURS] for name in RECIPES}
    assert {name: places for name, places in ours.items() if places} == {
        "kessler-fig2": [2],
        "kessler-fig4": [1],
        "bascompte-fig3": [2],
        "bascompte-fig4": [1, 2],
        "bascompte-fig6": [1],
        "kendall-portraits": [1],
        "kendall-episodes": [3],
    }


def test_a_branch_is_stable_right_up_to_its_doubling_however_long_the_steps():
    branch = solution_branches(RickerPatches(), low=0.15, high=0.26, step=0.05)[1]
    assert branch.orbits[branch.stable, 0].max() == pytest.approx(branch.doubling, abs=1e-4)
