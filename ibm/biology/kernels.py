"""Dispersal kernels: weights on the jumps −s..s, drawn for each axis separately."""

from collections.abc import Callable, Sequence

import numpy as np

from ibm.checks import name_or_table

# Shapes are functions of jump/s, so they stretch with s. Both tapered ones fall to e⁻² at the edge.
KERNELS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "uniform": np.ones_like,
    "bell": lambda length: np.exp(-2 * length**2),
    "geometric": lambda length: np.exp(-2 * np.abs(length)),
}


def read_kernel(kernel: str | Sequence[float], s: int) -> str | tuple[float, ...]:
    """A kernel's name, or its 2s+1 weights."""
    weights = name_or_table("kernel", kernel, KERNELS, largest=10**15)
    if isinstance(weights, str):
        return weights
    if len(weights) != 2 * s + 1:
        fix = f"give {2 * s + 1}"
        if len(weights) % 2 and len(weights) > 1:
            fix += f", or use s = {len(weights) // 2}"
        raise ValueError(
            f"kernel has {len(weights)} weights, but s = {s} needs one for each jump from -{s} to {s}; {fix}"
        )
    if not any(weights):
        raise ValueError(f"kernel = {weights} allows no jump; make at least one weight positive")
    return weights


def jump_probabilities(kernel: str | Sequence[float], s: int) -> np.ndarray:
    """The chance of each jump −s..s along one axis."""
    lengths = np.arange(-s, s + 1) / s
    weights = KERNELS[kernel](lengths) if isinstance(kernel, str) else np.array(kernel, float)
    return weights / weights.sum()
