import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from compare import load, simulate, sweep
from ibm import World

WORLD = World(n=12, s=2, b=6)
SHORT = {"models": ["ibm", "cml"], "generations": 40, "keep": 20, "replicates": 3, "seed": 5}


def test_a_run_depends_on_neither_the_grid_nor_the_workers():
    one = sweep(WORLD, {"b": [4, 6], "s": "1:3"}, workers=1, **SHORT)
    many = sweep(WORLD, {"s": [3, 2, 1], "b": [6, 4]}, workers=5, **SHORT)
    xr.testing.assert_identical(one.dataset, many.dataset)
    alone = simulate("cml", WORLD, generations=40, seed=5, replicate=2)
    assert np.array_equal(one.dataset["density"].sel(model="cml", n=12, s=2, b=6, replicate=2), alone.density)


def test_the_summary_follows_from_the_series(tmp_path):
    results = sweep(WORLD, {"n": [12, 18], "b": [4, 6]}, out=tmp_path, **SHORT)
    ibm, cml = (results.kept(model, n=18, b=4) for model in ("ibm", "cml"))
    assert ibm.shape == (3, 20)
    [row] = results.summary.query("model == 'cml' and n == 18 and b == 4").itertuples()
    assert row.replicates == 3
    assert (row.mean, row.variance) == pytest.approx((cml.mean(), cml.var(axis=1).mean()))
    assert row.mean_diff == pytest.approx(cml.mean() - ibm.mean())
    assert row.variance_diff == pytest.approx(row.variance - ibm.var(axis=1).mean())
    assert row.wasserstein == pytest.approx(stats.wasserstein_distance(cml.ravel(), ibm.ravel()))
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "summary.csv"), load(tmp_path).summary, check_dtype=False
    )


def test_n_moves_only_on_request_and_for_all_models():
    with pytest.raises(ValueError, match="use n = 15"):
        sweep(World(n=14, s=2), {"s": [2, 3]}, **SHORT)
    results = sweep(World(n=14, s=2), {"s": [2, 3]}, fit_n=True, **SHORT)
    assert list(results.summary["n"]) == [14, 14, 15, 15]
    alone = simulate("ibm", World(n=15, s=3), generations=40, seed=5)
    assert np.array_equal(results.kept("ibm", s=3)[0], alone.density[-20:])


def test_extinction_is_summarised():
    results = sweep(World(n=6, s=1, b=0), **SHORT)
    assert (
        results.summary[["regime", "extinct", "extinction_generation"]].values.tolist()
        == [["extinct", 3, 1]] * 2
    )
