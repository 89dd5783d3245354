"""The IBM and one approximation, advanced side by side."""

from typing import Any, cast

import numpy as np

from cml_approx import mean_map
from compare import start
from compare.catalogue import CATALOGUE
from compare.request import Request
from compare.simulation import by_series, least_density
from compare.statistics.spatial import coarse_grain
from compare.studies.planning import plan_study
from ibm import Community, World
from ibm.checks import one_of, whole_number
from ibmcml.lab.choices import COMMUNITY_SUMMARIES, DESCRIBED_PRESETS, PRESET_WORLD, RULE_SUMMARIES
from ibmcml.lab.frames import frame_html

REMEMBERED = 200  # the most generations that the differences are taken over


class LiveView:
    """One species with its `s`, `b` and `rule`, or a `community` by name, whose species have their own.

    Raises `ValueError`, with words fit for the page, if the settings are not allowed.
    """

    def __init__(
        self,
        *,
        n: int,
        s: int | None = None,
        b: float | None = None,
        rule: str | None = None,
        model: str,
        seed: int,
        community: str | None = None,
    ) -> None:
        self._seed = whole_number("seed", seed, 0, 10**15)
        self._community = community and one_of("community", community, COMMUNITY_SUMMARIES)
        given = {name: value for name, value in {"n": n, "s": s, "b": b, "rule": rule}.items() if value is not None}
        asked = Community.preset(self._community, **given) if self._community else World.from_parameters(given)
        study = plan_study(Request(asked, models=["ibm", model], fit_n=True))
        self.world, self._n_asked = cast(World | Community, study.describe(next(study.points()))), n
        used = self.world.parameters()
        self._settings = {name: used.get(name, value) for name, value in given.items()}
        self._models = {name: start(name, self.world, seed=self._seed) for name in study.models}
        self._series = {name: np.array([running.density]) for name, running in self._models.items()}
        self._fields = {name: [np.array(running.field)] for name, running in self._models.items()}
        # One scale for each species for the whole run, so that a colour always means the same density.
        species = self.world.series or ("",)
        densities = np.stack(np.meshgrid(*[np.linspace(0, 20, 201)] * len(species)), -1)
        peaks = np.reshape(mean_map(self.world, densities), (-1, len(species))).max(axis=0)
        self._highest = dict(zip(species, np.ceil(1.1 * np.maximum(1, peaks)).tolist(), strict=True))
        self.generation = 0

    def advance(self, generations: int) -> None:
        # The last generation is taken alone, so that the one before it can be shown too.
        for stride in (generations - 1, 1) if generations > 1 else (1,) * generations:
            for name, running in self._models.items():
                self._series[name] = np.concatenate([self._series[name], running.advance(stride)])[-REMEMBERED:]
                self._fields[name] = [self._fields[name][-1], np.array(running.field)]
        self.generation += generations

    @property
    def keep(self) -> int:
        """The later half of the run so far, in whole two-cycles, up to 200 generations."""
        return min(REMEMBERED, max(1, self.generation // 4 * 2))

    @property
    def differences(self) -> tuple[Any, Any]:
        """The approximation's mean and variance, minus the IBM's. A community has them for each species."""
        ibm, other = (series[-self.keep :] for series in self._series.values())
        return other.mean(axis=0) - ibm.mean(axis=0), other.var(axis=0) - ibm.var(axis=0)

    @property
    def command(self) -> str:
        """The command that gives these very numbers."""
        settings = ({"community": self._community} if self._community else {}) | self._settings
        return (
            f"ibmcml compare {' '.join(f'--{name} {value}' for name, value in settings.items())} "
            f"--models {','.join(self._models)} --seed {self._seed} "
            f"--generations {max(1, self.generation)} --keep {self.keep} --replicates 1"
        )

    @property
    def meanings(self) -> dict[str, str]:
        """What the models and the rule on show are, and what to look for if the settings are a preset's."""
        world = self.world
        meanings = {name: CATALOGUE[name].summary for name in self._models}
        if isinstance(world, Community):
            is_preset = self._community and list(self._settings) == ["n"]
            return meanings | {
                name: text for name, text in COMMUNITY_SUMMARIES.items() if is_preset and name == self._community
            }
        if world.rule in RULE_SUMMARIES:
            meanings[world.rule] = RULE_SUMMARIES[world.rule]
        settings = {"n": self._n_asked, "rule": world.rule, "s": world.s, "b": world.b}
        return meanings | {
            name: preset.summary
            for name, preset in DESCRIBED_PRESETS.items()
            if settings == PRESET_WORLD | preset.settings
        }

    def html(self, *, single_sites: bool = False) -> str:
        fields = {
            name: [field if single_sites else coarse_grain(field, self.world.patch_grid) for field in recent]
            for name, recent in self._fields.items()
        }
        figures = {"generation": f"{self.generation:,}"}
        for label, values in zip(("Δ mean", "Δ variance"), self.differences, strict=True):
            figures[label] = "\n".join(f"{value:+.3f}" for value in np.atleast_1d(values))
        note = f"Δ is {list(self._models)[-1]} minus ibm, over the last {self.keep} generation{'s' * (self.keep > 1)}."
        if self.world.series:
            note += f" It is given for the {', then the '.join(self.world.series)}."
        if self.world.n != self._n_asked:
            note += f" n is {self.world.n}, so that patches tile the world."
        for name, series in self._series.items():
            for species, own in zip(self._highest, by_series(series), strict=True):
                if own[-1] <= least_density(self.world):
                    note += f" The {species} is extinct in {name}." if species else f" {name} is extinct."
        return frame_html(
            fields, self.generation, self._series, self._highest, figures, self.meanings, note, self.command
        )
