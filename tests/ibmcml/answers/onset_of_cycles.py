import math
from fractions import Fraction

import numpy as np

from tests.ibmcml.lessons import lesson


def numbers():
    usual, shorter = lesson("onset_of_cycles"), lesson("onset_of_cycles", s=4, b=8)
    assert min(usual.onsets.values()) > math.e**2 + 1
    swings = np.array([1, 0, -1, 0])
    square = np.mean(swings**2)
    clean = Fraction(usual.cumulant(np.tile([1.0, 3.0], 50))).limit_denominator(100)
    return (
        [usual.onsets["ibm"], math.e**2, 8, usual.cumulants["ibm"][8]],
        [usual.cumulant(np.cumsum([0, *2 * swings])), square, square**2],
        [shorter.onsets["ibm"], usual.onsets["ibm"], 5],
        [usual.cumulants["ibm"][10], clean.numerator, clean.denominator],
    )
