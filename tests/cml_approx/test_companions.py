"""Expected values come from separate scripts, or from the sources named."""

import numpy as np
import pytest
from scipy import stats

from cml_approx import (
    HassellLattice,
    Henon,
    LogisticPair,
    MasterEquation,
    TwoState,
    lyapunov_exponent,
    solution_branches,
)
from cml_approx.companions.hassell import hassell_boundary
from cml_approx.companions.logistic_pair import first_doubling, out_of_phase_curves, synchrony_threshold
from cml_approx.companions.master_orbits import Orbits, well_mixed_exponent
from cml_approx.companions.stationary import stationary_law
from compare import record_fields, simulate, start
from ibm import RickerPatches
from tests.laws import assert_mean


def test_the_two_state_map_bifurcates_where_measured():
    assert TwoState().critical_noise() == pytest.approx(0.90797, abs=1e-5)
    assert [stable for _, stable in TwoState(s=3.1).cycle_points()] == [True]
    for s in (3.2, 20):
        assert [stable for _, stable in TwoState(s=s).cycle_points()] == [True, False, True]


@pytest.mark.parametrize("s", [2, 4])
def test_each_step_of_the_two_state_lattice_follows_its_map(s):
    lattice = TwoState(s=s)
    x = simulate("two-state", lattice, generations=500, seed=1).density
    assert_mean(x[1:] - lattice.density(lattice.next_share((x[:-1] - lattice.x_b) / (lattice.x_a - lattice.x_b))), 0)


def test_the_master_equation_is_eq_6():
    model, sizes = MasterEquation(RickerPatches(nu=0.3)), np.arange(200)
    young, shares = 20 * sizes * np.exp(-sizes / 5), (sizes == 5) * 1.0
    for _ in range(6):
        shares = stats.poisson.pmf(sizes[:, None], 0.7 * young + 0.3 * shares @ young) @ shares
        assert model.advance(1) == pytest.approx([shares @ sizes], rel=1e-12)


@pytest.mark.parametrize(("nu", "means"), [(0.1, [15.830] * 2), (0.2, [17.220] * 2), (0.25, [9.835, 23.613])])
def test_mean_occupancy(nu, means):
    assert sorted(MasterEquation(RickerPatches(nu=nu)).advance(3000)[-2:]) == pytest.approx(means, abs=1e-3)


def test_the_cascade_at_n_5():
    branches = solution_branches(RickerPatches())
    assert [branch.doubling for branch in branches.values()] == pytest.approx([0.22774, 0.42301, 0.53244], abs=1e-5)
    for branch in branches.values():
        assert np.array_equal(branch.stable, branch.orbits[:, 0] < branch.doubling)
    assert Orbits(RickerPatches()).extinction_threshold() == pytest.approx(0.006150, abs=1e-6)
    assert well_mixed_exponent(RickerPatches()) == pytest.approx(0.246, abs=0.005)


def test_the_drift_at_n_60_lies_on_a_quasi_solution_and_ends_in_period_4():
    patches, sizes = RickerPatches(N=60, nu=0.21), np.arange(900)
    shares = 0.74 * stats.poisson.pmf(sizes, 40) + 0.26 * stats.poisson.pmf(sizes, 370)
    means = MasterEquation(patches, start=shares).advance(14_000)
    assert means[120:122] == pytest.approx(Orbits(patches).quasi_solution(0.21, 40, 370, 0.74)[1:], abs=0.1)
    assert sorted(means[-4:]) == pytest.approx([57.3, 98.6, 263.7, 359.3], abs=0.1)


def test_a_nearly_split_chain_keeps_its_digits():
    assert stationary_law(np.array([[1 - 1e-15, 3e-15], [1e-15, 1 - 3e-15]])) == pytest.approx([0.75, 0.25], 1e-12)


def test_the_hassell_steady_state_and_its_boundary():
    even, odd = HassellLattice(L=4), HassellLattice(L=5)
    assert (even.equilibrium, even.multiplier) == pytest.approx((252.437, -0.933906), rel=1e-5)
    assert (even.critical_diffusion, odd.critical_diffusion) == pytest.approx((0.008262, 0.009134), abs=1e-6)
    assert HassellLattice(L=5, D=odd.critical_diffusion).fastest_growth == pytest.approx(1)
    assert hassell_boundary(2.7, multiplier=8 * even.critical_diffusion - 1) == pytest.approx(30)


@pytest.mark.parametrize("order", ["simultaneous", "reproduce-first"])
def test_the_hassell_lattice_is_eq_6_in_either_order(order):
    model = start("hassell-lattice", HassellLattice(L=5, D=0.2, order=order), seed=1)
    x = model.field
    for field in record_fields(model, 12):
        young = 30 * x * (1 + 0.01 * x) ** -2.7
        moving = x if order == "simultaneous" else young
        x = np.maximum(0, young + 0.2 * sum(np.roll(moving, k, axis) - moving for k in (1, -1) for axis in (0, 1)))
        assert field == pytest.approx(x)


@pytest.mark.parametrize("lattice", [HassellLattice(L=4, D=0.005), HassellLattice(D=0.25, order="reproduce-first")])
def test_the_exponent_of_a_steady_lattice_is_that_of_its_fastest_wave(lattice):
    assert lyapunov_exponent(lattice, generations=2000) == pytest.approx(np.log(lattice.fastest_growth), abs=1e-6)


def test_chaotic_exponents():
    found = [lyapunov_exponent(HassellLattice(lam=60, beta=6, D=0.01, L=L)) for L in (7, 1)]
    assert found == pytest.approx([0.48, 0.35], abs=0.02)
    x = simulate("henon", Henon(), generations=10**6, seed=1).density[100:]
    assert Henon().exponents(x) == pytest.approx((0.41922, -1.62319), abs=0.002)  # Sprott


def test_two_patches():
    exponents = [lyapunov_exponent(LogisticPair(r=r, D=0.5), generations=10**6) for r in (3.7, 3.8, 3.9, 4)]
    assert synchrony_threshold(exponents) == pytest.approx([0.1494, 0.1754, 0.1955, 0.25], abs=0.001)
    assert list(out_of_phase_curves(0.1).values()) == pytest.approx([3.25, 3.384848, 3.577699, 3.806243], abs=1e-6)
    assert first_doubling(delta_r=0.1, dispersal=0.1) == pytest.approx(2.9917, abs=1e-4)
    pair = LogisticPair(r=3.5)
    cycle = pair.out_of_phase_cycle()
    young = 3.5 * cycle * (1 - cycle)
    assert 0.9 * young + 0.1 * young[::-1] == pytest.approx(cycle[::-1])


def test_an_escaping_orbit_is_an_error_and_not_a_number():
    with pytest.raises(ValueError, match="escapes"):
        simulate("henon", Henon(a=2), generations=100, seed=1)
