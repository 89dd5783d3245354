import math
import re

import numpy as np

from ibmcml.lab.course import LESSONS
from tests.ibmcml.lessons import lesson


def numbers():
    long = lesson("fitting").summary.loc["b"]
    short = lesson("fitting", censuses=10, unknown="b alone").summary.loc["b"]
    both = lesson("fitting", censuses=60, unknown="b and s").summary
    assert long["high"]["cml"] < 4 and long["low"]["ibm"] < 4 < long["high"]["ibm"]
    assert long["coverage"]["cml"] < short["coverage"]["cml"]
    coverages = [100 * fits["coverage"][model] for fits in (short, long) for model in ("cml", "ibm")]

    b, s = (both.loc[name].loc["ibm"] for name in "bs")
    counts = [int(count) for count in re.findall(r"\b\d{3}\b", LESSONS["fitting"].exercises[-1].question)]
    density = np.mean(counts) / 12**2
    return (
        coverages,
        [4 * math.exp(-0.1), 100 * 0.1 / math.log(4), 100 * (1 - math.exp(-0.1))],
        [sum(s.low <= candidate <= s.high for candidate in (2, 3, 4)), b.low, b.high],
        [math.gcd(*counts), np.mean(counts), 12**2, density, math.exp(density)],
    )
