"""Attractors of two equal logistic patches."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cml_approx import LogisticPair
from compare.plots.style import GUIDE, colour, draw_cloud, panels
from experiments.bench import Bench
from experiments.recipe import Claim, Recipe, verdict

CASES = {
    "coexisting four-cycles": LogisticPair(r=3.5, D=0.01),
    "merged bands": LogisticPair(r=3.625, D=0.01),
    "before a crisis": LogisticPair(r=3.73334, D=0.04),
    "past the Neimark curve": LogisticPair(r=3.83, D=0.1),
    "nearly in phase": LogisticPair(r=4, D=0.1992),
    "uncorrelated": LogisticPair(r=3.9, D=0.07),
}


def compute(bench: Bench) -> xr.Dataset:
    starts, steps = range(bench.size(60, 30)), bench.size(300, 100)
    orbits = [
        [bench.fields("logistic-pair", pair, steps, after=3000, replicate=k)[:, 0] for k in starts]
        for pair in CASES.values()
    ]
    return xr.Dataset({"x": (("case", "replicate", "step", "patch"), orbits)}, {"case": list(CASES)})


def draw(data: xr.Dataset) -> Figure:
    figure, axes = panels(2, 3, width=2.8, height=2.9, sharex=True, sharey=True)
    for place, ((name, pair), ax) in enumerate(zip(CASES.items(), axes.flat, strict=True)):
        first, second = data["x"].sel(case=name).values.T
        draw_cloud(ax, first, second, colour("logistic-pair"), size=1.5 if place else 7)
        ax.axline((0, 0), slope=1, **GUIDE)
        ax.set_title(f"{name}\nr = {pair.r}, D = {pair.D}", fontsize=10)
        ax.set(xlabel="x₁", ylabel="x₂", xlim=(0, 1), ylim=(0, 1))
        ax.label_outer()
    return figure


def check(data: xr.Dataset) -> list[Claim]:
    cycles = {frozenset(map(tuple, orbit.round(4))) for orbit in data["x"][0].values}
    count = sum(len(cycle) == 4 for cycle in cycles)
    near, far = (np.corrcoef(data["x"][case].values.reshape(-1, 2).T)[0, 1] for case in (4, 5))
    return [
        Claim("Four-cycles that coexist at r = 3.5, D = 0.01", "4", str(count), verdict(count == 4, partly=count > 1)),
        Claim(
            "Chaos is nearly in phase in the fifth panel, and uncorrelated in the sixth [over 0.7; under 0.4]",
            "as named",
            f"correlations {near:.2f} and {far:.2f}",
            verdict(near > 0.7 and abs(far) < 0.4, partly=near > abs(far)),
        ),
    ]


PORTRAITS = Recipe(
    "kendall-portraits",
    "Two patches: attractors",
    compute,
    draw,
    check,
    "Sixty random starts are overlaid, so coexisting attractors show together. The fourth panel's values are ours.",
)
