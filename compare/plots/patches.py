"""Maps of a world in s×s patches, on which individuals and lattices can be compared."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from compare.plots.style import draw_field
from compare.statistics.spatial import coarse_grain
from ibm import World


def draw_patches(ax: Axes, field: np.ndarray, world: World, *, highest: float) -> AxesImage:
    """The density of each patch, coloured from 0 to `highest`. Returns the image, for a colour bar."""
    return draw_field(ax, coarse_grain(field, world.patch_grid), highest)


def draw_phases(ax: Axes, fields: np.ndarray, world: World) -> AxesImage:
    """Each patch's rise in density from the first of two generations to the second, averaged over such pairs.

    `fields` is what `record_fields` returns. Regions of opposite colour cycle out of phase.
    """
    if len(fields) < 2 or len(fields) % 2:
        raise ValueError(f"phases need pairs of generations, but got {len(fields)}; record an even number")
    rise = coarse_grain(fields[1::2].mean(axis=0) - fields[::2].mean(axis=0), world.patch_grid)
    reach = np.abs(rise).max() or 1
    image = draw_field(ax, rise, reach, -reach)
    image.set_cmap("RdBu_r")
    return image
