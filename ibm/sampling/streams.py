"""Independent random streams from one seed."""

import secrets
import zlib

import numpy as np

from ibm.checks import whole_number

LARGEST_SEED = 2**63 - 1  # what TOML and netCDF can store


def generator(seed: int, purpose: str) -> np.random.Generator:
    """Make a generator that is independent of those made from the same seed for other purposes.

    Args:
        seed: A whole number from 0 to 2⁶³ − 1.
        purpose: Any text, such as the name of a model.

    Returns:
        A NumPy generator, which gives the same numbers whenever the seed and the purpose are the same.

    Example:
        >>> generator(1, "births").random() == generator(1, "births").random()
        True
        >>> generator(1, "births").random() == generator(1, "jumps").random()
        False
    """
    seed = whole_number("seed", seed, 0, LARGEST_SEED)
    entropy = np.random.SeedSequence(seed, spawn_key=[zlib.crc32(purpose.encode())])
    return np.random.Generator(np.random.SFC64(entropy))


def given_or_drawn(seed: int | None) -> int:
    """The user's seed, checked; or, if there is none, a fresh one that is short enough to type again."""
    if seed is None:
        return secrets.randbelow(10**9)
    return whole_number("seed", seed, 0, LARGEST_SEED)
