"""Fig. 1: period doubling in ν, and the lifetime of five patches, at N = 5."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cml_approx.companions.master_orbits import Orbits, well_mixed_exponent
from compare import lifetime, start
from compare.plots.style import GUIDE, colour, panels
from experiments.bench import Bench
from experiments.kessler_shnerb.branches import branch_data, draw_branches
from experiments.recipe import Claim, Recipe, listed, verdict
from ibm import RickerPatches

DISPERSALS = [0, 0.025, 0.05, 0.1, 0.13, 0.16, 0.18, 0.2, 0.23, 0.26, 0.3, 0.4, 0.6, 1]


def compute(bench: Bench) -> xr.Dataset:
    def lived(nu: float, replicate: int) -> int | None:
        return lifetime(start("kessler-shnerb", RickerPatches(L=5, nu=nu), seed=bench.seed, replicate=replicate))

    lifetimes = np.array([[lived(nu, k) for k in range(bench.size(400, 15))] for nu in DISPERSALS], float)
    return branch_data(RickerPatches(), low=0.0065, step=0.01).assign(
        threshold=Orbits(RickerPatches()).extinction_threshold(),
        exponent=well_mixed_exponent(RickerPatches()),
        lifetime=xr.DataArray(lifetimes, {"nu": DISPERSALS}, ("nu", "replicate")),
    )


def draw(data: xr.Dataset) -> Figure:
    figure, [[branches], [lifetimes]] = panels(2, 1, width=5.5, height=2.6, sharex=True)
    draw_branches(branches, data)
    mean, spread = data["lifetime"].mean("replicate"), data["lifetime"].std("replicate")
    error = spread / data.sizes["replicate"] ** 0.5
    lifetimes.errorbar(data["nu"], mean, error, fmt="o-", ms=4, lw=1, color=colour("kessler-shnerb"))
    lifetimes.set(xlabel="ν (line: the first doubling)", ylabel="mean lifetime of five patches", xlim=(0, 0.6))
    for ax in (branches, lifetimes):
        ax.axvline(data["doubling_1"], **GUIDE)
        ax.label_outer()
    return figure


def check(data: xr.Dataset) -> list[Claim]:
    thresholds = np.array([data[name] for name in ("threshold", "doubling_1", "doubling_2", "doubling_4")])
    mean = data["lifetime"].mean("replicate")
    best, at_doubling = float(mean.idxmax()), float(mean.sel(nu=thresholds[1], method="nearest") / mean.max())
    return [
        Claim(
            "As ν rises, extinction gives way to periods 1, 2, 4 and 8",
            "in that order",
            f"at ν = {listed(thresholds, 5)}",
            verdict((np.diff(thresholds) > 0).all()),
        ),
        Claim(
            "Five patches live longest at the first doubling [within 0.02; partly, within 0.08]",
            "a sharp peak at the doubling",
            f"longest at ν = {best:g} ({mean.max():,.0f} steps); {at_doubling:.0%} of that at the doubling",
            verdict(abs(best - thresholds[1]) < 0.02, partly=abs(best - thresholds[1]) < 0.08),
        ),
        Claim(
            "At ν = 1 the mean is chaotic",
            "chaos",
            f"exponent {data['exponent']:.3f}",
            verdict(data["exponent"] > 0.01),
        ),
    ]


FIG_1 = Recipe(
    "kessler-fig1",
    "Fig. 1. Solution branches and lifetimes at N = 5",
    compute,
    draw,
    check,
    "Five patches start with five individuals each; 400 runs a value. Emigrants may return to their own patch.",
)
