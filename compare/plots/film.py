"""The frames of an animation: a column for each model, and a row and a colour scale for each species."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from compare.findings.titles import assignments
from compare.plots.style import FIELD_COLOURS
from ibm import Description

SHADES, GREYS = 32, 16  # of the fields and the lettering; more shades make a noisy field's file much larger
PALETTE = np.concatenate(
    [
        colormaps[FIELD_COLOURS](np.linspace(0, 1, SHADES), bytes=True)[:, :3].ravel(),
        np.linspace(0, 255, GREYS).astype(np.uint8).repeat(3),
    ]
).tobytes()
LEAST_SIDE, GAP, LINE, BAR, LETTER = 180, 8, 20, 14, 8  # in pixels


class Film:
    """Draws on one fixed palette, so that a colour means the same density in every frame."""

    def __init__(
        self, world: Description, models: Sequence[str], shape: tuple[int, int], scales: np.ndarray, seed: int
    ) -> None:
        """`shape` is that of the finest field, and `scales` has the lowest and highest value for each species."""
        self._scales, self._font = scales, ImageFont.truetype(str(findfont("DejaVu Sans")), 14)
        zoom = -(-LEAST_SIDE // max(shape))
        width, height = self._panel = max(zoom * shape[1], 3 * LINE), max(zoom * shape[0], 3 * LINE)
        column = max(width, LETTER * max(map(len, models))) + GAP
        bar = GAP + column * len(models)
        right = bar + BAR + 9 * LETTER
        caption = textwrap.wrap(assignments(world.notable() | {"seed": seed}).replace(" = ", "="), right // LETTER)
        self._lefts = [GAP + column * place for place in range(len(models))]
        self._tops = [2 * LINE + GAP + (height + LINE + GAP) * row + LINE for row in range(len(scales))]
        foot = self._tops[-1] + height + GAP
        self._page = Image.new("L", (right, foot + LINE * len(caption) + GAP), "white")
        pen = ImageDraw.Draw(self._page)
        for left, model in zip(self._lefts, models, strict=True):
            pen.text((left + width / 2, LINE + GAP), model, font=self._font, anchor="ma", fill=0)
        for top, name, (lowest, highest) in zip(self._tops, world.series or ("",), scales, strict=True):
            pen.text((GAP, top - LINE), f"{name} {world.quantity}".strip(), font=self._font, fill=0)
            pen.text((bar + BAR + 4, top), f"≥ {highest:g}", font=self._font, fill=0)
            pen.text((bar + BAR + 4, top + height), f"{lowest:g}", font=self._font, anchor="ld", fill=0)
        for number, line in enumerate(caption):
            pen.text((GAP, foot + LINE * number), line, font=self._font, fill=90)
        self._bar = bar, _enlarged(np.arange(SHADES)[::-1, None], (BAR, height))

    def frame(self, generation: int, fields: Sequence[np.ndarray]) -> Image.Image:
        """`fields` has an array of (species, rows, columns) for each model."""
        page = self._page.copy()
        ImageDraw.Draw(page).text((GAP, GAP // 2), f"generation {generation:,}", font=self._font, fill=0)
        page = page.point(lambda grey: SHADES + grey * GREYS // 256)
        for row, (top, (lowest, highest)) in enumerate(zip(self._tops, self._scales, strict=True)):
            page.paste(self._bar[1], (self._bar[0], top))
            for left, field in zip(self._lefts, fields, strict=True):
                shades = np.clip(SHADES * (field[row] - lowest) / (highest - lowest), 0, SHADES - 1)
                page.paste(_enlarged(shades, self._panel), (left, top))
        page.putpalette(PALETTE)
        return page


def _enlarged(shades: np.ndarray, size: tuple[int, int]) -> Image.Image:
    return Image.fromarray(shades.astype(np.uint8)).resize(size, Image.Resampling.NEAREST)
