"""The IBM against itself: how often it is called different, and how its distance compares with the floor.

python -m benchmarks.false_alarms      # about a minute
"""

from typing import NamedTuple

import numpy as np

from compare import simulate
from compare.statistics.differences import LEVEL, difference, joint_p_value, wasserstein, wasserstein_floor
from ibm import World

TRIALS = 2000
WORLDS = {"steady": World(n=20, s=2, b=6), "cycling": World(n=20, s=8, b=10)}


class Trials(NamedTuple):
    alarms: np.ndarray  # how often the interval of the mean, and of the variance, misses zero, and the verdict errs
    distances: np.ndarray  # the Wasserstein distance and its floor, in each trial


def ibm_runs(world: World, count: int, *, generations: int) -> np.ndarray:
    runs = (simulate("ibm", world, generations=generations, seed=1, replicate=k) for k in range(count))
    return np.array([run.density[-(generations // 2) :] for run in runs])


def against_itself(runs: np.ndarray, size: int, reference_size: int) -> Trials:
    """As many separate trials as the runs allow."""
    alarms, distances, step = np.zeros(3, int), [], size + reference_size
    for trial in runs[: len(runs) // step * step].reshape(-1, step, runs.shape[1]):
        first, second = trial[:size], trial[size:]
        mean, variance = difference(first.mean(1), second.mean(1)), difference(first.var(1), second.var(1))
        alarms += [mean.low * mean.high > 0, variance.low * variance.high > 0, joint_p_value(mean, variance) < LEVEL]
        distances.append((wasserstein(list(first), list(second)), wasserstein_floor(list(second), size)))
    return Trials(alarms, np.array(distances))


if __name__ == "__main__":
    print("| World | Runs compared | Mean | Variance | Verdict | Floor ÷ distance |\n|---|---|---|---|---|---|")
    for name, world in WORLDS.items():
        runs = ibm_runs(world, 16 * TRIALS, generations=400)
        for sizes in ((4, 4), (8, 8), (1, 8)):
            alarms, distances = against_itself(runs[: sum(sizes) * TRIALS], *sizes)
            shares = " | ".join(f"{count / TRIALS:.1%}" for count in alarms)
            distance, floor = distances.mean(axis=0)
            print(f"| {name} | {sizes[0]} with {sizes[1]} | {shares} | {floor / distance:.2f} |")
