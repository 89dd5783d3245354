"""A moment closure: Φ is kept whole, and the equations are closed by giving the intensity Λ a shape.

A site's occupants are Poisson with a random intensity Λ, of mean x and covariance c(r). One generation is

    x′ = E Φ(Λ)        C(r) = Cov(Φ(Λ₀), Φ(Λ_r)),  C(0) = E m₂(Λ) − x′²        ĉ′ = |K̂|²·Ĉ

At one site Λ is a power of a gamma variable, and two sites are joined by a Gaussian copula. If the mean
field is chaotic and yet that gives a steady state, the world has split into dense and sparse regions. Λ then
reaches the peak of Φ, and is taken to be a beta variable bounded by it.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite_e
from scipy import special

from cml_approx.theory.broods import Broods
from cml_approx.theory.linear_noise import NEARLY_UNSTABLE
from cml_approx.theory.outcome import Prediction, extinction, steady_spectrum
from cml_approx.theory.separations import LAGS, Separations
from cml_approx.theory.shapes import NODES, WEIGHTS, bounded, one_peak
from ibm import World

MOST_GENERATIONS = 1200
REMEMBERED = 96  # generations that stand for an attractor with no period
PERIODS = (1, 2, 3, 4, 6, 8, 12, 16)
SETTLED, NEARLY_SETTLED = 1e-7, 3e-3  # relative changes from one period to the next
EXTINCT_BELOW, FADING_BELOW = 1e-8, 0.01
CROWDED_SIBLINGS = 0.75  # expected on the site of any one of them

_ORDERS = np.arange(1, 9)
_HERMITE = (hermite_e.hermevander(NODES, 8)[:, 1:] / np.sqrt(special.factorial(_ORDERS))).T * WEIGHTS
_CORRELATIONS = np.linspace(-0.5, 1, 61)
_POWERS = _CORRELATIONS[:, None] ** (_ORDERS - 1)


class State(NamedTuple):
    density: float
    covariance: np.ndarray
    noise: float  # the variance of the whole world's density
    slope: float  # by how much a small, wide disturbance was multiplied on the way here


def closure(world: World) -> Prediction:
    broods, grid = Broods.of(world), Separations(world)
    states, period = _attractor(_generations(world, broods, grid))
    chaotic = broods.is_past_doubling(world.start_density)
    if chaotic and period == 1 and states[-1].density > FADING_BELOW:
        states, period = _attractor(_generations(world, broods, grid, top=broods.peak))
    densities = np.array([state.density for state in states])
    fading = densities.max() < FADING_BELOW and world.broods[1] <= 1  # too slowly to have vanished yet
    if fading or densities[-1] < EXTINCT_BELOW:
        return extinction("closure", LAGS)
    noise = float(np.mean([state.noise for state in states]))
    covariance = np.mean([state.covariance for state in states], axis=0)
    correlogram = grid.patch_correlations(covariance, densities.mean(), noise)
    spectrum = steady_spectrum(noise, states[-1].slope) if period == 1 and abs(states[-1].slope) < 1 else None
    regime = {None: "irregular", 1: "steady"}.get(period, f"period {period}")
    attractor, variance = np.roll(densities, -densities.argmin()), float(densities.var()) + noise
    caution = "; ".join([*world.cautions(densities.max()), *_cautions(world, states, chaotic)])
    return Prediction("closure", float(densities.mean()), variance, attractor, regime, correlogram, spectrum, caution)


def _generations(world: World, broods: Broods, grid: Separations, top: float = 0) -> Iterator[State]:
    x, covariance, power = float(world.start_density), np.zeros_like(grid.siblings), 1.0
    squares, cubes = (np.sum(world.jump_probabilities**order) ** 2 for order in (2, 3))
    while True:
        if covariance[0, 0] > 1e-6 * x**2:
            split = bounded(x, covariance[0, 0], top)
            intensity = one_peak(x, covariance[0, 0], power) if split is None else split
            (m1, m2, m3), smooth, slope = _breed(broods, intensity, covariance)
        else:  # sites are as even as Poisson, or more so, and no random intensity describes that
            m1, m2, m3 = broods.at(x) + broods.at(x, 2) * covariance[0, 0] / 2
            slope = broods.at(x, 1)[0]
            smooth = slope**2 * covariance
        x, second, third = max(m1, 0.0), m2 - m1**2, m3 - 3 * m2 * m1 + 2 * m1**3
        own = second - smooth[0, 0]  # the part of C(0) that no neighbour shares
        covariance = own * grid.siblings + grid.from_waves(grid.damping * grid.to_waves(smooth))
        power = float(np.clip(3 - third * x * cubes / (second * squares) ** 2, 1, 3)) if second > 1e-12 else 1.0
        yield State(x, covariance, max(0.0, grid.total(smooth) + own + x) / world.n**2, slope)


def _breed(broods: Broods, intensity: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The mean moments of a brood, the covariance of Φ(Λ) between sites, and the slope of Φ on Λ.

    With Hermite coefficients a of Λ and f of Φ(Λ), a copula of correlation ρ gives c = Σa²ρᵏ and C = Σf²ρᵏ.
    """
    moments = broods.at(intensity)
    a, f = _HERMITE @ intensity, _HERMITE @ moments[:, 0]
    before, after = _POWERS @ a**2, _POWERS @ f**2  # each over ρ, so that their ratio is accurate near zero
    gain = np.interp(covariance, np.maximum.accumulate(before * _CORRELATIONS), after / before)
    return WEIGHTS @ moments, gain * covariance, f[0] / a[0]


