"""The one look of every figure. Nothing here touches Matplotlib's global settings."""

import zlib
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from compare.catalogue import CATALOGUE, OBSERVED

FIELD_COLOURS = "viridis"
GUIDE: dict[str, Any] = {"color": "#999999", "linewidth": 0.8, "zorder": 0}  # for zero lines, diagonals and the like
OWN_COLOURS = ("#882255", "#44AA99", "#AA4499", "#117733", "#CC6677")
SERIES_COLOURS = ("#222222", "#0072B2", "#D55E00", "#009E73")  # for curves that are not models
MARKERS = "osD^v<>PX*"
PART: ContextVar[tuple[Any, tuple[int, int]] | None] = ContextVar("part", default=None)


def colour(model: str) -> str:
    """A model's colour, the same in every figure."""
    if model in CATALOGUE:
        return CATALOGUE[model].colour
    return OWN_COLOURS[0 if model == OBSERVED else 1 + zlib.crc32(model.encode()) % (len(OWN_COLOURS) - 1)]


def marker(model: str) -> str:
    """A second mark of identity, for print without colour."""
    return MARKERS[list(CATALOGUE).index(model) % len(MARKERS)] if model in CATALOGUE else "x"


def new_figure(width: float, height: float) -> Figure:
    """Or, while `PART` is set, that part of a larger figure, which grows so that each part has this size."""
    if (part := PART.get()) is None:
        return Figure(figsize=(width, height), layout="constrained")
    subfigure, (rows, columns) = part
    subfigure.figure.set_size_inches(width * columns, height * rows + 0.4)
    return subfigure


def panels(
    rows: int, columns: int, *, width: float = 2.6, height: float = 1.9, **sharing: Any
) -> tuple[Figure, np.ndarray]:
    """A figure and its two-dimensional array of axes, each about `width` by `height` inches."""
    figure = new_figure(width * columns + 0.9, height * rows + 0.8)
    axes = figure.subplots(rows, columns, squeeze=False, **sharing)
    for ax in axes.flat:
        tidy(ax)
    return figure, axes


def one_panel(ax: Axes | None) -> tuple[Figure, Axes]:
    """The caller's axes and their figure, or else new ones."""
    ax = ax or panels(1, 1, width=4.6, height=3)[1][0, 0]
    figure = ax.get_figure()
    assert figure is not None
    return figure.figure, ax


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=9)


def share_y(axes: np.ndarray) -> None:
    """Put panels on one vertical scale, numbered only in the first column."""
    axes = np.atleast_2d(axes)
    for ax in axes.flat[1:]:
        ax.sharey(axes[0, 0])
    for ax in axes[:, 1:].flat:
        ax.tick_params(labelleft=False)


def model_legend(figure: Figure, models: list[str], *, markers: bool = False, more: Sequence[Line2D] = ()) -> None:
    handles = [Line2D([], [], color=colour(m), marker=marker(m) if markers else "", label=m) for m in models]
    handles += more
    columns = max(1, min(len(handles), int(figure.bbox.width / figure.dpi / 1.7)))
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)


def draw_field(ax: Axes, field: np.ndarray, highest: float, lowest: float = 0) -> Any:
    image = ax.imshow(field, cmap=FIELD_COLOURS, vmin=lowest, vmax=highest, interpolation="nearest")
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    return image


def draw_cloud(ax: Axes, x: Any, y: Any, colour: str, *, size: float = 2, alpha: float = 0.4) -> None:
    """Many small dots, rasterised so that a PDF or SVG stays light."""
    ax.plot(np.ravel(x), np.ravel(y), ".", color=colour, ms=size, mew=0, alpha=alpha, rasterized=True)


def draw_branch(ax: Axes, x: np.ndarray, y: np.ndarray, stable: np.ndarray, colour: str) -> None:
    """A solution branch: solid where it is stable, and dashed elsewhere."""
    ax.plot(np.where(stable, x, np.nan), y, color=colour, lw=1.6)
    touching = np.convolve(~stable, [1, 1, 1])[1:-1] > 0  # so that the dashes meet the solid line
    ax.plot(np.where(touching, x, np.nan), y, "--", color=colour, lw=1)
