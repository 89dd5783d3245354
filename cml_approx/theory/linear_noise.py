"""The linear-noise approximation: small fluctuations about a stable steady state x of Φ.

    ĉ = |K̂|²·(m₂ − x²) / (1 − Φ′²·|K̂|²)
    mean = x + ½·Φ″·c(0)/(1 − Φ′)          variance = (ĉ(0) + x)/n²

Here c is the covariance of the sites' Poisson intensities, K the law of a jump, and a hat the Fourier transform.
"""

import dataclasses

import numpy as np
import scipy  # which loads its slow `optimize` only when that is used

from cml_approx.theory.broods import Broods
from cml_approx.theory.outcome import Prediction, extinction, steady_spectrum
from cml_approx.theory.separations import LAGS, Separations
from ibm import World

NEARLY_UNSTABLE = 0.9
LARGE_NOISE = 0.25  # the variance of the intensity, over the square of its mean
LARGE_CORRECTION = 1.35  # the factor by which the next order of the expansion may change the variance


def linear_noise(world: World) -> Prediction:
    """Find the steady state, and the fluctuations about it. Raises `ValueError` if it is not stable."""
    broods = Broods.of(world)
    grid = Separations(world)
    x = steady_state(broods, world.start_density)
    sibling_pairs = broods.at(x)[1]
    slope = broods.at(x, derivative=1)[0]
    curvature = broods.at(x, derivative=2)[0]
    if x == 0 and (slope <= 1 or world.start_density == 0):
        return extinction("linear-noise", LAGS)
    if abs(slope) >= 1:
        raise ValueError(
            f"linear-noise needs a stable steady state, but at b = {world.b} the mean field's slope at x = {x:.3g} is "
            f"{slope:.3g}, which is not between -1 and 1; use the closure"
        )

    source = sibling_pairs - x**2  # the covariance that each generation's broods add
    echo = slope**2 * grid.damping  # the share of each wave that is left a generation later
    # The first generation's share is exact at every distance; only its echoes go through the cells.
    covariance = source * (grid.siblings + grid.from_waves(grid.damping * echo / (1 - echo)))
    variance = (source / (1 - slope**2) + x) / world.n**2
    mean = x + curvature * covariance[0, 0] / 2 / (1 - slope)
    if mean <= 0:
        return dataclasses.replace(
            extinction("linear-noise", LAGS), caution="linear-noise fails here, as its noise outweighs the steady state"
        )
    cautions = [*world.cautions(np.array(x)), *_cautions(x, slope, covariance[0, 0])]
    if not cautions:
        corrected = _next_order_variance(broods, x, mean, covariance[0, 0]) / world.n**2
        if not variance / LARGE_CORRECTION - 1e-15 <= corrected <= variance * LARGE_CORRECTION + 1e-15:
            cautions.append("linear-noise's variance is poor here, as Φ curves within the range of local densities")
    return Prediction(
        method="linear-noise",
        mean=float(mean),
        variance=float(variance),
        attractor=np.array([mean]),
        regime="steady",
        correlogram=grid.patch_correlations(covariance, x, variance),
        spectrum=steady_spectrum(variance, slope),
        caution="; ".join(cautions),
    )


def _cautions(x: float, slope: float, local_variance: float) -> list[str]:
    if abs(slope) > NEARLY_UNSTABLE:
        return [f"linear-noise is poor near the loss of stability, and the mean field's slope here is {slope:.2f}"]
    if local_variance > LARGE_NOISE * x**2:
        return ["linear-noise assumes small fluctuations, but here local densities vary by over half their mean"]
    return []


def _next_order_variance(broods: Broods, x: float, mean: float, local_variance: float) -> float:
    """n² times the variance, if the slope and the broods are averaged over local densities and not taken at x."""

    def averaged(derivative: int) -> np.ndarray:
        shift = broods.at(x, derivative + 1) * (mean - x)
        spread = broods.at(x, derivative + 2) * local_variance / 2
        return broods.at(x, derivative) + shift + spread

    slope = averaged(1)[0]
    source = averaged(0)[1] - mean**2 - slope**2 * local_variance
    return float(source / (1 - slope**2) + mean)


def steady_state(broods: Broods, start: float) -> float:
    """The fixed point that the mean field approaches from `start`, or else circles."""
    recent = broods.mean_field(start, 500)[-50:]
    if recent[-1] < 1e-9:
        return 0.0

    def gain(x: np.ndarray) -> np.ndarray:
        """The growth per head in one generation."""
        return broods.at(x)[..., 0] / x - 1

    grid = np.geomspace(1e-9, 2 * broods.table[:, 0].max() + 1, 2000)
    gains = gain(grid)
    turns_to_loss = (gains[:-1] > 0) & (gains[1:] <= 0)
    roots = [scipy.optimize.brentq(gain, grid[i], grid[i + 1], xtol=1e-14) for i in np.flatnonzero(turns_to_loss)]
    return min(roots, key=lambda root: abs(root - recent.mean()), default=0.0)
