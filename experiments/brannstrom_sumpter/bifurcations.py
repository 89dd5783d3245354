"""Figs. 5 and 6: matched bifurcation plots in b and in s."""

from functools import partial

import numpy as np
from scipy import stats

from compare import Results
from compare.plots import plot_sweep
from experiments.bench import Bench
from experiments.recipe import Claim, Recipe, all_of, listed, verdict
from ibm import World


def sweep_b(bench: Bench) -> Results:
    over = {"s": [2, 3, 4, 5, 10], "b": bench.size("1:20", "2:20:3")}
    sizes = {"generations": bench.size(5000, 400), "replicates": bench.size(4, 1)}
    return bench.sweep("fig5", World(), over, models="ibm,cml,refined", **sizes)


def check_lattice(results: Results) -> list[Claim]:
    cml = results.summary.query("model == 'cml'")
    biased = [cml.query(f"s == {s} and b >= 5") for s in (2, 3)]
    fits = [stats.linregress(rows["b"], rows["mean_diff"]) for rows in biased]
    below_15 = cml.query("1 < b < 15").groupby("s")["wasserstein"].max()
    above_15 = cml.query("b > 15")["wasserstein"].mean()
    return [
        Claim(
            "At s = 2 and 3 the error in the mean grows about linearly with b [r² > 0.9 from b = 5]",
            "linear",
            f"slopes {listed((fit.slope for fit in fits), 2)}; r² {listed(fit.rvalue**2 for fit in fits)}",
            all_of(*(fit.slope > 0 and fit.rvalue**2 > 0.9 for fit in fits)),
        ),
        Claim(
            "Below b = 15 the lattice is fairly accurate, except at s = 3 [Wasserstein distance under 0.35]",
            "s = 3 is the exception",
            f"largest distances {listed(below_15, 2)} at s = {listed(below_15.index)}",
            all_of(below_15.drop(3).max() < 0.35, below_15[3] > 0.35),
        ),
        Claim("Above b = 15 it fails [mean distance over 0.35]", "fails", f"{above_15:.2f}", verdict(above_15 > 0.35)),
    ]


def check_refined(results: Results) -> list[Claim]:
    distance = results.summary.groupby("model")["wasserstein"].mean()
    gain = distance["cml"] / distance["refined"]
    return [
        Claim(
            "This project's refined lattice is much nearer the IBM [5 times, in mean Wasserstein distance]",
            "not in the paper",
            f"{distance['refined']:.3f} against {distance['cml']:.3f}: {gain:.1f} times",
            verdict(gain > 5, partly=gain > 1),
        )
    ]


def sweep_s(bench: Bench) -> Results:
    over = {"s": bench.size("1:20", "2:8,12"), "b": [8, 10]}
    sizes = {"generations": bench.size(5000, 600), "replicates": bench.size(4, 1)}
    return bench.sweep("fig6", World(), over, models="ibm,cml", **sizes)


def check_onset(results: Results) -> list[Claim]:
    cycling = results.summary.query("regime == 'period 2'").groupby(["b", "model"])["s"].min()
    onset = {(b, model): cycling.get((b, model), np.inf) for b in (8, 10) for model in ("ibm", "cml")}
    claims = [
        Claim(
            f"At b = {b} longer dispersal turns a steady density into a two-cycle [onsets within 1 of each other]",
            "in both models",
            f"from s = {onset[b, 'ibm']} in the IBM and {onset[b, 'cml']} in the lattice",
            all_of(2 < onset[b, "ibm"] < np.inf, abs(onset[b, "ibm"] - onset[b, "cml"]) <= 1),
        )
        for b in (8, 10)
    ]
    first = onset[10, "ibm"]
    close = verdict(first in (3, 4), partly=first == 5)
    return [*claims, Claim("At b = 10, s = 3 is close to that change", "near s = 3", f"cycles from s = {first}", close)]


FIG_5 = Recipe(
    "fig5",
    "Fig. 5. Bifurcations in b",
    sweep_b,
    partial(plot_sweep, models=["ibm", "cml"]),
    check_lattice,
    "s = 2, 3, 4, 5, 10, which fits the sizes in the caption; b = 1 to 20; four replicates.",
)
FIG_5_REFINED = Recipe("fig5-refined", "Fig. 5, with the refined lattice", sweep_b, plot_sweep, check_refined)
FIG_6 = Recipe(
    "fig6",
    "Fig. 6. Bifurcations in s",
    sweep_s,
    partial(plot_sweep, x="s"),
    check_onset,
    "s = 1 to 20, with n the nearest multiple of s to 100; four replicates.",
)
