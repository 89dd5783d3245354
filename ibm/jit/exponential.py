"""e^(−x) in plain arithmetic. Unlike a call to the C library, it compiles to SIMD."""

import math

import numpy as np

from ibm.jit import inlined

_ROUNDER = 1.5 * 2.0**52  # adding this rounds to a whole number, and leaves it in the low bits
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # their sum is ln 2; k·high is exact
_TAYLOR = tuple(1 / math.factorial(order) for order in range(14))
_UNDERFLOW = 708.0


@inlined
def exp_negative(x: float) -> float:
    """e^(−x) for x >= 0, to the last digit or two, as 2^k·e^r with |r| <= ln(2)/2."""
    rounded = _ROUNDER - x * (1 / math.log(2))
    k = rounded - _ROUNDER
    r = (-x - k * _LN2_HIGH) - k * _LN2_LOW
    even, odd = _TAYLOR[12], _TAYLOR[13]  # two short chains of products are faster than one long one
    for order in range(10, -1, -2):
        even = even * (r * r) + _TAYLOR[order]
        odd = odd * (r * r) + _TAYLOR[order + 1]
    power = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
    return (even + odd * r) * power if x < _UNDERFLOW else 0.0
