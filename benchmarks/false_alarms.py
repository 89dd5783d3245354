"""How often the IBM is called different from itself, which should be 5% of the time.

python -m benchmarks.false_alarms      # about a minute
"""

import numpy as np

from compare import simulate
from compare.statistics.differences import LEVEL, difference, joint_p_value
from ibm import World

TRIALS = 2000
WORLDS = {"steady": World(n=20, s=2, b=6), "cycling": World(n=20, s=8, b=10)}


def false_alarms(world: World, *, trials: int, replicates: int, generations: int, keep: int) -> np.ndarray:
    """The IBM against itself: how often each interval misses zero, and how often the verdict is wrong."""
    count = 2 * replicates * trials
    runs = np.array(
        [simulate("ibm", world, generations=generations, seed=1, replicate=k).density[-keep:] for k in range(count)]
    )
    alarms = np.zeros(3, int)
    for first, second in runs.reshape(trials, 2, replicates, keep):
        mean, variance = difference(first.mean(1), second.mean(1)), difference(first.var(1), second.var(1))
        alarms += [mean.low * mean.high > 0, variance.low * variance.high > 0, joint_p_value(mean, variance) < LEVEL]
    return alarms


if __name__ == "__main__":
    print("| World | Replicates | Mean | Variance | Verdict |\n|---|---|---|---|---|")
    for name, world in WORLDS.items():
        for replicates in (4, 8):
            alarms = false_alarms(world, trials=TRIALS, replicates=replicates, generations=400, keep=200)
            print(f"| {name} | {replicates} | {' | '.join(f'{count / TRIALS:.1%}' for count in alarms)} |")
