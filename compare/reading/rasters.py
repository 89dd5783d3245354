"""The formats in which people keep maps, each read to a grid of numbers with north at the top."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, PngImagePlugin

from compare.reading.layout import COMMENT
from compare.reading.numerals import counts_up
from compare.reading.text import read_text

LARGEST_TEXT_MAP = 300_000_000  # bytes
HEADER_BYTES = 4096
ESRI_KEYS = (
    "ncols",
    "nrows",
    "xllcorner",
    "xllcenter",
    "yllcorner",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
)
ESRI_NODATA = -9999.0  # the format's default
GREY_TOLERANCE = 8  # of 255, by which the channels of a grey picture may differ after smoothing

SizeCheck = Callable[[int, int], None]  # given the rows and columns, before anything large is decoded


class Raster(NamedTuple):
    values: np.ndarray  # NaN where there are no data
    kind: str
    white: int | None = None  # for a grey picture
    is_coloured: bool = False  # the values are then colours, as 0xRRGGBB
    square_cells: bool = True


def read_raster(path: Path, check_size: SizeCheck) -> Raster:
    """The format is told by the contents, not the name."""
    try:
        with path.open("rb") as file:
            start = file.read(HEADER_BYTES)
    except OSError as error:
        raise ValueError(f"cannot read {path} ({error.strerror}); check the name") from None
    if start.startswith(b"\x89PNG"):
        return _png(path, check_size)
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return _geotiff(path, check_size)
    if start.startswith(b"\x93NUMPY"):
        return _npy(path, check_size)
    if start.startswith(b"\xff\xd8"):
        raise ValueError(f"{path} is a JPEG, which blurs its values; save the map as PNG")
    # Without its zero bytes, the header reads alike in every encoding.
    sizes = [re.search(rb"(?i)n%s[\s,;]+(\d+)" % axis, start.replace(b"\0", b"")) for axis in (b"rows", b"cols")]
    if sizes[0] and sizes[1]:
        check_size(int(sizes[0][1]), int(sizes[1][1]))
    text = read_text(path, LARGEST_TEXT_MAP)
    raster = _esri(path, text) if any(sizes) else _matrix(path, text)
    check_size(*raster.values.shape)
    return raster


def _esri(path: Path, text: str) -> Raster:
    header: dict[str, float] = {}
    lines = text.strip().split("\n")
    while lines and (not (words := lines[0].replace(";", " ").split()) or words[0].lower() in ESRI_KEYS):
        if len(words) not in (0, 2):
            raise ValueError(f"{path}: the header line {lines[0]!r} must hold a name and one number")
        header |= {words[0].lower(): _numbers(path, words[1:])[0]} if words else {}
        del lines[0]
    if not all(header.get(key, 0) >= 1 and header[key] % 1 == 0 for key in ("nrows", "ncols")):
        raise ValueError(f"{path} must start with a header that gives whole ncols and nrows; mend its first lines")
    shape, values = (
        (int(header["nrows"]), int(header["ncols"])),
        _numbers(path, " ".join(lines).replace(";", " ").split()),
    )
    if values.size != shape[0] * shape[1]:
        raise ValueError(
            f"{path} holds {values.size:,} values, but its header says {shape[0]}×{shape[1]}; "
            "it may be cut short, so export it again"
        )
    # Programs round a huge NODATA differently in the header and in the cells.
    values[np.isclose(values, header.get("nodata_value", ESRI_NODATA), rtol=1e-5, atol=0)] = np.nan
    return Raster(values.reshape(shape), "an ESRI ASCII grid", square_cells=header.get("dx") == header.get("dy"))


def _matrix(path: Path, text: str) -> Raster:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    lines = [(number, line) for number, line in lines if not (COMMENT.match(line.strip()) or line.startswith("sep="))]
    if not lines:
        raise ValueError(f"{path} holds no numbers; give a matrix with a value for each cell")
    sample = lines[-1][1]
    spaced = re.search(r"[^,\s]\s+[^,\s]", sample)  # then any comma is a decimal mark
    separator = next((mark for mark in "\t;" if mark in sample), None if spaced or "," not in sample else ",")
    rows = [[cell.strip(' "\xa0') for cell in line.split(separator)] for _, line in lines]
    while not any(row[-1] for row in rows):  # a separator at the end of every line
        rows = [row[:-1] or ["?"] for row in rows]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) != len(rows[-1]) or "" in row:
            raise ValueError(
                f"{path}, line {number}: every row needs {len(rows[-1])} values, like the last; "
                "remove any title, headings and row names, and write NA in empty cells"
            )
    if min(len(rows), len(rows[0])) > 4 and (counts_up(rows[0]) or counts_up([row[0] for row in rows])):
        raise ValueError(f"{path} numbers its rows or columns; save the matrix without them")
    return Raster(_numbers(path, [cell for row in rows for cell in row]).reshape(len(rows), -1), "a matrix")


def _numbers(path: Path, cells: list[str]) -> np.ndarray:
    distinct = dict.fromkeys(cells, np.nan)  # a map repeats few values
    for cell in distinct:
        try:
            distinct[cell] = np.nan if cell.upper() == "NA" else float(cell.replace(",", ".").replace("−", "-"))
        except ValueError:
            raise ValueError(f"{path} holds {cell[:40]!r} among its numbers; remove any headings or notes") from None
    return np.fromiter(map(distinct.__getitem__, cells), float, len(cells))


def _npy(path: Path, check_size: SizeCheck) -> Raster:
    try:
        values = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, OSError, EOFError) as error:
        raise ValueError(f"{path} is not a plain array of numbers ({error}); save one with numpy.save") from None
    if values.ndim != 2 or values.dtype.kind not in "biuf":
        raise ValueError(f"{path} holds {values.dtype} in the shape {values.shape}; give rows and columns of numbers")
    check_size(*values.shape)
    return Raster(np.array(values, float), "a NumPy array")


def _png(path: Path, check_size: SizeCheck) -> Raster:
    try:
        with PngImagePlugin.PngImageFile(path) as picture:  # which reads only the header
            check_size(picture.height, picture.width)
            if picture.mode.startswith("I"):
                return Raster(np.array(picture, float), "a grey PNG", white=2**16 - 1)
            return _picture(np.array(picture.convert("RGBA")), "PNG")
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        raise ValueError(f"{path} is a damaged PNG ({error}); export it again") from None


def _picture(pixels: np.ndarray, kind: str) -> Raster:
    """From red, green, blue and opacity along the last axis. Transparent cells have no data."""
    colours, seen = pixels[..., :3], pixels[..., 3] > 0
    if np.ptp(colours[seen], axis=-1).max(initial=0) <= GREY_TOLERANCE:
        return Raster(np.where(seen, colours.mean(axis=-1).round(), np.nan), f"a grey {kind}", white=255)
    return Raster(np.where(seen, colours @ [2**16, 2**8, 1], np.nan), f"a coloured {kind}", is_coloured=True)


def _geotiff(path: Path, check_size: SizeCheck) -> Raster:
    try:
        import rasterio
    except ImportError:
        raise ValueError(
            f'{path} is a GeoTIFF; to read it, run in the ibmcml source folder: pip install ".[maps]"'
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path.resolve(), driver="GTiff") as file:
            check_size(file.height, file.width)
            if file.count > 1:
                raise ValueError(f"{path} has {file.count} bands; save the one that holds the habitat by itself")
            values = file.read(1, masked=True).astype(float).filled(np.nan) * file.scales[0] + file.offsets[0]
            place = file.transform
    except rasterio.errors.RasterioError as error:
        raise ValueError(f"{path} is a damaged GeoTIFF ({error}); export it again") from None
    south_up = place.e > 0 and not place.is_identity
    return Raster(
        values[::-1] if south_up else values,
        "a GeoTIFF",
        square_cells=np.isclose(abs(place.a), abs(place.e), rtol=0.01),
    )
