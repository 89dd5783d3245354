import math

import numpy as np

from ibmcml import World, simulate
from tests.ibmcml.lessons import lesson


def numbers():
    usual = lesson("habitat_maps")
    north, south, _, _ = usual.densities.values()
    assert max(south["ibm"], south["refined"]) < 0.005
    assert all(usual.world.habitat[place].min() > 0 for place in usual.PLACES.values())

    short = {b: lesson("habitat_maps", b=b, s=2).densities for b in (2, 3)}
    island = {b: densities["D, a small island"] for b, densities in short.items()}
    least = min(b for b in island if island[b]["ibm"] > 0.005)
    assert 3 * usual.world.habitat[usual.PLACES["B, the poor south"]].mean() < 1
    assert short[3]["B, the poor south"]["ibm"] > 0.005

    square = (1 - 1 / 2) / 0.8
    assert usual.world.habitat[round(89 * math.sqrt(square)), 0].round(1) == 0.5
    even = World(s=3, b=6, habitat=np.full((60, 60), 0.5), edges="torus")
    density = simulate("ibm", even, generations=300, seed=2).density[-200:].mean()
    assert density < math.log(3)
    return (
        [*south.values(), 100 * (north["cml"] / north["ibm"] - 1)],
        [math.sqrt(square), square, 1 / 2],
        [least, island[3]["ibm"], *island[2].values()],
        [density, math.log(3)],
    )
