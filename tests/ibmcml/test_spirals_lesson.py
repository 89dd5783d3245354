"""The answer to the exercise in the lesson on spirals."""

from types import SimpleNamespace

import pytest

pytest.importorskip("marimo")

from ibmcml import simulate
from ibmcml.lab.notebooks import spirals


def test_only_lattices_of_densities_keep_the_parasitoid_at_long_range():
    _, names = spirals.app.run(defs={"s": SimpleNamespace(value=6), "generation": SimpleNamespace(value=300)})
    assert [model for model, number in names["parasitoids"].items() if number] == ["cml", "cml-deterministic"]
    world = names["world"]
    assert simulate("cml-deterministic", world, generations=300, seed=1).density[:, 1].min() * world.sites < 0.01
