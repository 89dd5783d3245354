"""Spatial correlation, measured on patches so that sites and lattices can be compared."""

from collections.abc import Sequence

import numpy as np

LAGS = 10
SNAPSHOTS = 6


def autocovariance(field: np.ndarray, *, wraps: bool = True) -> np.ndarray:
    """Covariance at lags 0..LAGS, over all pairs along either axis. An axis counts up to half its length.

    Unless the field `wraps` round, as a torus does, no pair crosses an edge. A lag that no axis reaches is NaN.
    """
    if field.ndim == 3:  # the species go along a last axis, as in a series
        return np.transpose([autocovariance(each, wraps=wraps) for each in field])
    is_flat = np.ptp(field) <= 1e-9 * np.abs(field).max()  # but for rounding
    deviations = np.zeros(field.shape) if is_flat else field - field.mean()
    # A border of zeros keeps the Fourier transform from joining the edges.
    shape = field.shape if wraps else tuple(size + LAGS for size in field.shape)
    power = np.abs(np.fft.rfft2(deviations, shape)) ** 2
    by_shift = np.fft.irfft2(power, shape)  # the sum of products at every shift down and across
    products = np.zeros(LAGS + 1)
    pairs = np.zeros(LAGS + 1)
    for line, size in zip((by_shift[:, 0], by_shift[0]), field.shape, strict=True):
        lags = np.arange(min(LAGS, size // 2) + 1)
        products[lags] += line[lags]
        pairs[lags] += field.size if wraps else field.size // size * (size - lags)
    return products / np.where(pairs > 0, pairs, np.nan)


def correlogram(autocovariances: Sequence[np.ndarray]) -> np.ndarray:
    """Correlation at lags 1..LAGS, pooled over snapshots; NaN for a field with no variation."""
    pooled = np.sum(autocovariances, axis=0)
    correlations = pooled[1:] / np.where(pooled[0] > 0, pooled[0], np.nan)
    return np.clip(correlations, -1, 1)  # with edges, the pairs at a lag are not all the patches
