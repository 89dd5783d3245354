"""Independent random streams from one seed."""

import secrets
import zlib

import numpy as np

from ibm.checks import whole_number

LARGEST_SEED = 2**63 - 1  # what TOML and netCDF can store


def generator(seed: int, purpose: str) -> np.random.Generator:
    """A generator that is independent of those made from the same seed for other purposes."""
    seed = whole_number("seed", seed, 0, LARGEST_SEED)
    entropy = np.random.SeedSequence(seed, spawn_key=[zlib.crc32(purpose.encode())])
    return np.random.Generator(np.random.SFC64(entropy))


def given_or_drawn(seed: int | None) -> int:
    return secrets.randbelow(10**9) if seed is None else whole_number("seed", seed, 0, LARGEST_SEED)
