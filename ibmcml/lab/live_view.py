"""The IBM and one approximation, advanced side by side."""

from typing import cast

import numpy as np

from cml_approx import mean_map
from compare import start
from compare.catalogue import CATALOGUE
from compare.request import Request
from compare.statistics.spatial import coarse_grain
from compare.studies.planning import plan_study
from ibm import World
from ibm.checks import whole_number
from ibmcml.lab.choices import DESCRIBED_PRESETS, PRESET_WORLD, RULE_SUMMARIES
from ibmcml.lab.frames import frame_html

REMEMBERED = 200  # the most generations that the differences are taken over


class LiveView:
    """Raises `ValueError`, with words fit for the page, if the settings are not allowed."""

    def __init__(self, *, n: int, s: int, b: float, rule: str, model: str, seed: int) -> None:
        self._seed = whole_number("seed", seed, 0, 10**15)
        study = plan_study(Request(World(n=n, s=s, b=b, rule=rule), models=["ibm", model], fit_n=True))
        self.world, self._n_asked = cast(World, study.describe(next(study.points()))), n
        self._models = {name: start(name, self.world, seed=self._seed) for name in study.models}
        self._series = {name: np.array([running.density]) for name, running in self._models.items()}
        self._fields = {name: [np.array(running.field)] for name, running in self._models.items()}
        # One scale for the whole run, so that a colour always means the same density.
        self._highest = float(np.ceil(1.1 * max(1, mean_map(self.world, np.linspace(0, 20, 201)).max())))
        self.generation = 0

    def advance(self, generations: int) -> None:
        # The last generation is taken alone, so that the one before it can be shown too.
        for stride in (generations - 1, 1) if generations > 1 else (1,) * generations:
            for name, running in self._models.items():
                self._series[name] = np.append(self._series[name], running.advance(stride))[-REMEMBERED:]
                self._fields[name] = [self._fields[name][-1], np.array(running.field)]
        self.generation += generations

    @property
    def keep(self) -> int:
        """The later half of the run so far, in whole two-cycles, up to 200 generations."""
        return min(REMEMBERED, max(1, self.generation // 4 * 2))

    @property
    def differences(self) -> tuple[float, float]:
        """The approximation's mean and variance, minus the IBM's."""
        ibm, other = (series[-self.keep :] for series in self._series.values())
        return other.mean() - ibm.mean(), other.var() - ibm.var()

    @property
    def command(self) -> str:
        """The command that gives these very numbers."""
        world = self.world
        return (
            f"ibmcml compare --n {world.n} --s {world.s} --b {world.b} --rule {world.rule} "
            f"--models {','.join(self._models)} --seed {self._seed} "
            f"--generations {max(1, self.generation)} --keep {self.keep} --replicates 1"
        )

    @property
    def meanings(self) -> dict[str, str]:
        """What the models and the rule on show are, and what to look for if the settings are a preset's."""
        world = self.world
        meanings = {name: CATALOGUE[name].summary for name in self._models}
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
        mean, variance = self.differences
        figures = {"generation": f"{self.generation:,}", "Δ mean": f"{mean:+.3f}", "Δ variance": f"{variance:+.3f}"}
        note = f"Δ is {list(self._models)[-1]} minus ibm, over the last {self.keep} generation{'s' * (self.keep > 1)}."
        if self.world.n != self._n_asked:
            note += f" n is {self.world.n}, so that patches tile the world."
        note += "".join(f" {name} is extinct." for name, series in self._series.items() if series[-1] == 0)
        return frame_html(
            fields, self.generation, self._series, self._highest, figures, self.meanings, note, self.command
        )
