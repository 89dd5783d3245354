"""Working room for loops that compile to SIMD."""

import math

import numpy as np
from numpy.typing import DTypeLike

CACHE_LINE = 64  # bytes


def aligned_zeros(shape: tuple[int, ...], kind: DTypeLike = float) -> np.ndarray:
    """NumPy's own arrays may start in the middle of a cache line, so that every wide load touches two."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    room = np.zeros(size + CACHE_LINE, np.uint8)
    start = -room.ctypes.data % CACHE_LINE
    return room[start : start + size].view(kind).reshape(shape)
