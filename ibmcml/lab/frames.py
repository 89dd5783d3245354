"""One frame of the live view, as HTML. Small PNGs and an SVG take milliseconds, where a figure would not."""

import functools
import io
from collections.abc import Mapping, Sequence
from html import escape
from itertools import zip_longest

import numpy as np
from matplotlib.image import imsave

from compare.plots.style import FIELD_COLOURS, colour
from ibmcml.lab.choices import definitions
from ibmcml.lab.page import data_address

SIDE = "min(21vw, 26vh)"
SERIES_SHOWN = 80


def frame_html(
    fields: Mapping[str, Sequence[np.ndarray]],
    generation: int,
    series: Mapping[str, np.ndarray],
    highest: float,
    figures: Mapping[str, str],
    meanings: Mapping[str, str],
    note: str,
    command: str,
) -> str:
    """`fields` holds each model's last two generations, or at the start only one."""
    lattices = "".join(
        _lattice(name, number, field, highest)
        for name, recent in fields.items()
        for number, field in zip_longest(range(max(0, generation - 1), max(1, generation) + 1), recent)
    )
    numbers = "".join(
        f'<div style="flex:1">{escape(name)}<br><b style="font-size:1.6em">{escape(value)}</b></div>'
        for name, value in figures.items()
    )
    return (
        '<div style="font-variant-numeric:tabular-nums;line-height:1.3"><div style="display:flex;gap:.8em">'
        f'<div style="display:grid;grid-template-columns:auto auto;gap:.3em;align-self:start">{lattices}</div>'
        f'{_scale(highest)}<div style="flex:1;min-width:0">'
        f'<div id="figures" style="display:flex;gap:.8em">{numbers}</div>'
        f'{_time_series(series, highest)}<div id="meanings">{definitions(meanings)}</div></div></div>'
        f'<div style="margin-top:.5em">{escape(note)}</div>'
        f'<code id="command" style="user-select:all;font-size:.9em">{escape(command)}</code></div>'
    )


def _png(field: np.ndarray, highest: float) -> str:
    image = io.BytesIO()
    imsave(image, field, vmin=0, vmax=highest, cmap=FIELD_COLOURS, format="png")
    return data_address(image.getvalue())


def _lattice(name: str, generation: int, field: np.ndarray | None, highest: float) -> str:
    size = f"width:{SIDE};height:{SIDE}"
    square = (
        f'<div style="{size};display:grid;place-items:center;border:1px dashed #999">Press Step or Play</div>'
        if field is None
        else f'<img alt="{escape(name)} lattice" src="{_png(field, highest)}" '
        f'style="{size};max-width:none;image-rendering:pixelated">'
    )
    title = f'<b style="color:{colour(name)}">{escape(name)}</b>, gen. {generation:,}'
    return f'<div style="width:{SIDE}">{title}{square}</div>'


@functools.lru_cache(maxsize=16)  # the same in every frame of a run
def _scale(highest: float) -> str:
    ramp = _png(np.linspace(highest, 0, 64)[:, None], highest)
    return (
        f'<div style="display:flex;gap:.3em;margin-top:1.3em;height:{SIDE}">'
        f'<img alt="colour scale" src="{ramp}" style="width:1em">'
        '<div style="display:flex;flex-direction:column;justify-content:space-between">'
        f'<span>{highest:g}</span><span style="writing-mode:vertical-rl">density</span><span>0</span></div></div>'
    )


def _time_series(series: Mapping[str, np.ndarray], highest: float) -> str:
    marks = ""
    for name, values in series.items():
        heights = 150 * (1 - np.minimum(values[-SERIES_SHOWN:] / highest, 1))
        points = [f"{32 + 4.6 * step:.1f},{height + 8:.1f}" for step, height in enumerate(heights)]
        dots = "".join(f"M{point}h0" for point in points)
        marks += (
            f'<g stroke="{colour(name)}" fill="none"><polyline points="{" ".join(points)}" opacity=".25"/>'
            f'<path d="{dots}" stroke-width="4" stroke-linecap="round"/></g>'
        )
    return (
        f'<svg viewBox="0 0 400 182" role="img" aria-label="density through time" '
        f'style="width:100%;max-height:32vh" font-size="16" fill="currentColor">'
        f'<path d="M28 8V158H398" stroke="#999" fill="none"/><text x="24" y="16" text-anchor="end">{highest:g}</text>'
        '<text x="24" y="160" text-anchor="end">0</text>'
        f'<text x="212" y="177" text-anchor="middle">density in the last {SERIES_SHOWN} generations</text>{marks}</svg>'
    )
