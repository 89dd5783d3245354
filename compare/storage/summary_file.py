"""summary.csv: the statistics in results.nc, as a table."""

import itertools
from pathlib import Path

import h5py
import numpy as np

from compare.statistics.summary import summary_frame
from compare.study import Study

POINTS_AT_ONCE = 1000


def write_summary(path: Path, study: Study, results: Path) -> None:
    points = study.points()
    with h5py.File(results, "r") as stored, path.open("w", encoding="utf-8", newline="") as file:
        summary, sizes = stored["summary"], stored["n_used"][()] if "n_used" in stored else None
        while batch := list(itertools.islice(points, POINTS_AT_ONCE)):
            rows = np.concatenate([summary[(slice(None), *(study.index(point) or ()))] for point in batch])
            frame = summary_frame(study, study.series_names, batch, rows, sizes)
            frame.to_csv(file, index=False, header=file.tell() == 0, lineterminator="\n")
