"""Averages over blocks of sites, so that fields with different patches can be compared."""

import math

import numpy as np

STRIP_SITES = 250_000

Shape = tuple[int, int]


def cuts(sites: int, blocks: int) -> np.ndarray:
    """Cut an axis as equally as it allows. Return the first site of each block, and then the number of sites."""
    return np.arange(blocks + 1) * sites // blocks


def coarse_grain(field: np.ndarray, grid: Shape | None, sites: Shape | None = None) -> np.ndarray:
    """Average a field in at most `grid` rows and columns of blocks.

    `sites` is the shape of the ground that the field covers. A cell that straddles two blocks is shared between them
    by area. With no `sites`, each cell is taken for a site.
    """
    field = np.atleast_2d(field)
    if field.ndim == 3:  # a field for each species
        return np.array([coarse_grain(each, grid, sites) for each in field])
    rows, columns = grid or field.shape
    site_rows, site_columns = np.maximum(sites or field.shape, field.shape)
    # A strip at a time, since summing a large field of counts would first copy it all as floats.
    strips = np.array_split(field, math.ceil(field.size / STRIP_SITES))
    narrowed = np.concatenate([_narrow(strip, columns, site_columns) for strip in strips])
    return np.ascontiguousarray(_narrow(narrowed.T, rows, site_rows).T)


def _narrow(field: np.ndarray, blocks: int, sites: int) -> np.ndarray:
    """Average neighbouring columns, so that at most so many blocks are left."""
    cells = field.shape[1]
    if cells <= blocks:
        return field.astype(float)
    if cells != sites and (sites % cells or cells % blocks):  # cells differ in size, or do not nest in the blocks
        field = field.repeat(np.diff(cuts(sites, cells)), axis=1)
    bounds = cuts(field.shape[1], blocks)
    return np.add.reduceat(field, bounds[:-1], axis=1, dtype=float) / np.diff(bounds)
