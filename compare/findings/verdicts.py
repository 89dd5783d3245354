"""A comparison put into plain sentences."""

import math
from typing import Any

from compare.results import Results
from compare.statistics.differences import LEVEL
from compare.statistics.persistence import persistence_p_value
from compare.statistics.regimes import TOO_SHORT, regime_name


def verdicts(results: Results) -> dict[str, str]:
    """A sentence for each model at one point: how far off it is, and whether that is more than chance."""
    if results.study.point_count > 1:
        raise ValueError("these results hold several points, and a verdict is about one; read their summary")
    if results.study.world.quantity != "density":
        raise ValueError("a verdict is about densities; the summary has the speeds of these fronts")
    if results.species:
        each = {name: verdicts(results.of(name)) for name in results.species}
        models = next(iter(each.values()))
        return {model: " ".join(f"For {name}: {own[model]}" for name, own in each.items()) for model in models}
    rows = {row.model: row for row in results.summary.itertuples()}
    return {name: _verdict(row, rows[row.reference]) for name, row in rows.items() if name != row.reference}


def _verdict(row: Any, base: Any) -> str:
    if not (row.replicates and base.replicates):
        failed = base.model if row.replicates else "it"
        return f"{row.model} cannot be judged, since {failed} has no finished run."
    if hasattr(row, "persistence") and row.extinct * base.replicates != base.extinct * row.replicates:
        chance = persistence_p_value(row.extinct, row.replicates, base.extinct, base.replicates)
        counts = (f"{each.replicates - each.extinct} of {each.replicates}" for each in (row, base))
        kept = f"{row.model} keeps it in {next(counts)} runs, and {base.model} in {next(counts)}"
        if chance < LEVEL:  # beside this, a difference in the mean hardly matters
            return f"{kept}; that is more than chance (p = {chance:.2g}), and the largest error there is."
        return f"{kept}, which chance could explain (p = {chance:.2g}). {_sizes(row, base)}"
    return _sizes(row, base)


def _sizes(row: Any, base: Any) -> str:
    sizes = {"mean": _against(row.mean, base.mean), "variance": _against(row.variance, base.variance)}
    both = f"a mean {sizes['mean']} and a variance {sizes['variance']} that of {base.model}"
    p_value = "p < 0.001" if row.p_value < 0.001 else f"p = {row.p_value:.2g}"
    # Holm's rule: once the joint test has found a difference, each statistic is judged by its own interval.
    differing = [name for name in sizes if getattr(row, f"{name}_diff_low") * getattr(row, f"{name}_diff_high") > 0]
    if math.isnan(row.p_value):
        sentence = f"{row.model} has {both}; with one replicate there is no interval, so this may be chance."
    elif row.p_value >= LEVEL or not differing:
        sentence = (
            f"{row.model} has {both}; chance could explain that ({p_value} for the two together, {_runs(row, base)})."
        )
    elif len(differing) == 2:
        sentence = f"{row.model} has {both}; both differ by more than chance ({p_value})."
    else:
        [name], [other] = differing, sizes.keys() - differing
        sentence = (
            f"{row.model} has a {name} {sizes[name]} that of {base.model}, which is more than chance ({p_value}); "
            f"its {other} is indistinguishable from that of {base.model}."
        )
    if row.regime != base.regime and regime_name(TOO_SHORT) not in (row.regime, base.regime):
        sentence += f" It is {row.regime} where {base.model} is {base.regime}."
    return sentence


def _runs(row: Any, base: Any) -> str:
    if row.replicates == base.replicates:
        return f"{row.replicates} replicates"
    return f"{row.replicates} run{'s' * (row.replicates > 1)} against {base.replicates}"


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
