"""The inverse problem: the rule whose mean field is a given map.

With U ~ Poisson(x) occupants, a rule g has the mean field E g(U). A few maps have a rule in closed form.
For the rest the table is fitted by non-negative least squares.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ibm.biology.rules import LONGEST_TABLE, FittedRule
from ibm.checks import one_of, real_number, whole_number

NARROWEST_RANGE = 40  # a table is fitted at least up to this density, unless the user says otherwise
WIDEST_RANGE = 190  # Poisson counts at this density still fit the longest table
LARGEST_MISFIT = 0.01
SMOOTHING = 1e-4  # the weight of second differences, which only chooses among equally good tables
VANISHING = 1e-9

Map = Callable[[float], float]


def rule_for(function: Map, *, highest: float | None = None) -> FittedRule:
    """Find the rule whose mean field, at b = 1, is a given map. A world's b then multiplies it.

    Args:
        function: The map, which takes a density and returns the next one.
        highest: The density up to which the rule is fitted, at most 190. By default it is twice the map's peak, and
            at least 40.

    Returns:
        The table g(0), g(1), …, to give as a `rule`. Its `misfit` is its largest error, as a share of the map's peak.

    Raises:
        ValueError: If no rule comes within 1% of the peak.

    Example:
        >>> rule = rule_for(lambda x: 1 - math.exp(-x))  # the chance that a site is occupied
        >>> [round(entry, 2) for entry in rule[:4]]
        [0.0, 1.0, 1.0, 1.0]
    """
    from scipy.optimize import nnls  # slow to import, and most worlds need no fit

    if highest is None:
        _, values = _sampled(function, WIDEST_RANGE)
        highest = float(np.clip(2 * values.max(), NARROWEST_RANGE, WIDEST_RANGE))
    highest = real_number("highest", highest, 1, WIDEST_RANGE)
    densities, wanted = _sampled(function, highest)
    entries = min(LONGEST_TABLE, math.ceil(highest + 4.5 * math.sqrt(highest)) + 4)  # room for the Poisson scatter

    # The mean field should equal the map at each density, and the table's second differences should be zero.
    mean_field = poisson_chances(densities, entries)
    bends = SMOOTHING * np.diff(np.eye(entries), 2, axis=0)
    equations = np.vstack([mean_field, bends])
    targets = np.append(wanted, np.zeros(len(bends)))

    # An empty site must yield exactly what the map gives at zero, which is usually nothing. The rest is fitted.
    when_empty = wanted[0]
    when_occupied, _ = nnls(equations[:, 1:], targets - when_empty * equations[:, 0], maxiter=100 * entries)
    return _judged(np.append(when_empty, when_occupied), function, highest)


def poisson_chances(densities: ArrayLike, entries: int) -> np.ndarray:
    """The chance of each entry of a table, along a new last axis. The last entry takes all fuller sites."""
    from scipy import special

    x = np.asarray(densities, float)[..., None]
    occupants = np.arange(entries)
    chances = np.exp(special.xlogy(occupants, x) - x - special.gammaln(occupants + 1))
    chances[..., -1:] = special.gammainc(entries - 1, x)
    return chances


def _sampled(function: Map, highest: float) -> tuple[np.ndarray, np.ndarray]:
    """Densities from 0 to `highest`, and the map's value at each."""
    densities = np.linspace(0, math.sqrt(highest), 600) ** 2  # closer where Poisson counts vary less
    if not callable(function):
        raise ValueError(f"{function!r} is not a map; give a function of density, such as lambda x: x / (1 + x)")
    values = np.array([float(function(x)) for x in densities.tolist()])
    for x, value in zip(densities, values, strict=True):
        if not 0 <= value < math.inf:
            raise ValueError(f"the map gives {value:g} at density {x:.3g}; it must give finite values of 0 or more")
    return densities, values


