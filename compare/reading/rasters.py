"""The formats in which people keep maps, each read to a grid of numbers with north at the top."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, PngImagePlugin

from compare.notices import notices
from compare.reading.text import read_text
from compare.reading.text_maps import SizeCheck, read_esri, read_matrix

LARGEST_TEXT_MAP = 300_000_000  # bytes
HEADER_BYTES = 4096
GREY_TOLERANCE = 8  # of 255, by which the channels of a grey picture may differ after smoothing


class Raster(NamedTuple):
    values: np.ndarray  # NaN where there are no data
    kind: str
    white: int | None = None  # for a grey picture
    is_coloured: bool = False  # the values are then colours, as 0xRRGGBB
    square_cells: bool = True
    has_palette: bool = False  # the values then stand for classes, even if they look like qualities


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
    header = re.sub(rb"#[^\r\n]*", b"", start.replace(b"\0", b""))
    sizes = [re.search(rb"(?i)n%s[\s,;]+(\d+)" % axis, header) for axis in (b"rows", b"cols")]
    if sizes[0] and sizes[1]:
        check_size(int(sizes[0][1]), int(sizes[1][1]))
    text = read_text(path, LARGEST_TEXT_MAP)
    values, square_cells = read_esri(path, text) if any(sizes) else (read_matrix(path, text, check_size), True)
    check_size(*values.shape)
    return Raster(values, "an ESRI ASCII grid" if any(sizes) else "a matrix", square_cells=square_cells)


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
                values = np.array(picture, float)
                values[values == picture.info.get("transparency", np.nan)] = np.nan
                return Raster(values, "a grey PNG", white=2**16 - 1)
            raster = _picture(np.array(picture.convert("RGBA")), "PNG")
            # Greys that are not their own places in the palette may be a legend's colours for codes.
            if picture.mode == "P" and ((raster.values % 255 > 0) & (raster.values != np.array(picture))).any():
                return raster._replace(has_palette=True)
            return raster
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
        with (
            warnings.catch_warnings(action="ignore"),
            # GDAL would open the files beside this one in any format, and some formats point elsewhere.
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"),
            rasterio.open(path.resolve(), driver="GTiff") as file,
        ):
            check_size(file.height, file.width)
            bands = [band.name for band in file.colorinterp]
            if bands[1:] not in ([], ["alpha"]):
                raise ValueError(f"{path} has {file.count} bands; save the one that holds the habitat by itself")
            if file.dtypes[0].startswith("complex"):
                raise ValueError(f"{path} holds complex numbers; save a band of real ones")
            stored = file.read(1, masked=True)
            values = stored.astype(float).filled(np.nan) * file.scales[0] + file.offsets[0]
            # GDAL heeds only one of a mask, NODATA and opacity.
            if file.nodata is not None:
                values[stored.data == file.nodata] = np.nan
            if file.count == 2:
                values[file.read(2) == 0] = np.nan
            place = file.transform
    except rasterio.errors.RasterioError as error:
        raise ValueError(f"{path} is a damaged GeoTIFF ({error}); export it again") from None
    for beside in (Path(f"{path}.msk"), Path(f"{path}.aux.xml")):
        if beside.exists():
            notices.warning(f"{beside} is not read. If it marks cells with no data, save that in the GeoTIFF itself.")
    if place.b or place.d:
        notices.warning(f"{path} is rotated. Its rows are kept as they are stored, so the top is not due north.")
    south_up = place.e > 0 and not place.is_identity
    return Raster(
        values[:: -1 if south_up else 1, :: -1 if place.a < 0 else 1],
        "a GeoTIFF",
        square_cells=np.isclose(np.hypot(place.a, place.d), np.hypot(place.b, place.e), rtol=0.01),
        has_palette=bands[0] == "palette",
    )
