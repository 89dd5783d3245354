import math

from ibmcml import Community, simulate
from tests.ibmcml.lessons import lesson


def numbers():
    far = lesson("spirals", s=6, generation=300, playing=False)
    keeping = [model for model, number in far.parasitoids.items() if number]
    assert keeping == ["cml", "cml-deterministic"]
    assert (
        simulate("cml-deterministic", far.world, generations=300, seed=1).density[:, 1].min() * far.world.sites < 0.01
    )
    small = Community.preset("host-parasitoid", n=60, s=3)
    lost = sum(simulate("ibm", small, generations=300, seed=seed).density[-1, 1] == 0 for seed in range(10, 20))
    return [], [math.log(2)], [len(keeping)], [lost]
