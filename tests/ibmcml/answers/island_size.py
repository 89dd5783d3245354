import numpy as np

from ibmcml import World, rare_growth
from tests.ibmcml.lessons import lesson


def side_needed(shown):
    return min(side for side, share in shown.alive["ibm"].items() if share > 0.5)


def numbers():
    poor, better = lesson("island_size"), lesson("island_size", quality=0.7)
    assert poor.growth[poor.critical - 1] < 1 < poor.growth[poor.critical]
    assert poor.growth[9] < 1 and poor.alive["cml"][9] > 0.5
    assert poor.alive["cml"][18] == 1
    assert (side_needed(better) / side_needed(poor)) ** 2 < 1 / 3
    strip = World(s=3, b=2, habitat=np.full((6, 54), 0.6), edges="absorbing")
    return (
        [poor.growth[18], poor.RUNS, poor.RUNS * poor.alive["ibm"][18]],
        [poor.growth[3], 2 * 3 + 1, poor.growth[3] / (2 * 0.6)],
        [side_needed(better), better.critical, side_needed(poor), poor.quality.value],
        [rare_growth(strip).growth, poor.growth[18]],
    )
