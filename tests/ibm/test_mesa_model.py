import copy
import gc
import inspect
import pickle
import subprocess
import sys
import weakref

import mesa
import numpy as np
import pytest

from ibm import World
from ibm.mesa_model import MesaModel


def test_one_agent_for_each_individual_and_a_collected_series():
    model = MesaModel(World(n=10, s=2, b=5), 1)
    series = [model.density, *model.advance(3)]
    assert len(model.agents) == model.field.sum() == round(series[-1] * 100)
    assert list(model.datacollector.get_model_vars_dataframe()["density"]) == series


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_batch_run_sweeps_the_fields_and_repeats_with_a_seed():
    def batch():
        parameters = {"n": 9, "s": 1, "b": [2, 6], "rng": 4}
        return mesa.batch_run(MesaModel, parameters, max_steps=3, display_progress=False)

    rows = batch()
    assert [row["b"] for row in rows] == [2, 6]
    assert rows[0]["density"] < rows[1]["density"]
    assert [row["density"] for row in rows] == [row["density"] for row in batch()]


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_a_swept_seed_is_used_or_its_loss_is_reported():
    def batch():
        rows = mesa.batch_run(MesaModel, {"n": 9, "s": 1, "seed": [1, 2]}, max_steps=3, display_progress=False)
        return [row["density"] for row in rows]

    if "rng" in inspect.signature(mesa.batch_run).parameters:
        with pytest.warns(RuntimeWarning, match="unseeded.*sweep 'rng'"):
            batch()
    else:
        assert batch() == batch()


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
@pytest.mark.parametrize("offspring", ["fixed", "poisson"])
def test_a_copy_carries_on_alone_as_the_original_does(duplicate, offspring):
    model = MesaModel(World(n=12, s=2, offspring=offspring), seed=1)
    model.advance(2)
    twin = duplicate(duplicate(model))
    ahead = twin.advance(3)
    assert (model.steps, twin.steps) == (2, 5)
    assert list(model.advance(3)) == list(ahead)
    assert (model.field == twin.field).all()
    assert model.agents.get("unique_id") == twin.agents.get("unique_id")
    assert model.datacollector.model_vars == twin.datacollector.model_vars


def test_every_kind_of_seed_repeats():
    def field(**seed):
        return MesaModel(World(n=9, s=1), **seed).field.tolist()

    assert field(seed=4) == field(rng=4) == field(rng=np.int64(4)) == field(seed=np.uint8(4)) != field(seed=5)
    assert field(seed=np.int64(2**53 + 1)) == field(seed=2**53 + 1) != field(seed=2**53)
    assert field(rng=np.uint64(2**63)) == field(seed=2**63)
    first, second = np.random.SeedSequence(4).spawn(2)
    assert field(seed=first) == field(rng=first) != field(seed=second)
    with pytest.raises(ValueError, match="seed = -1"):
        field(rng=-1)
    with pytest.warns(RuntimeWarning, match="rng is ignored"):
        assert field(seed=4, rng=5) == field(seed=4)


def test_finished_models_are_freed():
    model = weakref.ref(MesaModel(World(n=5, s=1), 1))
    gc.collect()
    assert model() is None


def test_mesa_is_imported_only_on_request():
    code = "import sys, compare; print('mesa' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
