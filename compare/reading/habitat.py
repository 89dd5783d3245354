"""Maps of habitat: from the values in a file to a quality for each site."""

from collections.abc import Iterable, Mapping
from os import PathLike

import numpy as np

from compare.notices import notices
from compare.reading.rasters import Raster, read_raster
from compare.reading.text import expand_home
from ibm.checks import real_number, whole_number
from ibm.space.site_maps import MOST_MAP_SITES

VALUES_LISTED = 12
DARK = 0.1  # a grey picture with nothing brighter than this is likelier to hold codes than qualities

Quality = str | Mapping[float | str, float] | tuple[float, float]


def read_habitat(path: str | PathLike[str], quality: Quality | None = None, *, cell: int = 1) -> np.ndarray:
    """The quality of each site, from an ESRI ASCII grid, a GeoTIFF, a PNG or a plain matrix. Row 0 is north.

    Values from 0 to 1 are qualities, white is 1 in a grey picture, and a cell with no data is 0. Any other
    values raise `ValueError`, unless `quality` says what they mean.

    Args:
        quality: Codes, as "2=1,3=0.5" or a dictionary, where a code that is left out is 0; or the values
            that stand for 0 and for 1 on a linear scale, as "0:100" or a pair.
        cell: Each cell of the map becomes this many sites across.
    """
    file, cell = expand_home(path), whole_number("cell", cell, 1, 1000)

    def check_size(rows: int, columns: int) -> None:
        if not 0 < rows * columns * cell**2 <= MOST_MAP_SITES:
            other_fix = ", or use a smaller cell" if cell > 1 else ""
            raise ValueError(
                f"{file} would make a world of {rows * cell:,}×{columns * cell:,} sites, and the limit is "
                f"{MOST_MAP_SITES:,} in all; crop or coarsen the map{other_fix}"
            )

    raster = read_raster(file, check_size)
    try:
        qualities, meaning = _qualities(raster, _read_quality(quality))
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    missing, (rows, columns) = np.isnan(raster.values), raster.values.shape
    qualities = np.where(missing, 0.0, qualities)
    each = f", each {cell}×{cell} sites" if cell > 1 else ""
    if missing.any():
        meaning += f" No data, in {_cells(missing.sum())}, is 0."
    notices.info(
        f"{file}: {raster.kind} of {rows}×{columns} cells{each}. {meaning} The mean quality is {qualities.mean():.3g}."
    )
    if not raster.square_cells:
        notices.warning(f"The cells of {file} are not square, but sites are, so the map is stretched.")
    return _enlarged(qualities, cell)


def example_habitat(*, cell: int = 1) -> np.ndarray:
    """An invented map of 90×120 sites: a mainland that is poorer in the south, a corridor, and five islands."""
    row, column = np.indices((90, 120))
    quality = np.where(column < 42 + 6 * np.sin(row / 7) + 3 * np.cos(row / 2.9), 1 - 0.8 * (row / 89) ** 2, 0)
    quality[24:29, 35:85] = np.maximum(quality[24:29, 35:85], 0.8)
    for north, west, radius in ((26, 94, 17), (68, 100, 10), (72, 72, 6), (50, 66, 3), (8, 62, 1.5)):
        quality[np.hypot(row - north, column - west) < radius] = 1
    return _enlarged(quality.round(2), whole_number("cell", cell, 1, 40))


def _cells(count: int) -> str:
    return f"{count:,} cell{'' if count == 1 else 's'}"


def _enlarged(quality: np.ndarray, cell: int) -> np.ndarray:
    return quality.repeat(cell, axis=0).repeat(cell, axis=1)


def _read_quality(quality: Quality | None) -> dict[float, float] | tuple[float, float] | None:
    try:
        if isinstance(quality, str) and "=" in quality:
            return _codes(part.split("=") for part in quality.split(",") if part.strip())
        if isinstance(quality, Mapping):
            return _codes(quality.items())
        if quality is None:
            return None
        low, high = map(float, quality.split(":") if isinstance(quality, str) else quality)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"quality = {quality!r} cannot be read ({error}); write codes as 2=1,3=0.5, or a scale as 0:100"
        ) from None
    if not 0 < abs(high - low) < np.inf:
        raise ValueError(f"quality = {quality!r} is no scale; give two different numbers, as in 0:100")
    return low, high


