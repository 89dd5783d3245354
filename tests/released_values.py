"""What descriptions and seeded runs give, as plain data. `tests/data/release-1.1-values.json` holds that of 1.1."""

import dataclasses
from collections.abc import Iterator, Mapping
from types import SimpleNamespace

import numpy as np

import ibmcml
from ibmcml import Community, Invasion, LogisticPatches, Species, World


def habitat(rows, columns):
    """Barren, poor and good sites in slanting stripes."""
    row, column = np.indices((rows, columns))
    return np.array([0, 0.5, 1, 1, 1])[(row + 2 * column) % 5]


# Each is made when it is needed, so that one that breaks fails only its own tests.
DESCRIPTIONS = {
    "torus": lambda: World(n=8, s=2, b=6),
    "shaped": lambda: World(n=9, s=2, b=2.5, rule=[0, 1, 0.5], offspring="poisson", kernel="bell", start_density=2),
    "rule from a map": lambda: World(n=8, s=2, b=9, rule="ricker:0.5", offspring="poisson"),
    "map": lambda: World(s=2, b=6, habitat=habitat(8, 12)),
    "walled map": lambda: World(s=2, b=6, habitat=habitat(6, 8), edges="reflecting", start_in=habitat(6, 8)),
    "community": lambda: Community.preset("host-parasitoid", n=12),
    "community on a map": lambda: Community(
        species={"early": Species(s=1, b=3), "late": Species(s=2, b=4, rule={"late": "contest", "early": [1, 0]})},
        habitat=habitat(6, 8),
    ),
    "invasion": lambda: Invasion(n=6, s=2, b=4, duration=8),
    "companion": lambda: LogisticPatches(r=3.5, size=3),
}


LATER_FIELDS = "survival", "weather", "weather_memory"


def field_names(description):
    """Those that the releases had, in their order. Later ones have defaults, and are given by keyword."""
    return [field.name for field in dataclasses.fields(description) if field.name not in LATER_FIELDS]


def _rebuilt(description):
    return description.from_parameters(description.parameters())


def _a_number(description):
    return "r" if isinstance(description, LogisticPatches) else "b"


def _outward(description):
    species = len(description.inhabitants)
    return [description.outward(np.ones(species)), description.outward(np.ones((3, species)), axis=1)]


def _watched(description):
    field = np.linspace(0.3, 0, 21).reshape(1, 21)  # its columns tile the strip of the invasion
    watched = description.watched(SimpleNamespace(density=0.15, field=field))
    return [watched.density, watched.field[:, ::6]]


# How each method is called. Any other member is read.
CALLS = {
    "averages": lambda it: [it.averages(1), it.averages(2)],
    "can_sweep": lambda it: {name: it.can_sweep(name) for name in it.parameters()},
    "cautions": lambda it: [it.cautions(np.full(len(it.series) or 1, highest)) for highest in (1.0, 1e5)],
    "changes": lambda it: it.changes(),
    "check_tiled": lambda it: [outcome(it.check_tiled, 2), outcome(it.check_tiled, 5)],
    "from_parameters": _rebuilt,
    "how_tiled": lambda it: it.how_tiled(it.tiled(5)),
    "landing": lambda it: it.landing(np.arange(-2, 7), 5),
    "maps": lambda it: it.maps(),
    "merged": lambda it: [it.merged({"n": 9, "b": 2}, later) for later in ({"b": 3}, {"habitat": "a map"})],
    "notable": lambda it: it.notable(),
    "outward": _outward,
    "parameters": lambda it: it.parameters(),
    "parts": lambda it: it.parts(),
    "patch_quality": lambda it: it.patch_quality(2),
    "patches": lambda it: it.patches(2) if callable(it.patches) else it.patches,
    "preset": lambda it: it.preset("competitors", n=24, s=3),
    "refuse_landscape": lambda it: it.refuse_landscape("this model", "use another"),
    "remarks": lambda it: it.remarks(),
    "simulated": lambda it: it.simulated(),
    "spelling": lambda it: [it.spelling(_a_number(it).upper()), outcome(it.spelling, "nonsense")],
    "start": lambda it: it.start(1),
    "starting_counts": lambda it: it.starting_counts(1, 2),
    "starting_rows": lambda it: it.starting_rows(1),
    "tiled": lambda it: [it.tiled(1), it.tiled(5)],
    "watched": _watched,
    "with_values": lambda it: it.with_values({_a_number(it): 4}),
    "young": lambda it: it.young(np.arange(5)),
    "__repr__": repr,
    "__dataclass_fields__": field_names,
    "_repr_html_": lambda it: it._repr_html_(),
}


def outcome(function, *arguments):
    """What a call returns, or that it refuses. The words of a refusal are free to improve."""
    try:
        return plain(function(*arguments))
    except ValueError:
        return "raises ValueError"


def member_value(description, member):
    if member in CALLS:
        return outcome(CALLS[member], description)
    return outcome(getattr, description, member)


def plain(value):
    """A value as JSON can hold it. Nine digits leave room for the rounding of another processor."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, float):
        return float(f"{value:.9g}")
    if value is None or isinstance(value, int | str):
        return value
    if hasattr(value, "factors"):  # a species as the models see it
        return plain([value.factors, value.poisson, value.jumps, value.start_density, value.s])
    if isinstance(value, Mapping):
        return [[key, plain(each)] for key, each in value.items()]
    if isinstance(value, list | tuple | Iterator):
        return [plain(each) for each in value]
    return repr(value)


def short_run(model, description):
    """The last densities of a seeded run, and the shape and spread of its last field."""
    run = ibmcml.simulate(model, description, generations=6, seed=1)
    return [*run.density[-2:].ravel().tolist(), *run.field.shape, float(run.field.std())]


PICKLED = DESCRIPTIONS | {
    "fitted rule": lambda: World(b=9, rule=ibmcml.rule_for(lambda x: x * np.exp(-x / 2)), offspring="poisson"),
    "species": lambda: Species(s=2, b=4, rule={"a": "contest"}),
}
