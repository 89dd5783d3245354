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
        ("0,1,2,3,4\n" + "1,1,1,1,1\n" * 5, "1=1", "numbers its rows or columns"),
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
