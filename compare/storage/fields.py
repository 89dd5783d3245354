"""The pictures in results.nc: the world's maps, each model's last field, and its fields averaged through time."""

from collections.abc import Callable, Mapping
from typing import Any

import h5netcdf
import numpy as np

from compare.studies.study import RunKey, Study
from compare.studies.tasks import Record

Lookup = Callable[[RunKey], Record | None]


def write_fields(file: h5netcdf.File, study: Study, lookup: Lookup) -> None:
    species = ("species",) if study.world.series else ()
    for name, values in study.world.maps().items():
        write_matrix(file, name, ("site_row", "site_column"), values).attrs["is_map"] = 1
    for name in study.models if study.point_count == 1 else ():
        record = lookup(RunKey(name, next(study.points()), 0))
        if record is not None and record.field is not None:
            write_matrix(file, f"field_{name}", (*species, f"row_{name}", f"column_{name}"), record.field)
    for point in study.points() if study.world.averages(study.point_count) else ():
        for name in study.models:
            for replicate in range(study.replicates):
                record = lookup(RunKey(name, study.first_like(point), replicate))
                if record is not None and record.average is not None:
                    dimensions = (*species, f"average_row_{name}", f"average_column_{name}")
                    if f"average_{name}" not in file.variables:
                        _declare(file, dimensions, record.average.shape)
                        file.create_variable(
                            f"average_{name}", (*study.axes, "replicate", *dimensions), float, fillvalue=np.nan
                        )
                    file[f"average_{name}"][(*(study.index(point) or ()), replicate)] = record.average


def stored_maps(file: h5netcdf.File) -> Mapping[str, np.ndarray]:
    return {name: variable[...] for name, variable in file.variables.items() if "is_map" in variable.attrs}


def write_matrix(file: h5netcdf.File, name: str, dimensions: tuple[str, ...], values: np.ndarray) -> Any:
    _declare(file, dimensions, values.shape)
    return file.create_variable(name, dimensions, data=values)


def _declare(file: h5netcdf.File, dimensions: tuple[str, ...], shape: tuple[int, ...]) -> None:
    for dimension, size in zip(dimensions, shape, strict=True):
        if dimension not in file.dimensions:
            file.dimensions[dimension] = size
