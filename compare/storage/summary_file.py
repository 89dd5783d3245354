"""summary.csv: the statistics in results.nc, as a table."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

import h5py
import numpy as np
import pandas as pd

from compare.statistics.regimes import regime_name
from compare.statistics.summary import STATISTICS
from compare.storage.hdf5_reading import open_hdf5
from compare.storage.results_file import read_stored_study
from compare.studies.study import Point, Study, repeated

POINTS_AT_ONCE = 1000


def write_summary(file: TextIO, results: Path) -> None:
    study = read_stored_study(results)
    points = study.points()
    with open_hdf5(results, h5py.File) as stored:
        summary, sizes = stored["summary"], stored["n_used"][()] if "n_used" in stored else None
        models = list(stored["model"].asstr())
        while batch := list(itertools.islice(points, POINTS_AT_ONCE)):
            rows = np.concatenate([summary[(slice(None), *(study.index(point) or ()))] for point in batch])
            frame = summary_frame(study, models, batch, rows, sizes)
            frame.to_csv(file, index=False, header=file.tell() == 0, lineterminator="\n")


def summary_frame(
    study: Study, models: Sequence[str], points: Sequence[Point], rows: np.ndarray, n_used: np.ndarray | None
) -> pd.DataFrame:
    """Label `rows`, which hold the models of the first point, then of the second, and so on."""
    labels: dict[str, Sequence[object] | np.ndarray] = {"model": list(models) * len(points)}
    for name, values in study.axes.items():
        kind = int if all(isinstance(value, int) for value in values) else float
        labels[name] = np.repeat(np.array([point[name] for point in points], kind), len(models))
    frame = pd.DataFrame(labels | dict(zip(STATISTICS, rows.T, strict=True)))
    if n_used is not None:
        places = tuple(np.repeat([study.size_index(point) for point in points], len(models), axis=0).T)
        frame = frame.assign(n=n_used[places])[~repeated(n_used)[places]].reset_index(drop=True)
    frame["regime"] = ["" if np.isnan(code) else regime_name(int(code)) for code in frame["regime"]]
    return frame.astype({"replicates": int, "extinct": int}).assign(reference=study.reference)
