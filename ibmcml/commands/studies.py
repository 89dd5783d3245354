"""ibmcml compare and ibmcml sweep."""

from pathlib import Path

import typer

from compare import load
from compare.statistics.ladder import LADDER
from compare.storage.folder import RESULTS, SUMMARY, claim_folder
from compare.study import Study
from compare.sweeps import complete, usable_threads
from ibmcml.commands.figures import read_formats, save_standard_figures
from ibmcml.commands.requests import (
    Options,
    default_folder,
    report_moved_n,
    requested_study,
    require_one_point,
)
from ibmcml.commands.tables import print_comparison, print_sweep
from ibmcml.commands.terminal import announce_compiling, console, progress_bar, status


def compare_command(given: Options) -> None:
    if given["explain"]:
        given["models"] = ",".join([*LADDER, given["models"] or "refined"])
    study = requested_study(given, replicates=8)
    require_one_point(study, "compare")
    _carry_out(study, given, given["out"] or default_folder("compare", study))


def sweep_command(given: Options) -> None:
    study = requested_study(given)
    _carry_out(study, given, given["out"] or default_folder("sweep", study))


def _carry_out(study: Study, given: Options, path: Path) -> None:
    """Compute, store, draw."""
    formats = read_formats(given["formats"])
    workers = usable_threads(study, given["workers"])
    announce_compiling()
    with claim_folder(path, study, overwrite=given["overwrite"]) as folder:
        report_moved_n(study)
        seed = folder.study.seed
        stored = f", {folder.finished:,} already stored" if folder.finished else ""
        console.print(f"{study.run_count:,} runs of {study.generations:,} generations{stored}; seed {seed}.")
        if "mesa" in study.models:
            console.print("The Mesa model is for reading: it is thousands of times slower than ibm.")
        try:
            with progress_bar() as progress:
                failures = complete(folder, workers=workers, executor=None, progress=progress)
        except KeyboardInterrupt:
            status.print(
                f"\nFinished runs are kept in {path}. Run the same command again to carry on.", end=""
            )
            raise
        results = load(path)
        figures = save_standard_figures(results, path, formats)
    console.print(f"In {path}: {', '.join([*(figure.name for figure in figures), SUMMARY, RESULTS])}")
    (print_comparison if study.point_count == 1 else print_sweep)(results)
    if failures:
        status.print(f"Error: {failures}")
        raise typer.Exit(1)
