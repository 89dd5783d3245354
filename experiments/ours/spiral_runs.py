"""The runs behind the figure on spirals, and what is measured of them."""

import itertools
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from cml_approx import DeterministicCML
from compare import record_fields
from compare.simulation import least_density
from compare.statistics.spatial import coarse_grain
from compare.statistics.waves import scrambled, spiral_cores, wavelength
from experiments.bench import Bench
from ibm import Community
from ibm.sampling.streams import generator

MODELS = ("ibm", "refined", "cml", "cml-deterministic")
CONTINUED = "cml-deterministic, from the IBM"
PICTURED = 3  # the s of the pictures
PERSISTENCE_N = 120
# A site matures six hosts at most, so these parasitoids leave at most 0.6 young each and must die out.
DOOMED = {"parasitoid.b": 0.1, "parasitoid.offspring": "poisson"}
MEASURES = ("wavelength", "cores", "period", "lasting", "lasting_by_chance")


@dataclass(frozen=True, kw_only=True)
class Continued(Community):
    """A community whose lattices start from the given densities of patches, and not from a random scatter."""

    densities: np.ndarray = field(compare=False)

    def starting_counts(self, seed: int, patch: int) -> np.ndarray:
        return self.densities * patch**2


def compute(bench: Bench) -> xr.Dataset:
    doomed = Community.preset("host-parasitoid", n=60, **DOOMED)
    left = [bench.series(model, doomed, 300)[-1, 1] * doomed.sites for model in MODELS]
    return _patterns(bench).merge(_persistence(bench)).assign(doomed_left=xr.DataArray(left, {"model": list(MODELS)}))


def _patterns(bench: Bench) -> xr.Dataset:
    """Worlds grow with s, so that each has the same number of patches and room for as many waves."""
    ranges, runs, patches = bench.size(((1, 2, 3, 4), 3, 100), ((2, 3), 1, 64))
    generations, after = bench.size((150, 450), (50, 200))
    cases = (*MODELS, CONTINUED)
    measured = np.full((len(MEASURES), len(cases), len(ranges), runs), np.nan)
    pictures = np.empty((len(cases), patches, patches))
    for (place, s), run in itertools.product(enumerate(ranges), range(runs)):
        world = Community.preset("host-parasitoid", n=patches * s, s=s)
        last: dict[str, np.ndarray] = {}
        for row, case in enumerate(cases):
            if case == CONTINUED:
                origin = Continued(n=world.n, species=world.species, densities=last["ibm"])
                fields = record_fields(DeterministicCML(origin, bench.seed), generations, after=after)
            else:
                fields = bench.fields(case, world, generations, after=after, replicate=run)
            last[case] = coarse_grain(fields[-1], world.patch_grid)
            if (s, run) == (PICTURED, 0):
                pictures[row] = last[case][0]
            if last[case][1].mean() >= least_density(world):
                hosts = coarse_grain(fields[:, 0], world.patch_grid)
                cores = spiral_cores(hosts)
                chance = spiral_cores(scrambled(hosts, generator(bench.seed, "scrambling"))) if cores.number else cores
                measured[:, row, place, run] = s * wavelength(hosts[::5]), *cores, chance.lasting
    variables = {name: (("case", "s", "run"), values) for name, values in zip(MEASURES, measured, strict=True)}
    return xr.Dataset(
        {**variables, "hosts": (("case", "row", "column"), pictures)}, {"case": list(cases), "s": list(ranges)}
    )


def _persistence(bench: Bench) -> xr.Dataset:
    ranges, runs, generations = bench.size(((1, 2, 3, 4, 5, 6), 12, 600), ((2, 5), 4, 100))
    lost = np.zeros((len(MODELS), len(ranges)), int)
    for (row, model), (place, s), run in itertools.product(enumerate(MODELS), enumerate(ranges), range(runs)):
        world = Community.preset("host-parasitoid", n=PERSISTENCE_N, s=s)
        # A lattice can come back from a trace, so its last generation alone would not tell.
        lost[row, place] += bench.series(model, world, generations, replicate=run)[:, 1].min() < least_density(world)
    return xr.Dataset(
        {"lost": (("model", "range"), lost), "runs": runs}, {"model": list(MODELS), "range": list(ranges)}
    )
