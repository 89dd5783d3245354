"""From one seed to the seed of each run."""

import dataclasses
import hashlib
import json
import secrets
from typing import Any

from ibm.checks import whole_number
from ibm.sampling.streams import LARGEST_SEED


def given_or_drawn(seed: int | None) -> int:
    return secrets.randbelow(10**9) if seed is None else whole_number("seed", seed, 0, LARGEST_SEED)


def run_seed(seed: int, description: Any, replicate: int) -> int:
    """The seed that all models share in one replicate, so that they start from the same field.

    Each model derives its own stream from it. Fields at their defaults are left out, so that a
    description can gain a field without changing any numbers.
    """
    changed = {
        field.name: getattr(description, field.name)
        for field in dataclasses.fields(description)
        if getattr(description, field.name) != field.default
    }
    digest = hashlib.sha256(json.dumps([seed, replicate, changed], sort_keys=True).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1
