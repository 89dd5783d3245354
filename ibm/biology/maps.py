"""The inverse problem: the rule whose mean field is a given map.

With U ~ Poisson(x) occupants, a rule g has the mean field E g(U). A few maps have a rule in closed form.
For the rest the table is fitted by non-negative least squares.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ibm.checks import one_of, real_number, whole_number

LONGEST_TABLE = 256
NARROWEST_RANGE, WIDEST_RANGE = 40, 190  # densities; Poisson counts of the second still fit the longest table
LARGEST_MISFIT = 0.01
SMOOTHING = 1e-4  # the weight of second differences, which only chooses among equally good tables
VANISHING = 1e-9

Map = Callable[[float], float]


class FittedRule(tuple[float, ...]):
    """A rule's table. Up to the density `highest`, its mean field misses the map by `misfit` of the map's peak."""

    misfit = 0.0
    highest = math.inf


def rule_for(function: Map, *, highest: float | None = None) -> FittedRule:
    """The table whose mean field, at b = 1, is `function`; b then multiplies it.

    It is fitted for densities up to `highest`, at most 190. By default that is twice the map's peak, and at
    least 40. Raises `ValueError` if no rule comes within 1% of the peak.
    """
    from scipy.optimize import nnls  # slow to import, and most worlds need no fit

    if highest is None:
        highest = float(np.clip(2 * _sampled(function, WIDEST_RANGE)[1].max(), NARROWEST_RANGE, WIDEST_RANGE))
    highest = real_number("highest", highest, 1, WIDEST_RANGE)
    densities, wanted = _sampled(function, highest)
    entries = min(LONGEST_TABLE, math.ceil(highest + 4.5 * math.sqrt(highest)) + 4)
    equations = np.vstack([poisson_chances(densities, entries), SMOOTHING * np.diff(np.eye(entries), 2, axis=0)])
    # An empty site must yield exactly what the map gives at zero, which is usually nothing.
    targets = np.append(wanted, np.zeros(entries - 2)) - wanted[0] * equations[:, 0]
    table = nnls(equations[:, 1:], targets, maxiter=100 * entries)[0]
    return _judged(np.append(wanted[0], table), function, highest)


def poisson_chances(densities: ArrayLike, entries: int) -> np.ndarray:
    """The chance of each entry of a table, along a new last axis. The last entry takes all fuller sites."""
    from scipy import special

    x, occupants = np.asarray(densities, float)[..., None], np.arange(entries)
    chances = np.exp(special.xlogy(occupants, x) - x - special.gammaln(occupants + 1))
    chances[..., -1:] = special.gammainc(entries - 1, x)
    return chances


def _sampled(function: Map, highest: float) -> tuple[np.ndarray, np.ndarray]:
    densities = np.linspace(0, math.sqrt(highest), 600) ** 2  # closer where Poisson counts vary less
    if not callable(function):
        raise ValueError(f"{function!r} is not a map; give a function of density, such as lambda x: x / (1 + x)")
    values = np.array([float(function(x)) for x in densities.tolist()])
    for x, value in zip(densities, values, strict=True):
        if not 0 <= value < math.inf:
            raise ValueError(f"the map gives {value:g} at density {x:.3g}; it must give finite values of 0 or more")
    return densities, values


def _judged(table: np.ndarray, function: Map, highest: float) -> FittedRule:
    densities, wanted = _sampled(function, min(highest, WIDEST_RANGE))
    errors = np.abs(poisson_chances(densities, table.size) @ table - wanted) / (wanted.max() or 1)
    if errors.max() > LARGEST_MISFIT:
        raise ValueError(
            f"no individuals give this map: the best rule misses it by {errors.max():.1%} of its peak, at density "
            f"{densities[errors.argmax()]:.2g}, and the limit is {LARGEST_MISFIT:.0%}. A map must change slowly "
            "beside the Poisson scatter of a site's occupants, so let a site hold more individuals (a smaller A), "
            "or use a gentler map (a smaller BETA, or no corner)"
        )
    rule = FittedRule(table.tolist())
    rule.misfit, rule.highest = float(errors.max()), highest
    return rule


def _geometric(function: Map, a: float, term: Callable[[np.ndarray], np.ndarray], limit: float) -> FittedRule:
    """A closed form in powers of 1 − a, cut where it has reached its limit. For a > 1 it has negative terms."""
    if a > 1:
        return rule_for(function)
    table = term(np.arange(LONGEST_TABLE, dtype=float))
    end = np.flatnonzero(np.abs(table - limit) > VANISHING)[-1] + 1
    whole = end < LONGEST_TABLE
    return _judged(np.append(table[:end], limit) if whole else table, function, math.inf if whole else WIDEST_RANGE)


def _fitted(function: Map, a: float) -> FittedRule:
    """These maps peak near 1/a, so this range holds the densities of any b up to about 30, if a table can."""
    return rule_for(function, highest=float(np.clip(30 / a, NARROWEST_RANGE, WIDEST_RANGE)))


# Each map without its growth rate, which is b.
NAMED_MAPS: dict[str, tuple[tuple[str, ...], Callable[..., tuple[float, ...]]]] = {
    "ricker": (
        ("A",),
        lambda a: _geometric(lambda x: x * math.exp(-a * x), a, lambda k: k * (1 - a) ** np.maximum(k - 1, 0), 0),
    ),
    "beverton-holt": (("A",), lambda a: _fitted(lambda x: x / (1 + a * x), a)),
    "hassell": (("A", "BETA"), lambda a, beta: _fitted(lambda x: x / (1 + a * x) ** beta, a)),
    "maynard-smith": (("A", "BETA"), lambda a, beta: _fitted(lambda x: x / (1 + (a * x) ** beta), a)),
    "ceiling": (("M",), lambda most: tuple(range(whole_number("M", most, 1, LONGEST_TABLE - 1) + 1))),
    "escape": (("A",), lambda a: _geometric(lambda x: math.exp(-a * x), a, lambda k: (1 - a) ** k, 0)),
    "attack": (("A",), lambda a: _geometric(lambda x: -math.expm1(-a * x), a, lambda k: 1 - (1 - a) ** k, 1)),
}


@functools.lru_cache(maxsize=64)
def named_map(text: str) -> tuple[str, tuple[float, ...]]:
    """The one spelling of a rule such as "hassell:0.2,3", and its table."""
    given, _, listed = text.partition(":")
    name = one_of("map", given.replace("_", "-"), NAMED_MAPS)
    letters, make = NAMED_MAPS[name]
    try:
        numbers = dict(zip(letters, map(float, listed.split(",")), strict=True))
    except ValueError:
        raise ValueError(
            f"rule = {text!r} lacks its numbers, or has too many; write {name}:{','.join(letters)}"
        ) from None
    values = [real_number(letter, value, 1e-6, 30 if letter == "BETA" else 1000) for letter, value in numbers.items()]
    try:
        return f"{name}:{','.join(map(str, values))}", make(*values)
    except ValueError as error:
        raise ValueError(f"rule = {text}: {error}") from None