def _attractor(generations: Iterator[State]) -> tuple[list[State], int | None]:
    """One period of the states, and its length; or the latest states, and None."""
    recent: deque[State] = deque(maxlen=REMEMBERED)
    for generation, state in zip(range(1, MOST_GENERATIONS + 1), generations, strict=False):
        recent.append(state)
        if state.density < EXTINCT_BELOW:
            return [state], 1
        if generation % 48 == 0:
            marks = np.array([(each.density, each.noise) for each in recent])
            changes = {
                p: np.abs(marks[-16:] - marks[-16 - p : -p]).max(axis=0) / (marks.max(axis=0) + 1e-300) for p in PERIODS
            }
            last = generation == MOST_GENERATIONS
            # An alternation that is dying away repeats after two steps sooner than after one.
            if last or min(change.max() for change in changes.values()) < SETTLED:
                if last and _is_dying_away(marks[:, 0]):
                    return [state._replace(density=marks[-2:, 0].mean())], 1
                period = next((p for p in PERIODS if changes[p][0] < (NEARLY_SETTLED if last else 1e3 * SETTLED)), None)
                return list(recent)[-(period or REMEMBERED) :], period
    raise AssertionError


def _is_dying_away(densities: np.ndarray) -> bool:
    """Near the onset of a two-cycle, 1/swing² grows ever faster if the swing will vanish, and levels off if not."""
    swings = np.abs(np.diff(densities, 2))
    early, middle, late = 1 / (swings[[-65, -33, -1]] ** 2 + 1e-300)
    return bool((np.diff(swings[-65::2]) < 0).all() and late - middle > middle - early)


def _cautions(world: World, states: list[State], chaotic: bool) -> Iterator[str]:
    local = np.mean([state.covariance[0, 0] / state.density**2 for state in states])
    slopes = np.array([state.slope for state in states])
    if local > 1:
        yield "the closure is poor where individuals live in scattered clumps, and may miss their extinction"
    elif local > 0.01 and world.broods.max() * np.sum(world.jump_probabilities**2) ** 2 > CROWDED_SIBLINGS:
        yield "the closure is poor where a brood crowds the few sites within its reach, and its mean is too high there"
    if chaotic:
        yield "the closure's variance and regime are poor where the mean field is chaotic, as it is here"
    elif slopes.min() < 0 and np.abs(slopes).prod() > NEARLY_UNSTABLE ** len(states):
        yield "the closure's variance is poor near the onset of a cycle, as it is here"
