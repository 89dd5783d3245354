import logging
import struct
import sys
import zlib

import numpy as np
import pytest
from PIL import Image

from compare import example_habitat, read_habitat

QUALITY = [[1, 0.5, 0], [0.25, 0, 1]]
HEADER = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 100\nNODATA_value -9\n"
GRID = HEADER + "1 0.5 -9\n0.25 0 1\n"
CODES = HEADER + "2 3 -9\n7 7 2\n"
MATRIX = "1,0.5,NA\n0.25,0,1\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "map.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "map.txt"

    return save


@pytest.mark.parametrize(
    "content",
    [
        GRID,
        GRID.upper().replace(" ", "\t").replace("\n", "\r\n"),
        GRID.replace("corner", "center").replace(".", ","),
        GRID.encode("utf-16"),
        GRID.replace("0.5 -9\n0.25 0", "0.5\nnan 0.25\n0"),
        "NODATA_value -3.4028235e+38\nnrows 2\nncols 3\n1 0.5 -3.40282e+38 0.25 0 1",
        "ncols 3\nnrows 2\n1 0.5 -9999 0.25 0 1",
        MATRIX,
        "# ncols 3\n" + MATRIX + ",,\n",
        MATRIX.replace(",", ";").replace(".", ","),
        MATRIX.replace(",", " ").replace(".", ","),
        "# by savetxt\n" + MATRIX.replace(",", ", ").replace("\n", ",\n"),
    ],
)
def test_every_way_of_saving_gives_the_same_map(saved, content):
    assert read_habitat(saved(content)).tolist() == QUALITY


def test_codes_scales_and_cells(saved, caplog):
    with caplog.at_level(logging.INFO, "ibmcml"):
        assert read_habitat(saved(CODES), "2=1,3=0.5").tolist() == [[1, 0.5, 0], [0, 0, 1]]
    assert "2=1, 3=0.5" in caplog.text
    assert "These are 0: 7 (2 cells)" in caplog.text and "No data, in 1 cell, is 0" in caplog.text
    assert read_habitat(saved(CODES), {7: 1}).tolist() == [[0, 0, 0], [1, 1, 0]]
    assert read_habitat(saved(CODES), "7:2") == pytest.approx(np.array([[1, 0.8, 0], [0, 0, 1]]))
    assert np.array_equal(read_habitat(saved(GRID), cell=2), np.kron(QUALITY, np.ones((2, 2))))


@pytest.mark.parametrize(
    ("content", "quality", "words"),
    [
        (CODES, None, r"2 \(2 cells\), 3 \(1 cell\), 7 \(2 cells\).*--quality"),
        (CODES, "4=1", "names none"),
        (CODES, "0:5", "off the scale 0:5: 7"),
        (CODES, "2=3", "quality of 2"),
        (CODES, "2=1,2=0", "twice"),
        (CODES, "forest", "cannot be read"),
        (GRID[:-4], None, "holds 4 values, but its header says 2×3"),
        ("ncols 9000\nnrows 9000\n1 2", None, "9,000×9,000 sites"),
        ("a,b,c\n" + MATRIX, None, "holds 'a'"),
        (",0,1\n0,1,1\n1,0,1\n", None, "line 1"),
        ("0,1,2,3,4\n" + "1,1,1,1,1\n" * 5, "1=1", "number its rows or columns"),
        ("1,2,3\n50,20,30\n10,0,100\n", "0:100", "first row runs evenly to 3"),
        ("1,50,20\n2,30,10\n3,0,0\n", "0:100", "first column runs evenly to 3"),
        ("0,150,250,350,450\n" + "2,2,3,3,2\n" * 3, "2=1", "first row runs evenly to 450"),
        ("1,1\n,\n0,1\n", None, "line 2"),
        ("####,1,0\n" + MATRIX, None, "holds '####'"),
        ("1_1,1_2\n1,1\n", "0:100", "holds '1_1'"),
        ("ncols 2\nnrows 1\n1,000 500", "0:1000", "decimals or thousands"),
        ("NA,NA\nNA,NA\n", None, "none of its cells has data"),
        ("1,0\n1\n1,1\n", None, "line 2"),
        ("#DIV/0!,1,0\n" + MATRIX, None, "holds '#DIV/0!'"),
        ("", None, "no numbers"),
        (b"\x89PNG\r\n\x1a\nnothing", None, "damaged PNG"),
    ],
)
def test_nothing_is_guessed(saved, content, quality, words):
    with pytest.raises(ValueError, match=words):
        read_habitat(saved(content), quality)


def test_pictures(tmp_path):
    path, grey = tmp_path / "map.png", np.array([[255, 51, 0]], np.uint8)
    for picture in (
        Image.fromarray(grey),
        Image.fromarray(grey).convert("RGB"),
        Image.fromarray(grey * np.uint16(257)),
    ):
        picture.save(path)
        assert read_habitat(path).tolist() == [[1, 0.2, 0]]
    Image.fromarray(np.array([[[0, 128, 0, 255], [0, 0, 255, 255], [0, 128, 0, 0]]], np.uint8)).save(path)
    with pytest.raises(ValueError, match=r"#0000ff \(1 cell\), #008000"):
        read_habitat(path)
    assert read_habitat(path, "#008000=1").tolist() == [[1, 0, 0]]
    Image.fromarray(np.array([[1, 2, 7]], np.uint8)).save(path)
    with pytest.raises(ValueError, match="say what they mean"):
        read_habitat(path)


