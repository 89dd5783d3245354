"""How accurate and how honest a fit is, with each model, on series that the IBM made.

python -m benchmarks.fitting      # about a minute
"""

import pandas as pd

from compare import fit, simulate
from ibm import World

WORLD = World(n=60, s=4, b=8, offspring="poisson")
RANGES = {"b": "2:16", "s": [2, 3, 4, 5, 6, 10]}


def _shares(checks: pd.DataFrame) -> str:
    return f"{checks['truth'].between(checks['low'], checks['high']).mean():.0%}"


if __name__ == "__main__":
    series = simulate("ibm", WORLD, generations=100, seed=5).density
    checks = fit(WORLD, RANGES, observed=series, seed=1).checks
    shortest_range = checks.query("parameter == 's' and truth == 2")["series"]
    print("| Fitted with | Mean error in b | Intervals that hold b | The same at s = 2 | At larger s | That hold s |")
    print("|---|---|---|---|---|---|")
    for model, own in checks.groupby("model", sort=False):
        b = own.query("parameter == 'b'")
        error = (b["estimate"] / b["truth"] - 1).abs().mean()
        is_short = b["series"].isin(shortest_range)
        parts = b, b[is_short], b[~is_short], own.query("parameter == 's'")
        print(f"| `{model}` | {error:.1%} | {' | '.join(map(_shares, parts))} |")
