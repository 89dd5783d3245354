"""What individuals do: the world, its rules, the Mesa model and the compiled engine.

The Mesa model is `ibm.mesa_model.MesaModel`. It is not imported here, because importing Mesa
takes a second and changes how the process starts its children.
"""

from ibm.biology.maps import rule_for
from ibm.biology.species import Species
from ibm.community import Community
from ibm.description import Description
from ibm.engine import Engine
from ibm.invasion import Invasion
from ibm.metapopulation.studies import LogisticPatches, RickerPatches
from ibm.mixing import scatter
from ibm.model import Model
from ibm.world import World

__all__ = [
    "Community",
    "Description",
    "Engine",
    "Invasion",
    "LogisticPatches",
    "Model",
    "RickerPatches",
    "Species",
    "World",
    "rule_for",
    "scatter",
]
