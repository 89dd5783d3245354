"""Dispersal kernels: weights on the jumps −s..s, drawn for each axis separately."""

from collections.abc import Callable, Sequence

import numpy as np

from ibm.checks import name_or_table

# Shapes are functions of jump/s, so they stretch with s. Both tapered ones fall to e⁻² at the edge.
KERNELS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "uniform": np.ones_like,
    "bell": lambda reach: np.exp(-2 * reach**2),
    "geometric": lambda reach: np.exp(-2 * np.abs(reach)),
}


def read_kernel(kernel: str | Sequence[float], s: int) -> str | tuple[float, ...]:
    weights = name_or_table("kernel", kernel, KERNELS, largest=10**15)
    if isinstance(weights, str):
        return weights
    if len(weights) != 2 * s + 1:
        other_s = f", or use s = {len(weights) // 2}" if len(weights) % 2 and len(weights) > 1 else ""
        raise ValueError(
            f"kernel has {len(weights)} weights, but s = {s} needs one for each jump from -{s} to {s}; "
            f"give {2 * s + 1}{other_s}"
        )
    if not any(weights):
        raise ValueError(f"kernel = {weights} allows no jump; make at least one weight positive")
    return weights


def jump_probabilities(kernel: str | Sequence[float], s: int) -> np.ndarray:
    weights = KERNELS[kernel](np.arange(-s, s + 1) / s) if isinstance(kernel, str) else np.array(kernel, float)
    return weights / weights.sum()
