"""summary.csv: the statistics in results.nc, as a table."""

import itertools
from pathlib import Path
from typing import TextIO

import h5py
import numpy as np

from compare.statistics.summary import summary_frame
from compare.storage.hdf5_reading import open_hdf5
from compare.storage.results_file import read_stored_study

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
