"""One frame of the live view, as HTML. Small PNGs and an SVG take milliseconds, where a figure would not."""

import functools
import io
from collections.abc import Mapping
from html import escape

import numpy as np
from matplotlib.image import imsave

from compare.plots.style import FIELD_COLOURS, colour
from ibmcml.lab.page import data_address

SIDE = "min(24vw, 44vh)"
SERIES_SHOWN = 80


def frame_html(
    fields: Mapping[str, np.ndarray],
    series: Mapping[str, np.ndarray],
    highest: float,
    figures: Mapping[str, str],
    note: str,
    command: str,
) -> str:
    lattices = "".join(_lattice(name, field, highest) for name, field in fields.items())
    numbers = "".join(
        f'<div style="flex:1">{escape(name)}<br><b style="font-size:1.6em">{escape(value)}</b></div>'
        for name, value in figures.items()
    )
    return (
        '<div style="font-size:max(14px,1.05vw);font-variant-numeric:tabular-nums">'
        f'<div style="display:flex;gap:1em;align-items:flex-end">{lattices}{_scale(highest)}'
        f'<div style="flex:1;min-width:0"><div id="figures" style="display:flex;gap:.8em">{numbers}</div>'
        f"{_time_series(series, highest)}</div></div>"
        f'<div style="margin-top:.5em;color:#555">{escape(note)}</div>'
        f'<code id="command" style="user-select:all;font-size:.9em">{escape(command)}</code></div>'
    )


def _png(field: np.ndarray, highest: float) -> str:
    image = io.BytesIO()
    imsave(image, field, vmin=0, vmax=highest, cmap=FIELD_COLOURS, format="png")
    return data_address(image.getvalue())


def _lattice(name: str, field: np.ndarray, highest: float) -> str:
    return (
        f'<div><b style="color:{colour(name)};font-size:1.2em">{escape(name)}</b>'
        f'<img alt="{escape(name)} lattice" src="{_png(field, highest)}" '
        f'style="width:{SIDE};height:{SIDE};max-width:none;image-rendering:pixelated"></div>'
    )


@functools.lru_cache(maxsize=16)  # the same in every frame of a run
def _scale(highest: float) -> str:
    ramp = _png(np.linspace(highest, 0, 64)[:, None], highest)
    return (
        f'<div style="display:flex;gap:.3em;height:{SIDE}"><img alt="colour scale" src="{ramp}" style="width:1em">'
        '<div style="display:flex;flex-direction:column;justify-content:space-between">'
        f'<span>{highest:g}</span><span style="writing-mode:vertical-rl">density</span><span>0</span></div></div>'
    )


def _time_series(series: Mapping[str, np.ndarray], highest: float) -> str:
    marks = ""
    for name, values in series.items():
        heights = 200 * (1 - np.minimum(values[-SERIES_SHOWN:] / highest, 1))
        points = [f"{24 + 4.6 * step:.1f},{height + 8:.1f}" for step, height in enumerate(heights)]
        dots = "".join(f"M{point}h0" for point in points)
        marks += (
            f'<g stroke="{colour(name)}" fill="none"><polyline points="{" ".join(points)}" opacity=".25"/>'
            f'<path d="{dots}" stroke-width="4" stroke-linecap="round"/></g>'
        )
    return (
        f'<svg viewBox="0 0 400 228" role="img" aria-label="density through time" '
        f'style="width:100%;height:calc({SIDE} - 3em)" font-size="12" fill="#555">'
        f'<path d="M20 8V208H396" stroke="#999" fill="none"/><text x="16" y="14" text-anchor="end">{highest:g}</text>'
        '<text x="16" y="210" text-anchor="end">0</text>'
        f'<text x="208" y="224" text-anchor="middle">density in the last {SERIES_SHOWN} generations</text>{marks}</svg>'
    )
