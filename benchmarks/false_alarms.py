"""The IBM against itself: how often it is called different, and how its distance compares with the floor.

python -m benchmarks.false_alarms      # about three minutes
"""

from typing import NamedTuple

import numpy as np

from compare import simulate
from compare.findings.verdicts import FAR_ABOVE_FLOOR
from compare.statistics.differences import LEVEL
from compare.statistics.summary import STATISTICS, Sample, summarise_point
from ibm import Community, Description, World

TRIALS = 1000
RUNS = 1600  # of each world, from which every trial draws its own
WORLDS = {
    "steady": World(n=20, s=2, b=6),
    "cycling": World(n=20, s=8, b=10),
    "oscillating": Community.preset("host-parasitoid", n=40, s=1),
}
CASES = ((2, 2, 0), (4, 4, 0), (8, 8, 0), (1, 8, 0), (1, 8, 0.2))  # runs, the reference's runs, and the share missed
NO_CORRELOGRAM = np.array([np.nan])


class Trials(NamedTuple):
    alarms: float  # the share of verdicts that find a difference
    doubts: float  # the share that find none, but call the distance far above the floor
    floor_ratio: float  # the average floor over the average distance
    floor_covers: float  # the share of the floor's intervals that hold the average distance


def ibm_runs(world: Description, count: int, *, generations: int) -> np.ndarray:
    """The later half of each run. Of a community it is the first species."""
    runs = (simulate("ibm", world, generations=generations, seed=1, replicate=k) for k in range(count))
    return np.array([run.density.reshape(generations + 1, -1)[-(generations // 2) :, 0] for run in runs])


def against_itself(runs: np.ndarray, size: int, reference_size: int, missed: float = 0, *, trials: int) -> Trials:
    """Summarise runs drawn at random as `compare` would. The first side misses a share of its censuses."""
    rng = np.random.default_rng(1)
    rows = []
    for _ in range(trials):
        drawn = runs[rng.choice(len(runs), size + reference_size, replace=False)]
        ours, theirs = drawn[:size], drawn[size:]
        ours[rng.random(ours.shape) < missed] = np.nan
        rows.append(summarise_point({"model": _sample(ours), "ibm": _sample(theirs)}, "ibm")[0])
    found = dict(zip(STATISTICS, np.transpose(rows), strict=True))
    alarms = found["p_value"] < LEVEL
    doubts = ~alarms & (found["wasserstein"] > FAR_ABOVE_FLOOR * found["wasserstein_floor"])
    distance = found["wasserstein"].mean()
    covers = (found["wasserstein_floor_low"] < distance) & (distance < found["wasserstein_floor_high"])
    return Trials(alarms.mean(), doubts.mean(), found["wasserstein_floor"].mean() / distance, covers.mean())


def _sample(runs: np.ndarray) -> Sample:
    sample = Sample(keep=runs.shape[1])
    for run in runs:
        sample.add(run, NO_CORRELOGRAM)
    return sample


if __name__ == "__main__":
    print("| World | Runs compared | False alarms | Left open | Floor ÷ distance | Floor's interval holds |")
    print("|---|---|---|---|---|---|")
    for name, world in WORLDS.items():
        runs = ibm_runs(world, RUNS, generations=300)
        for size, reference_size, missed in CASES:
            found = against_itself(runs, size, reference_size, missed, trials=TRIALS)
            compared = f"{size} with {reference_size}"
            if missed:
                compared += f", {missed:.0%} missed"
            shares = f"{found.alarms:.1%} | {found.doubts:.1%}"
            print(
                f"| {name} | {compared} | {shares} | {found.floor_ratio:.2f} | {found.floor_covers:.0%} |", flush=True
            )
