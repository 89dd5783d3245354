"""The Play button of the lesson on spirals."""

import base64
import io
import re

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image

pytest.importorskip("marimo")

from ibmcml.lab.notebooks import spirals


def test_a_film_shows_each_generation_on_one_colour_scale():
    hosts = np.array([0, 4, spirals.MOST, 99])[:, None, None] * np.ones((4, 3, 3))
    hosts[:, 0, 0] = range(4)  # so that no two frames are the same
    [encoded] = re.findall(r'base64,([^"]+)', spirals.film(hosts, "hosts"))
    film = Image.open(io.BytesIO(base64.b64decode(encoded)))
    assert (film.n_frames, film.info["loop"]) == (4, 0)
    for frame, level in enumerate([0, 85, 255, 255]):
        film.seek(frame)
        assert film.convert("RGBA").getpixel((1, 1)) == colormaps["viridis"](level, bytes=True)
