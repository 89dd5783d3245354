"""How far the lattices are from the IBM, for the paper's world and for other biologies.

python -m benchmarks.accuracy        # a few minutes on two cores
"""

from pathlib import Path

import pandas as pd

from compare import sweep
from ibm import World

REFERENCE_POINTS = Path(__file__).parents[1] / "tests" / "data" / "long_run.csv"
RUNS = {"models": "ibm,cml,refined", "replicates": 8, "seed": 1}
GRID = {"s": [2, 3, 5], "b": [6, 10, 16]}
BIOLOGIES = {
    "scramble": {},
    "contest": {"rule": "contest"},
    "pairs": {"rule": "pairs", "start_density": 2},
    "poisson offspring": {"offspring": "poisson"},
    "bell kernel": {"kernel": "bell"},
    "geometric kernel": {"kernel": "geometric"},
}


def report(name: str, summary: pd.DataFrame) -> None:
    distance = summary.groupby("model")["wasserstein"].mean()
    worst = summary.query("model == 'refined'").nlargest(1, "wasserstein").iloc[0]
    print(
        f"| {name} | {distance['cml']:.4f} | {distance['refined']:.4f} "
        f"| {summary['wasserstein_floor'].mean():.4f} "
        f"| {worst['wasserstein']:.4f} at s = {worst['s']}, b = {worst['b']} |",
        flush=True,
    )


def main() -> None:
    print("| World | `cml` | `refined` | Floor | Worst point of `refined` |\n|---|---|---|---|---|")
    points = pd.read_csv(REFERENCE_POINTS)[["n", "s", "b"]].drop_duplicates().to_dict("records")
    report("37 reference points", pd.concat(sweep(World(**point), **RUNS).summary for point in points))
    for name, biology in BIOLOGIES.items():
        report(name, sweep(World(n=60, **biology), GRID, **RUNS).summary)


if __name__ == "__main__":
    main()
