"""The commands whose folders release 1.1 left in `tests/data/release-1.1`. They are never regenerated."""

import numpy as np

from tests.released_values import habitat

SHORT = "--models ibm,cml --generations 8 --replicates 2 --seed 1 --workers 1"
COMMANDS = {
    "torus": "compare --n 13 --s 2 --b 6",
    "rule-from-a-map": "sweep --n 8 --s 2 --b 6,9 --rule ricker:0.5 --offspring poisson",
    "padded-map": "compare --habitat odd.npy --s 2 --b 6",
    "padded-map-unfinished": "compare --habitat odd.npy --s 2 --b 5",
    "community-unfinished": "compare --community host-parasitoid --habitat even.npy",
    "invasion-unfinished": "invade --n 6 --s 2 --b 3,4",
}


def write_maps(folder):
    """Patches of side 2 tile one of these, and not the other."""
    np.save(folder / "even.npy", habitat(8, 12))
    np.save(folder / "odd.npy", habitat(7, 11))


def totals(results):
    """For each variable that holds runs, its shape and the sum of its values."""
    kinds = ("density", "front", "field", "average", "habitat", "n_used")
    names = [name for name in results.dataset.data_vars if name.startswith(kinds)]
    return {name: [*results.dataset[name].shape, float(results.dataset[name].sum())] for name in names}
