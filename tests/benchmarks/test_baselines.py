"""A ratio means something only if both sides do the same work."""

import numpy as np
import pytest

from benchmarks.numpy_models import NumpyCML, NumpyIBM, NumpyRefined
from cml_approx import CML, RefinedLattice
from ibm import Engine, World
from tests.laws import assert_same_moments


def after_three_generations(model_class, seeds):
    for seed in seeds:
        model = model_class(World(n=12, s=2), seed)
        model.advance(3)
        yield model.density, model.field.var(), np.abs(np.diff(model.field)).mean()


@pytest.mark.parametrize(("baseline", "ours"), [(NumpyIBM, Engine), (NumpyCML, CML), (NumpyRefined, RefinedLattice)])
def test_each_numpy_baseline_has_the_law_of_our_engine(baseline, ours):
    theirs, own = after_three_generations(baseline, range(600)), after_three_generations(ours, range(600, 1200))
    for first, second in zip(np.transpose(list(theirs)), np.transpose(list(own)), strict=True):
        assert_same_moments(first, second)
