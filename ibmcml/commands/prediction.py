"""ibmcml predict."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from cml_approx import predict, rare_growth
from cml_approx.prediction import METHODS, predictable
from compare.findings.theory import prediction_table
from compare.plots.labels import study_title
from compare.plots.layout import COLUMNS_A_PAGE, horizontal_axis, selections
from compare.plots.saving import read_formats, save_figure
from compare.plots.theory import plot_predictions
from compare.reading.requests import Flags, read_request
from compare.request import Progress, Request
from compare.storage.ledger import Ledger
from compare.storage.locking import locked
from compare.studies.planning import plan_study
from compare.studies.study import Study
from ibm import Description, World
from ibm.checks import one_of
from ibmcml.commands.studies import default_folder
from ibmcml.commands.tables import number, print_table
from ibmcml.commands.terminal import console, narrating, progress_bar

TABLE, GROWTH, FIGURE = "predictions.csv", "growth.csv", "predictions"
MOST_POINTS, ROWS_SHOWN = 100_000, 60


@narrating()
def predict_command(study_file: Path | None, flags: Flags, method: str | None) -> None:
    request = read_request(study_file, flags)
    one_point = all(len(values) == 1 for values in (request.over or {}).values())
    if request.format and (one_point or getattr(request.world, "is_landscape", False)):
        console.print("A figure needs a range of values on a uniform torus, so none is drawn.")
    if type(request.world) is World and request.world.is_landscape and not method:
        _print_growth(plan_study(Request(request.world, request.over, models="ibm", replicates=1)), request.out)
        return
    predictable(request.world)
    study = plan_study(Request(request.world, request.over, models="ibm", replicates=1))  # no lattice moves n
    methods, formats = (
        [one_of("method", method, METHODS)] if method else list(METHODS),
        read_formats(request.format or "png"),
    )
    if study.point_count > MOST_POINTS:
        raise ValueError(
            f"this asks for {study.point_count:,} predictions, over the limit of {MOST_POINTS:,}; use fewer values"
        )
    console.print(study_title(study), *study.world.remarks(), sep="\n")
    if study.point_count == 1:
        for each in methods:
            _print_point(study, each, may_refuse=bool(method))
        if request.out is None:
            return
    with progress_bar("Points") as progress:
        worlds = _worlds(study, progress)
        table = prediction_table(worlds, study.axes, methods)
    out = Path(request.out or default_folder("predict", study))
    with locked(out):
        ledger, names = Ledger(out, "prediction"), [TABLE]
        ledger.write_text(TABLE, table.to_csv(index=False, lineterminator="\n"))
        if study.point_count > 1:
            figure = plot_predictions(study, methods, study_title(study))
            names += [save_figure(figure, ledger, FIGURE, kind).name for kind in formats]
            _print_range(study, table)
    console.print(f"In {out}: {', '.join(names)}")


def _worlds(study: Study, progress: Progress) -> Iterator[Description]:
    for done, point in enumerate(study.points(), 1):
        yield study.describe(point)
        progress(done, study.point_count)


def _print_growth(study: Study, out: str | PathLike[str] | None) -> None:
    swept = [name for name, values in study.axes.items() if len(values) > 1]
    console.print(study_title(study))
    with progress_bar("Points") as progress:
        worlds = _worlds(study, progress)
        table = pd.DataFrame(
            {name: world.parameters()[name] for name in swept} | rare_growth(cast(World, world))._asdict()
            for world in worlds
        )
    print_table(
        [*swept, "growth when rare", "share retained", "least b that persists"],
        ([number(value, 5) if np.isfinite(value) else "none" for value in row] for row in table.to_numpy(float)),
    )
    console.print(
        "A rare population is multiplied by this growth each generation, after its losses to poor sites and the edges. "
        "With no noise it persists if that is over 1. Individuals need more, so run compare to see whether they do."
    )
    if out is not None:
        with locked(Path(out)):
            Ledger(Path(out), "prediction").write_text(GROWTH, table.to_csv(index=False, lineterminator="\n"))
        console.print(f"In {out}: {GROWTH}")


def _print_point(study: Study, method: str, may_refuse: bool) -> None:
    console.print(f"\n{method}", style="bold")
    try:
        found = predict(predictable(study.world), method)
    except ValueError as error:
        if may_refuse:
            raise
        console.print(f"  {error}.")
        return
    attractor = found.attractor if found.attractor.size <= 16 else [found.attractor.min(), found.attractor.max()]
    joined = (", " if found.attractor.size <= 16 else " to ").join(number(x, 5) for x in attractor)
    console.print(
        f"  mean {number(found.mean, 5)}, variance {number(found.variance)}\n  attractor: {found.regime}, at {joined}"
    )
    if (correlations := found.correlogram[:5][np.isfinite(found.correlogram[:5])].round(9) + 0.0).size:
        console.print(f"  correlation between patches 1, 2, … apart: {', '.join(number(x, 2) for x in correlations)}")
    if found.spectrum:
        powers = ", ".join(
            f"{number(power, 3)} at {f:g}" for f, power in zip(*(part[::32] for part in found.spectrum), strict=True)
        )
        console.print(f"  spectrum, as power at cycles a generation: {powers}")


def _print_range(study: Study, table: pd.DataFrame) -> None:
    swept, made = [name for name, values in study.axes.items() if len(values) > 1], table[table["regime"] != "none"]
    print_table(
        ["method", *swept, "mean", "variance", "regime", "spatial corr."],
        (
            [
                row["method"] + "*" * bool(row["caution"]),
                *(f"{row[name]:g}" for name in swept),
                number(row["mean"], 5),
                number(row["variance"]),
                row["regime"],
                number(row["spatial_correlation"], 2),
            ]
            for _, row in made[:ROWS_SHOWN].iterrows()
        ),
    )
    if len(made) > ROWS_SHOWN:
        console.print(f"These are the first {ROWS_SHOWN} of {len(made):,} rows.")
    if made["caution"].any():
        console.print(f"* The method is known to be poor here; {TABLE} says why.")
    if len(made) < len(table):
        console.print(f"linear-noise needs a stable steady state, which {len(table) - len(made):,} of the points lack.")
    if len(list(selections(study, horizontal_axis(study)))) > COLUMNS_A_PAGE:
        console.print(f"The figure has the first {COLUMNS_A_PAGE} columns only; {TABLE} has every point.")
