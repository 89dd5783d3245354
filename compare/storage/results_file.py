"""results.nc, written and read a run at a time. Its layout is documented in docs/sweeps.md."""

import math
import platform
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np

from compare.catalogue import OBSERVED
from compare.simulation import by_series
from compare.statistics.spatial import LAGS
from compare.statistics.summary import STATISTICS, STATISTICS_VERSION
from compare.storage.fields import Lookup, stored_maps, write_fields, write_matrix
from compare.storage.hdf5_reading import open_hdf5
from compare.storage.hdf5_writing import writing
from compare.storage.study_text import stored_study, study_text
from compare.studies.measures import MEASURES
from compare.studies.study import Point, RunKey, Study, repeated
from compare.studies.tasks import Record

FORMAT_VERSION = 2  # a file states the lowest version that can hold its world
REVISION = 2  # of the models' numbers: the highest that any model's `revision` gives


def stored_bytes(study: Study) -> int:
    per_run = 8 * (study.generations + 1 + LAGS + len(STATISTICS))
    per_run += 8 * min(512**2, math.prod(study.world.patch_grid or (1, 200))) * study.world.averages(study.point_count)
    return study.run_count * per_run * max(1, len(study.world.series))


def check_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, but this ibmcml reads up to {FORMAT_VERSION}; "
            "upgrade ibmcml to open it"
        )


def read_stored_study(path: Path) -> Study:
    try:
        with open_hdf5(path, h5netcdf.File) as file:
            check_format(int(file.attrs["format_version"]), path)
            return stored_study(file.attrs["description"], file.attrs["study"], stored_maps(file))
    except PermissionError:
        raise ValueError(f"you may not read {path}; ask its owner, or use another folder") from None
    except (KeyError, OSError) as error:
        raise ValueError(
            f"{path} is damaged or was not written by ibmcml ({error}); restore it, or use another folder"
        ) from None


class StoredRuns:
    """The runs in an existing results.nc, for a study that extends it."""

    def __init__(self, path: Path) -> None:
        self.study = read_stored_study(path)
        self._file = open_hdf5(path, h5py.File)
        self._density, self._correlogram = self._file[self.study.world.quantity], self._file["correlogram"]
        self.is_outdated = self._file.attrs.get("statistics_version", 1) < STATISTICS_VERSION
        self.revision = int(np.max(self._file.attrs.get("revision", 1)))
        self.note = str(self._file.attrs.get("note", ""))
        self.observed = self._file["observed"][()] if "observed" in self._file else None

    def count(self) -> int:
        counts = self._file["summary"][: len(self.study.models), ..., STATISTICS.index("replicates")]
        counts = counts[..., 0] if self.study.world.series else counts
        if "n_used" in self._file:
            shape = [len(values) if name in self.study.sizing else 1 for name, values in self.study.axes.items()]
            counts *= ~repeated(self._file["n_used"][()]).reshape(shape)
        return int(counts.sum())

    def has(self, key: RunKey) -> bool:
        place = self._place(key)
        return place is not None and not np.isnan(self._density[(*place, -1)]).any()

    def get(self, key: RunKey) -> Record | None:
        if not self.has(key):
            return None
        field = self._file.get(f"field_{key.model}") if key.replicate == 0 else None
        place = self._place(key)
        average = self._file.get(f"average_{key.model}")
        assert place is not None
        pictures = None if field is None else field[()], None if average is None else average[place[1:]]
        return Record(self._density[place], self._correlogram[place], *pictures)

    def close(self) -> None:
        self._file.close()

    def _place(self, key: RunKey) -> tuple[int, ...] | None:
        if not self.study.includes(key):
            return None
        return self.study.models.index(key.model), *(self.study.index(key.point) or ()), key.replicate


