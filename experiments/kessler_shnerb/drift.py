"""Figs. 3 and 4: at N = 60 the mean drifts through quasi-solutions before it settles on period 4."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from scipy import stats

from cml_approx import MasterEquation
from cml_approx.companions.master_orbits import Orbits
from compare.plots.style import colour, draw_cloud, panels
from compare.simulation import advance_into
from compare.statistics.regimes import regime, regime_name
from experiments.bench import Bench
from experiments.kessler_shnerb.branches import branch_data, draw_branches
from experiments.recipe import OURS, Claim, Recipe, all_of, listed, verdict
from ibm import RickerPatches

PATCHES = RickerPatches(N=60, nu=0.21)
LOW, HIGH = 40, 370  # mean sizes of the two clusters at the start


def drifting(share: float, steps: int) -> np.ndarray:
    """The mean occupancy, when `share` of the patches start in the low cluster."""
    sizes, means = np.arange(900), np.empty(steps)
    start = share * stats.poisson.pmf(sizes, LOW) + (1 - share) * stats.poisson.pmf(sizes, HIGH)
    advance_into(MasterEquation(PATCHES, start=start), means)
    return means


def branches_and_drift(bench: Bench) -> xr.Dataset:
    share, steps = bench.size((0.7, 180_000), (0.74, 16_000))
    orbits = Orbits(PATCHES)
    quasi = [orbits.quasi_solution(PATCHES.nu, LOW, HIGH, w)[1:] for w in np.arange(0.5, 0.785, bench.size(0.01, 0.03))]
    return branch_data(
        PATCHES, **bench.size({"low": 0.1, "high": 0.3}, {"low": 0.19, "high": 0.24, "step": 0.08})
    ).assign(
        pairs=(("time", "parity"), drifting(share, steps).reshape(-1, 2)[200::5]), quasi=(("share", "parity"), quasi)
    )


def draw_return_map(data: xr.Dataset) -> Figure:
    figure, [[branches, returns]] = panels(1, 2, width=4.4, height=3.4)
    draw_branches(branches, data)
    draw_cloud(returns, data["pairs"][:, 0], data["pairs"][:, 1], colour("kessler-shnerb"), size=4, alpha=1)
    returns.plot(*data["quasi"].values.T, "o", mfc="none", color=colour("cml"))
    returns.legend(["trajectory at ν = 0.21", "quasi-solutions"], frameon=False, fontsize=9)
    returns.set(xlabel="mean individuals, generation 2t", ylabel="mean individuals, generation 2t + 1")
    return figure


def check_quasi_solutions(data: xr.Dataset) -> list[Claim]:
    nu, doubling, pairs = data["nu_2"].values, float(data["doubling_2"]), data["pairs"].values
    slow = pairs[: np.argmax(pairs[:, 0] > data["quasi"][-1, 0].item()) or None]
    gap = np.abs(np.interp(slow[:, 0], *data["quasi"].values.T) - slow[:, 1]).max()
    before_the_fold = 0 < np.abs(nu - doubling).argmin() <= nu.argmin()
    return [
        Claim(
            "At N = 60 period 2 branches off backwards, and period 4 leaves from that stretch",
            "backward",
            f"born at ν = {nu[0]:.4f}; runs back to {nu.min():.4f}; doubles at {doubling:.4f}",
            verdict(nu[1] < nu[0] and before_the_fold),
        ),
        Claim(
            "The drift follows the quasi-solutions [within 1 individual]",
            "they coincide",
            f"largest gap {gap:.2f}",
            verdict(gap < 1, partly=gap < 5),
        ),
    ]


def long_drifts(bench: Bench) -> xr.Dataset:
    runs = bench.size({0.683: 700_000, 0.72: 60_000, 0.74: 16_000}, {0.74: 16_000})
    series = [drifting(share, steps) for share, steps in runs.items()]
    # Two steps apart, values differ only once period 4 has begun.
    switches = [1000 + np.argmax(np.abs(means[1002:] - means[1000:-2]) > 10) for means in series]
    return xr.Dataset({"mean": ("step", series[0]), "switch": ("share", switches)}, {"share": list(runs)})


def draw_drift(data: xr.Dataset) -> Figure:
    figure, [[ax]] = panels(1, 1, width=6.5, height=3)
    steps = np.arange(0, data.sizes["step"], data.sizes["step"] // 8000 * 2 + 1)  # an odd gap shows every phase
    draw_cloud(ax, steps, data["mean"][steps], colour("master-equation"), size=3, alpha=1)
    ax.set(xlabel="generation", ylabel="mean individuals in a patch")
    return figure


def check_drift(data: xr.Dataset) -> list[Claim]:
    ending, switches = regime_name(regime(data["mean"].values[-1000:])), data["switch"].values
    early = data["mean"].values[1000 : switches[0]]
    early = early[: early.size // 2]  # well before the change
    alternates = early.size > 2 and np.abs(np.diff(early)).min() > 10 and np.abs(early[2:] - early[:-2]).max() < 1
    timely = (switches > 2.5e5) & (switches < 1e6)
    times = (f"{switch:,} from w = {share}" for share, switch in zip(data["share"].values, switches, strict=True))
    return [
        Claim(
            "A slow drift with period 2 ends suddenly in period 4",
            "period 2, then 4",
            f"{'period 2' if alternates else 'no period 2'}, then {ending}: {listed(data['mean'][-4:], 4)}",
            all_of(alternates, ending == "period 4"),
        ),
        Claim(
            "That change comes at about the same time from any start [within a factor of 2 of the paper's]",
            "about 500,000 in its one run, whose start is not given",
            "; ".join(times),
            verdict(timely.all(), partly=timely.any()),
            OURS,
        ),
    ]


FIG_3 = Recipe(
    "kessler-fig3",
    "Fig. 3. Branches and quasi-solutions at N = 60",
    branches_and_drift,
    draw_return_map,
    check_quasi_solutions,
    "The trajectory starts from w·Poisson(40) + (1 − w)·Poisson(370), with w = 0.7. Quasi-solutions are "
    "found for w up to 0.78; past that, patches change cluster too fast to define them.",
    caption="On the left, the steady mean is stable up to the point where period 2 leaves it. That branch runs "
    "backwards and is unstable, and period 4 grows out of it. On the right, a run creeps along the "
    "quasi-solutions, which are two-cycles that last very long but not for ever, until it splits into "
    "period 4.",
)
FIG_4 = Recipe(
    "kessler-fig4",
    "Fig. 4. The slow drift at N = 60, ν = 0.21",
    long_drifts,
    draw_drift,
    check_drift,
    "The paper gives no start. We draw w = 0.683, picked to come near its time, and report two others.",
    caption="The mean alternates between two values, which drift apart very slowly. Then each splits in two within "
    "a short time, and the cycle of four generations stays.",
)
