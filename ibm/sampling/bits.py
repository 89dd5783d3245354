"""Random bits from SFC64 (Doty-Humphrey), bit for bit those of `numpy.random.SFC64`.

The state travels as a tuple, taken and returned by each draw, so that it stays in registers.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ibm.jit import inlined

Word = Any  # an unsigned 64-bit integer inside compiled code
State = tuple[Word, Word, Word, Word]


@inlined
def load_state(stream: np.ndarray) -> State:
    return stream[0], stream[1], stream[2], stream[3]


@inlined
def save_state(stream: np.ndarray, state: State) -> None:
    stream[0], stream[1], stream[2], stream[3] = state


@inlined
def draw_bits(state: State) -> tuple[State, Word]:
    a, b, c, counter = state
    bits = a + b + counter
    rotated = (c << np.uint64(24)) | (c >> np.uint64(40))
    return (b ^ (b >> np.uint64(11)), c + (c << np.uint64(3)), rotated + bits, counter + np.uint64(1)), bits


@inlined
def draw_uniform(state: State) -> tuple[State, float]:
    """A uniform number in (0, 1]."""
    state, bits = draw_bits(state)
    return state, float(np.int64(bits >> np.uint64(11)) + 1) * 2.0**-53


def _split_bits(typing_context: Any, bits: Any, choices: Any) -> Any:
    """Read `bits` as a fraction of 1 and multiply by `choices`: return the whole part and the rest.

    The whole part is a choice below `choices`, and the rest are random bits for the next choice.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, double_word = ir.IntType(64), ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, double_word) for argument in arguments))
        halves = builder.lshr(product, double_word(64)), product
        return context.make_tuple(builder, signature.return_type, [builder.trunc(h, word) for h in halves])

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), emit


split_bits: Any = intrinsic(_split_bits)