def _judged(table: np.ndarray, function: Map, highest: float) -> FittedRule:
    """The table as a rule that knows its misfit. Raises `ValueError` if that is too large."""
    densities, wanted = _sampled(function, min(highest, WIDEST_RANGE))
    mean_field = poisson_chances(densities, table.size) @ table
    peak = wanted.max() if wanted.any() else 1
    errors = np.abs(mean_field - wanted) / peak
    if errors.max() > LARGEST_MISFIT:
        raise ValueError(
            f"no individuals give this map: the best rule misses it by {errors.max():.1%} of its peak, at density "
            f"{densities[errors.argmax()]:.2g}, and the limit is {LARGEST_MISFIT:.0%}. A map must change slowly "
            "beside the Poisson scatter of a site's occupants, so let a site hold more individuals (a smaller A), "
            "or use a gentler map (a smaller BETA, or no corner)"
        )
    rule = FittedRule(table.tolist())
    rule.misfit = float(errors.max())
    rule.highest = highest
    return rule


def _geometric(function: Map, a: float, term: Callable[[np.ndarray], np.ndarray], limit: float) -> FittedRule:
    """A closed form in powers of 1 − a, cut where it has reached its limit. For a > 1 it has negative terms."""
    if a > 1:
        return rule_for(function)
    table = term(np.arange(LONGEST_TABLE, dtype=float))
    end = np.flatnonzero(np.abs(table - limit) > VANISHING)[-1] + 1
    if end < LONGEST_TABLE:  # the table holds all of it, and so is right at any density
        return _judged(np.append(table[:end], limit), function, math.inf)
    return _judged(table, function, WIDEST_RANGE)


def _fitted(function: Map, a: float) -> FittedRule:
    """These maps peak near 1/a, so this range holds the densities of any b up to about 30, if a table can."""
    return rule_for(function, highest=float(np.clip(30 / a, NARROWEST_RANGE, WIDEST_RANGE)))


def _ricker(a: float) -> FittedRule:
    return _geometric(lambda x: x * math.exp(-a * x), a, term=lambda k: k * (1 - a) ** np.maximum(k - 1, 0), limit=0)


def _beverton_holt(a: float) -> FittedRule:
    return _fitted(lambda x: x / (1 + a * x), a)


def _hassell(a: float, beta: float) -> FittedRule:
    return _fitted(lambda x: x / (1 + a * x) ** beta, a)


def _maynard_smith(a: float, beta: float) -> FittedRule:
    return _fitted(lambda x: x / (1 + (a * x) ** beta), a)


def _ceiling(most: float) -> tuple[float, ...]:
    """Every occupant breeds, up to `most` of them."""
    breeders = whole_number("M", most, 1, LONGEST_TABLE - 1)
    return tuple(range(breeders + 1))


def _escape(a: float) -> FittedRule:
    """The chance that a host escapes all the parasitoids on its site."""
    return _geometric(lambda x: math.exp(-a * x), a, term=lambda k: (1 - a) ** k, limit=0)


def _attack(a: float) -> FittedRule:
    """The chance that it does not."""
    return _geometric(lambda x: -math.expm1(-a * x), a, term=lambda k: 1 - (1 - a) ** k, limit=1)


# For each map, the letters of its numbers and what makes its table. Its growth rate is left out, since that is b.
NAMED_MAPS: dict[str, tuple[tuple[str, ...], Callable[..., tuple[float, ...]]]] = {
    "ricker": (("A",), _ricker),
    "beverton-holt": (("A",), _beverton_holt),
    "hassell": (("A", "BETA"), _hassell),
    "maynard-smith": (("A", "BETA"), _maynard_smith),
    "ceiling": (("M",), _ceiling),
    "escape": (("A",), _escape),
    "attack": (("A",), _attack),
}
_LARGEST = {"A": 1000, "BETA": 30, "M": 1000}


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
    values = [real_number(letter, value, 1e-6, _LARGEST[letter]) for letter, value in numbers.items()]
    spelling = f"{name}:{','.join(map(str, values))}"
    try:
        return spelling, make(*values)
    except ValueError as error:
        raise ValueError(f"rule = {text}: {error}") from None
