import gc
import subprocess
import sys
import weakref

import mesa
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


def test_finished_models_are_freed():
    model = weakref.ref(MesaModel(World(n=5, s=1), 1))
    gc.collect()
    assert model() is None


def test_mesa_is_imported_only_on_request():
    code = "import sys, compare; print('mesa' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
