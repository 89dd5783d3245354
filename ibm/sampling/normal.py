"""Standard normal numbers by the ziggurat method of Marsaglia and Tsang (2000)."""

import math

import numpy as np

from ibm.jit import compiled, inlined
from ibm.sampling.bits import State, draw_bits, draw_uniform

LAYERS = 1024
TAIL_START = 4.038849846109505  # the root at which 1024 layers of equal area just cover the curve


def _layer_edges() -> np.ndarray:
    """Right edges of the layers, from the base (widened to stand for the tail too) to the top."""
    height = math.exp(-(TAIL_START**2) / 2)
    area = TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(TAIL_START / math.sqrt(2))
    edges = [area / height, TAIL_START]
    while len(edges) < LAYERS:
        height += area / edges[-1]
        edges.append(math.sqrt(-2 * math.log(height)))
    return np.array([*edges, 0.0])


EDGES = _layer_edges()
HEIGHTS = np.exp(-(EDGES**2) / 2)


@inlined
def draw_normal(state: State) -> tuple[State, float]:
    while True:
        state, bits = draw_bits(state)
        layer = bits & np.uint64(LAYERS - 1)
        value = (np.int64(bits) >> 10) * 2.0**-53 * EDGES[layer]
        if abs(value) < EDGES[layer + np.uint64(1)]:  # wholly under the curve, 99.6% of the time
            return state, value
        state, value = _settle_overhang(state, np.int64(layer), value)
        if not math.isnan(value):
            return state, value


@compiled
def _settle_overhang(state: State, layer: np.int64, value: float) -> tuple[State, float]:
    """Accept a point near the curve or reject it (NaN); in the base layer, draw from the tail."""
    if layer > 0:
        state, up = draw_uniform(state)
        height = HEIGHTS[layer] + up * (HEIGHTS[layer + 1] - HEIGHTS[layer])
        return state, value if height < math.exp(-value * value / 2) else math.nan
    while True:
        state, first = draw_uniform(state)
        state, second = draw_uniform(state)
        excess = -math.log(first) / TAIL_START
        if excess * excess < -2 * math.log(second):
            return state, math.copysign(TAIL_START + excess, value)