def _codes(pairs: Iterable[Iterable[float | str]]) -> dict[float, float]:
    codes: dict[float, float] = {}
    for given, meaning in pairs:
        text = str(given).strip()
        code = int(text[1:], 16) if text.startswith("#") else float(text)
        if code in codes:
            raise ValueError(f"{text} is given twice")
        codes[code] = real_number(f"the quality of {text}", float(meaning), 0, 1)
    return codes


def _qualities(raster: Raster, quality: dict[float, float] | tuple[float, float] | None) -> tuple[np.ndarray, str]:
    """The qualities, and how the values were understood."""
    values = raster.values
    found, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if not found.size:
        raise ValueError("none of its cells has data; check its NODATA value, or export it again")

    def name(value: float) -> str:
        if raster.is_coloured and float(value).is_integer():
            return f"#{int(value):06x}"
        return f"{value:.15g}" if float(value).is_integer() else f"{value:.7g}"

    def listed(chosen: np.ndarray) -> str:
        # Of very many values the commonest say most.
        places = np.sort(np.flatnonzero(chosen)[np.argsort(-counts[chosen], kind="stable")[:VALUES_LISTED]])
        shown = ", ".join(f"{name(found[place])} ({_cells(counts[place])})" for place in places)
        if (more := chosen.sum() - places.size) == 0:
            return shown
        if raster.is_coloured:
            return f"{shown} and {more:,} more"
        return f"{shown} and {more:,} more, all from {found[chosen][0]:g} to {found[chosen][-1]:g}"

    if isinstance(quality, dict):
        # A code such as 0.1 comes back slightly changed from a file of 32-bit numbers.
        matches = {code: found == (code if code in found or code % 1 == 0 else np.float32(code)) for code in quality}
        named = np.any([np.zeros(found.size, bool), *matches.values()], axis=0)
        if not named.any():
            raise ValueError(f"quality names none of its values, which are {listed(~named)}")
        meanings = np.append(sum(match * quality[code] for code, match in matches.items()), 0.0)
        absent = ", ".join(name(code) for code, match in matches.items() if not match.any())
        applied = [f"{name(code)}={quality[code]:g}" for code, match in matches.items() if match.any()]
        given = ", ".join(applied[:VALUES_LISTED])
        if len(applied) > VALUES_LISTED:
            given += ", …"
        words = f"It was read with {given}, in {_cells(counts[named].sum())}."
        if not named.all():
            words += f" These are 0: {listed(~named)}."
        if absent:
            words += f" The map has no {absent}."
        return meanings[found.searchsorted(values)], words
    low, high = quality or (0, raster.white or 1)
    outside = (found < min(low, high)) | (found > max(low, high))
    is_dark = raster.white and quality is None and 0 < found.max(initial=0) < DARK * raster.white
    if raster.is_coloured or (quality is None and (outside.any() or is_dark or raster.has_palette)):
        example = "#228b22=1,#ffff00=0.5" if raster.is_coloured else "2=1,3=0.5 for codes, or 0:100 for a scale"
        codes = " the codes of a palette:" if raster.has_palette else ""
        raise ValueError(
            f"its values are not qualities from 0 to 1, but{codes} {listed(np.ones(found.size, bool))}; "
            f"say what they mean with --quality, as in {example}"
        )
    if outside.any():
        raise ValueError(f"these values lie off the scale {low:g}:{high:g}: {listed(outside)}; widen it, or list codes")
    words = (
        "Its values are used as they are."
        if (low, high) == (0, 1)
        else f"Quality runs from 0 at {low:g} to 1 at {high:g}."
    )
    if raster.white and quality is None:
        words += " White is 1."
    return (values - low) / (high - low), words