def write_results(path: Path, study: Study, lookup: Lookup, revision: int, note: str) -> None:
    """Copy every run in, and summarise each point on the way. A missing run stays NaN."""
    with writing(path, h5netcdf.File, "w") as file:
        _lay_out(file, study)
        write_fields(file, study, lookup)
        file.attrs.update({"revision": revision} | ({"note": note} if note else {}))
    # h5py fills the same variables several times faster.
    with writing(path, h5py.File, "r+") as file:
        density, correlogram, summary = file[study.world.quantity], file["correlogram"], file["summary"]
        for point in study.points():
            index = study.index(point) or ()
            world, measure = study.describe(point), MEASURES[study.world.quantity]
            samples = [
                {name: measure.new_sample(world, study.keep) for name in study.series_names}
                for _ in world.series or [""]
            ]
            for place, name in enumerate(study.series_names):
                for replicate, record in _records(study, name, point, lookup):
                    density[(place, *index, replicate)] = _lined_up(record.density, study.generations + 1)
                    correlogram[(place, *index, replicate)] = record.correlogram
                    for own, *series in zip(
                        samples, by_series(record.density), by_series(record.correlogram), strict=True
                    ):
                        own[name].add(*series)
            rows = np.stack([measure.rows(world, own, study.reference) for own in samples], axis=1)
            summary[(slice(None), *index)] = rows if study.world.series else rows[:, 0]


def _records(study: Study, name: str, point: Point, lookup: Lookup) -> Iterator[tuple[int, Record]]:
    if name == OBSERVED and study.observed is not None:
        for replicate, run in enumerate(study.observed):
            yield replicate, Record(run, np.full((LAGS, *run.shape[1:]), np.nan))
        return
    for replicate in range(study.replicates):
        if (record := lookup(RunKey(name, study.first_like(point), replicate))) is not None:
            yield replicate, record


def _lined_up(density: np.ndarray, length: int) -> np.ndarray:
    """Observed runs of another length are lined up at their ends, where the statistics are taken."""
    return np.concatenate([np.full((max(0, length - len(density)), *density.shape[1:]), np.nan), density[-length:]])


def _lay_out(file: h5netcdf.File, study: Study) -> None:
    replicates = max(study.replicates, 0 if study.observed is None else len(study.observed))
    coordinates: dict[str, Any] = {
        "model": study.series_names,
        **study.axes,
        "replicate": np.arange(replicates),
        "generation": np.arange(study.generations + 1),
        "lag": np.arange(1, LAGS + 1),
        "statistic": MEASURES[study.world.quantity].statistics,
    }
    species = ("species",) if study.world.series else ()
    coordinates |= dict.fromkeys(species, study.world.series)
    for name, values in coordinates.items():
        file.dimensions[name] = len(values)
        text = isinstance(values[0], str)
        file.create_variable(name, (name,), data=np.array(values, h5py.string_dtype() if text else None))
    for name, last_dimensions, meaning in [
        (study.world.quantity, ("replicate", "generation", *species), MEASURES[study.world.quantity].meaning),
        ("correlogram", ("replicate", "lag", *species), "correlation between patches, lag patches apart"),
        ("summary", (*species, "statistic"), "statistics of the kept generations"),
    ]:
        variable = file.create_variable(name, ("model", *study.axes, *last_dimensions), float, fillvalue=np.nan)
        variable.attrs["long_name"] = meaning
    if study.sizes is not None:
        variable = file.create_variable("n_used", study.sizing, data=study.sizes)
        variable.attrs["long_name"] = "side of the world that was simulated"
    if study.observed is not None:
        write_matrix(file, "observed", ("observed_run", "observed_generation", *species), study.observed)
    versions = [f"{name} {metadata.version(name)}" for name in ("ibmcml", "numpy", "numba", "scipy", "mesa")]
    file.attrs.update(
        format_version=study.world.format_version,
        statistics_version=STATISTICS_VERSION,
        description=type(study.world).__name__,
        study=study_text(study),
        seed=study.seed,
        keep=study.keep,
        reference=study.reference,
        versions=", ".join([*versions, f"python {platform.python_version()}"]),
    )
