"""A comparison put into plain sentences."""

import math
from typing import Any

from compare.results import Results
from compare.statistics.differences import LEVEL


def verdicts(results: Results) -> dict[str, str]:
    """A sentence for each model at one point: how far off it is, and whether that is more than chance."""
    if results.study.point_count > 1:
        raise ValueError("these results hold several points, and a verdict is about one; read their summary")
    rows = {row.model: row for row in results.summary.itertuples()}
    return {name: _verdict(row, rows[row.reference]) for name, row in rows.items() if name != row.reference}


def _verdict(row: Any, base: Any) -> str:
    if not (row.replicates and base.replicates):
        failed = base.model if row.replicates else "it"
        return f"{row.model} cannot be judged, since {failed} has no finished run."
    sentence = (
        f"{row.model} has a mean {_against(row.mean, base.mean)} and a variance "
        f"{_against(row.variance, base.variance)} that of {base.model}"
    )
    if row.regime != base.regime:
        sentence += f", and is {row.regime} where {base.model} is {base.regime}"
    if math.isnan(row.p_value):
        return f"{sentence}; with one replicate there is no interval, so this may be chance."
    p_value = "p < 0.001" if row.p_value < 0.001 else f"p = {row.p_value:.2g}"
    if row.p_value < LEVEL:
        return f"{sentence}; that is more than chance ({p_value})."
    replicates = min(row.replicates, base.replicates)
    return f"{sentence}; chance could explain that ({p_value}, {replicates} replicates)."


def _against(value: float, base: float) -> str:
    if math.isclose(value, base, rel_tol=1e-9, abs_tol=1e-15):
        return "equal to"
    side = "above" if value > base else "below"
    if base < 1e-15:
        return f"{abs(value - base):.3g} {side}"
    if value >= 2 * base:
        return f"{_two_digits(value / base)} times"
    return f"{_two_digits(100 * abs(value / base - 1))}% {side}"


def _two_digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
