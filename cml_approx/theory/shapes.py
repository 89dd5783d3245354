"""The shapes that the closure gives a site's intensity Λ, as its values at the nodes of a normal quadrature."""

import math

import numpy as np
import scipy  # which loads its slow `optimize` only when that is used
from numpy.polynomial import hermite_e
from scipy import special

NODES, _RAW_WEIGHTS = hermite_e.hermegauss(40)
WEIGHTS = _RAW_WEIGHTS / _RAW_WEIGHTS.sum()
_TAILS = special.ndtr(NODES[:20])  # the upper half mirrors these, and is found from its own end for accuracy


def one_peak(mean: float, variance: float, power: float) -> np.ndarray:
    """Λ ∝ G^(1/power), with G a gamma variable."""
    spread = math.log1p(variance / mean**2)

    def excess(log_shape: float) -> float:
        """By how much ln(E Λ² / mean²) is too large, if G has this shape."""
        shape = math.exp(log_shape)
        return math.lgamma(shape + 2 / power) + math.lgamma(shape) - 2 * math.lgamma(shape + 1 / power) - spread

    guess = math.log(mean**2 / variance / power**2)  # exact as the variance shrinks, where `excess` loses its digits
    log_shape = guess if guess > 9 else scipy.optimize.brentq(excess, guess - 3, guess + 3, xtol=1e-10)
    shape = math.exp(log_shape)
    lower_half = special.gammaincinv(shape, _TAILS)
    upper_half = special.gammainccinv(shape, _TAILS[::-1])
    gamma = np.concatenate([lower_half, upper_half])
    return _with_mean(gamma ** (1 / power), mean)


def bounded(mean: float, variance: float, top: float) -> np.ndarray | None:
    """A beta variable on 0..top, which can pile up at both ends. None if no such variable has these moments."""
    size = mean * (top - mean) / variance - 1
    if size <= 0:
        return None
    alpha = size * mean / top
    beta = size * (1 - mean / top)
    tails = np.maximum(_TAILS, 1e-12)  # SciPy gives NaN much further out
    lower_half = special.betaincinv(alpha, beta, tails)
    upper_half = 1 - special.betaincinv(beta, alpha, tails[::-1])
    values = np.concatenate([lower_half, upper_half])
    if not np.isfinite(values).all():
        return None
    return _with_mean(values, mean)


def _with_mean(values: np.ndarray, mean: float) -> np.ndarray:
    return values * (mean / max(WEIGHTS @ values, 1e-300))
