"""Claims that the paper makes in passing, with no figure of their own."""

import math
import time

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from compare.plots.style import GUIDE, colour, panels
from experiments.bench import Bench
from experiments.recipe import Claim, Recipe, listed, verdict
from ibm import World

MODELS, RANGES, TIMED = ["ibm", "cml", "cml-conservative"], [2, 3, 5], [1, 2, 4, 5, 10]
STARTS: dict[str, dict] = {"b = 10": {}, "b = 10, from ln b": {"start_density": math.log(10)}, "b = 20": {"b": 20}}


def compute(bench: Bench) -> xr.Dataset:
    generations, runs = bench.size(5000, 500), range(bench.size(5, 1))

    def spread(s: int, replicate: int, fields: dict) -> float:
        world = World(n=100 // s * s, s=s, **fields)
        return np.ptp(bench.fields("cml-deterministic", world, 1, after=generations, replicate=replicate))

    def seconds(model: str, s: int) -> float:
        began = time.thread_time()
        bench.series(model, World(s=s), generations // 5)
        return time.thread_time() - began

    means = [bench.series(model, World(s=2), generations // 5, after=generations).mean() for model in MODELS]
    spreads = [[[spread(s, k, fields) for k in runs] for s in RANGES] for fields in STARTS.values()]
    return xr.Dataset(
        {
            "mean": ("model", means),
            "synchronised": (("start", "s", "replicate"), np.array(spreads) < 1e-3),
            "speed_up": ("s_timed", [seconds("ibm", s) / seconds("cml", s) for s in TIMED]),
        },
        {"model": MODELS, "start": list(STARTS), "s": RANGES, "s_timed": TIMED},
    )


def draw(data: xr.Dataset) -> Figure:
    figure, [[bias, together, speed]] = panels(1, 3, width=3.3, height=2.5)
    bias.bar(MODELS[1:], data["mean"][1:] - data["mean"][0], color=[colour(model) for model in MODELS[1:]])
    bias.set(ylabel="mean minus that of ibm", title="Bias at s = 2, b = 10")
    names = [name.replace(", ", ",\n") for name in STARTS]
    together.bar(names, data["synchronised"].mean(["s", "replicate"]), color=colour("cml-deterministic"))
    together.set(ylabel="share of runs", title="Synchrony without noise")
    speed.semilogy(TIMED, data["speed_up"], "o-", color=colour("cml"))
    speed.axhline(1, **GUIDE)
    speed.set(xlabel="s", ylabel="speed of cml over ibm", title="Speed at b = 10")
    return figure


def check(data: xr.Dataset) -> list[Claim]:
    ibm, cml, conservative = data["mean"].values
    removed, together, faster = (cml - conservative) / (cml - ibm), data["synchronised"], data["speed_up"] > 2
    counts = (f"{name}: {int(row.sum())} of {row.size}" for name, row in zip(STARTS, together, strict=True))
    return [
        Claim(
            "Conservative diffusion makes no noticeable difference [under 10% of the bias at s = 2]",
            "none",
            f"it removes {removed:.0%} of the bias; means {listed(data['mean'], 4)} (ibm, cml, conservative)",
            verdict(abs(removed) < 0.1),
        ),
        Claim(
            "The deterministic lattice always synchronises [s = 2, 3 and 5]",
            "always",
            "; ".join(counts),
            verdict(together.all(), partly=together.any()),
        ),
        Claim(
            "The lattice is much faster than the IBM [twice, with both compiled]",
            "about 4 times overall",
            f"{listed(data['speed_up'], 2)} times at s = {listed(TIMED)}",
            verdict(faster.all(), partly=faster.any()),
        ),
    ]


REMARKS = Recipe("remarks", "Claims made in the text", compute, draw, check, "Speeds are those of this run's computer.")