def test_a_huge_picture_is_refused_from_its_header(saved):
    chunks = b"IHDR" + struct.pack(">IIBBBBB", 60_000, 60_000, 8, 0, 0, 0, 0), b"IDAT"
    packed = (struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks)
    with pytest.raises(ValueError, match="60,000×60,000 sites"):
        read_habitat(saved(b"\x89PNG\r\n\x1a\n" + b"".join(packed)))


@pytest.mark.parametrize("south_up", [False, True])
def test_a_geotiff_has_north_at_the_top(tmp_path, monkeypatch, south_up):
    rasterio = pytest.importorskip("rasterio")
    values, place = (
        np.array([[100, 50, -1], [25, 0, 100]], np.int16),
        rasterio.Affine(5, 0, 10, 0, 5 if south_up else -5, 10),
    )
    with rasterio.open(tmp_path / "map.tif", "w", "GTiff", 3, 2, 1, dtype="int16", nodata=-1, transform=place) as file:
        file.write(values[::-1] if south_up else values, 1)
    assert read_habitat(tmp_path / "map.tif", (0, 100)).tolist() == QUALITY
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(ValueError, match=r"\[maps\]"):
        read_habitat(tmp_path / "map.tif")


def test_an_array_reads_back_exactly_and_is_never_unpickled(tmp_path):
    np.save(tmp_path / "map.npy", example_habitat() / 3)
    assert np.array_equal(read_habitat(tmp_path / "map.npy"), example_habitat() / 3)
    np.save(tmp_path / "map.npy", np.array([[{}]]))
    with pytest.raises(ValueError, match="not a plain array"):
        read_habitat(tmp_path / "map.npy")


def test_long_codes_stay_apart(saved):
    grid = "ncols 4\nnrows 1\nnodata_value 999999\n16777216 16777217 999998 999999"
    assert read_habitat(saved(grid), "16777217=1,999998=0.5").tolist() == [[0, 1, 0.5, 0]]


def test_a_gradient_is_not_taken_for_headings(saved):
    assert read_habitat(saved("0,25,50,75,100\n" * 3), "0:100").tolist() == [[0, 0.25, 0.5, 0.75, 1]] * 3


def test_a_fractional_code_is_found_among_32_bit_numbers(tmp_path):
    np.save(tmp_path / "map.npy", np.float32([[0.1, 2.5]]))
    assert read_habitat(tmp_path / "map.npy", "0.1=1").tolist() == [[1, 0]]


def test_grey_palettes_and_transparent_greys(tmp_path):
    path, picture = tmp_path / "map.png", Image.fromarray(np.uint8([[0, 1, 2]]))
    picture.putpalette([255] * 3 + [128] * 3 + [0] * 3)
    picture.save(path)
    with pytest.raises(ValueError, match="codes of a palette"):
        read_habitat(path)
    assert read_habitat(path, "128=1").tolist() == [[0, 1, 0]]
    Image.fromarray(np.uint16([[65535, 13107]])).save(path, transparency=65535)
    assert read_habitat(path).tolist() == [[0, 0.2]]


@pytest.fixture
def geotiff(tmp_path):
    rasterio = pytest.importorskip("rasterio")

    def save(bands, mask=None, palette=None, across=5, internal=True, **options):
        path, place = tmp_path / "map.tif", rasterio.Affine(across, 0, 10, 0, -5, 10)
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal),
            rasterio.open(path, "w", "GTiff", 3, 1, len(bands), dtype="uint8", transform=place, **options) as file,
        ):
            if palette:
                file.write_colormap(1, palette)
            file.write(np.uint8(bands)[:, None])
            if mask:
                file.write_mask(np.array([mask], bool))
        return path

    return save


def test_masks_bands_and_palettes_of_a_geotiff(geotiff):
    assert read_habitat(geotiff([[1, 1, 9]], mask=[1, 0, 1], nodata=9)).tolist() == [[1, 0, 0]]
    assert read_habitat(geotiff([[1, 1, 9], [255, 0, 255]], alpha="YES", nodata=9)).tolist() == [[1, 0, 0]]
    assert read_habitat(geotiff([[0, 0, 1]], across=-5)).tolist() == [[1, 0, 0]]
    with pytest.raises(ValueError, match="2 bands"):
        read_habitat(geotiff([[1, 1, 1], [1, 0, 1]]))
    path = geotiff([[0, 1, 1]], palette={0: (0, 128, 0), 1: (0, 0, 255)})
    with pytest.raises(ValueError, match="codes of a palette"):
        read_habitat(path)
    assert read_habitat(path, "0=1").tolist() == [[1, 0, 0]]


def test_only_the_named_file_is_opened(geotiff, caplog):
    assert read_habitat(geotiff([[1, 1, 1]], mask=[1, 0, 1], internal=False)).tolist() == [[1, 1, 1]]
    assert "map.tif.msk is not read" in caplog.text
