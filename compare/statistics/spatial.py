"""Spatial correlation, measured on patches so that sites and lattices can be compared."""

import math
from collections.abc import Sequence

import numpy as np

LAGS = 10
SNAPSHOTS = 6
STRIP_SITES = 250_000


def coarse_grain(field: np.ndarray, grid: tuple[int, int] | None) -> np.ndarray:
    """Mean density in at most so many rows and columns of blocks, as equal as the field allows."""
    field = np.atleast_2d(field)
    if field.ndim == 3:  # a field for each species
        return np.array([coarse_grain(each, grid) for each in field])
    rows, columns = grid or field.shape
    # A strip at a time, since summing a large field of counts would first copy it all as floats.
    strips = np.array_split(field, math.ceil(field.size / STRIP_SITES))
    narrowed = np.concatenate([_narrow(strip, columns) for strip in strips])
    return np.ascontiguousarray(_narrow(narrowed.T, rows).T)


def _narrow(field: np.ndarray, side: int) -> np.ndarray:
    """Average neighbouring columns, so that at most `side` are left."""
    width = field.shape[1]
    if width <= side:
        return field.astype(float)
    edges = np.arange(side + 1) * width // side
    return np.add.reduceat(field, edges[:-1], axis=1, dtype=float) / np.diff(edges)


def autocovariance(field: np.ndarray) -> np.ndarray:
    """Covariance on the torus at lags 0..LAGS, averaged over the axes; NaN past halfway round."""
    if field.ndim == 3:  # the species go along a last axis, as in a series
        return np.transpose([autocovariance(each) for each in field])
    covariances = np.full(LAGS + 1, np.nan)
    reach = min(LAGS, max(field.shape) // 2) + 1
    if np.ptp(field) <= 1e-9 * np.abs(field).max():  # flat but for rounding
        covariances[:reach] = 0
        return covariances
    power = np.abs(np.fft.rfft2(field - field.mean())) ** 2
    by_shift = np.fft.irfft2(power, field.shape) / field.size  # the covariance at every shift down and across
    across, down = by_shift[0], by_shift[:, 0]
    lines = [line[:reach] for line in (across, down) if line.size == max(field.shape)]  # an oblong has one: its longer
    covariances[:reach] = np.mean(lines, axis=0)
    return covariances


def correlogram(autocovariances: Sequence[np.ndarray]) -> np.ndarray:
    """Correlation at lags 1..LAGS, pooled over snapshots; NaN for a field with no variation."""
    pooled = np.sum(autocovariances, axis=0)
    return pooled[1:] / np.where(pooled[0] > 0, pooled[0], np.nan)
