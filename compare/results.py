"""Stored results, as an xarray Dataset and a pandas summary."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from compare.statistics.summary import STATISTICS, summary_frame
from compare.storage.folder import JOURNAL, RESULTS
from compare.storage.results_file import read_stored_study
from compare.study import Study
from ibm.checks import one_of


@dataclass(frozen=True, eq=False)
class Results:
    """What `sweep` and `load` return. `dataset` is read from disk only as it is used."""

    dataset: xr.Dataset
    study: Study

    @property
    def seed(self) -> int:
        return int(self.dataset.attrs["seed"])

    @property
    def models(self) -> list[str]:
        return [str(name) for name in self.dataset["model"].values]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each point and model: the contents of summary.csv."""
        table = self.dataset["summary"].reindex(statistic=list(STATISTICS)).transpose(..., "model", "statistic")
        sizes = self.dataset["n_used"].values if "n_used" in self.dataset else None
        rows = table.values.reshape(-1, len(STATISTICS))
        return summary_frame(self.study, self.models, list(self.study.points()), rows, sizes)

    def at(self, variable: str, model: str, *along: str, **point: float) -> xr.DataArray:
        """A variable for one model at one point, or along the parameters named in `along`."""
        values = self.dataset[variable].sel({"model": one_of("model", model, self.models), **point})
        others = [name for name in self.study.axes if name not in along and name not in point]
        if unchosen := [name for name in others if values.sizes[name] > 1]:
            raise ValueError(f"these results hold several values of {unchosen[0]}; choose one, by keyword")
        return values.isel(dict.fromkeys(others, 0))

    def kept(self, model: str, **point: float) -> np.ndarray:
        """The generations that statistics use, a row for each finished replicate."""
        runs = self.at("density", model, **point)[:, -self.study.keep :].values
        return runs[~np.isnan(runs[:, -1])]


def load(folder: str | PathLike[str]) -> Results:
    """Open the results in a folder written by `sweep`, or a results.nc itself."""
    path = Path(folder) if Path(folder).is_file() else Path(folder) / RESULTS
    if not path.exists():
        if path.with_name(JOURNAL).exists():
            raise ValueError(f"the study in {folder} is unfinished; run its command again to carry on")
        raise ValueError(f"{folder} holds no {RESULTS}; give a folder written by compare or sweep")
    study = read_stored_study(path)
    # With its usual lock, xarray shares one handle for a path, and would go on showing a file that has
    # since been replaced. h5py has a lock of its own.
    return Results(xr.open_dataset(path, engine="h5netcdf", lock=False), study)
