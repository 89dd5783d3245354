"""ibmcml compare and ibmcml sweep."""

from contextlib import nullcontext

import typer

from compare import load
from compare.statistics.ladder import LADDER
from compare.storage.folder import ResultFolder, claim_folder
from compare.storage.names import RESULTS, STUDY, SUMMARY
from compare.study import Study, repeated
from compare.sweeps import complete, usable_threads
from ibmcml.commands.cluster import Cluster, dask_cluster
from ibmcml.commands.figures import read_formats, save_standard_figures
from ibmcml.commands.requests import (
    Options,
    chosen_options,
    default_folder,
    report_moved_n,
    requested_study,
    require_one_point,
)
from ibmcml.commands.tables import print_comparison, print_sweep
from ibmcml.commands.terminal import announce_compiling, console, progress_bar, status


def compare_command(given: Options) -> None:
    chosen = chosen_options(given)
    if given["explain"]:
        chosen["models"] = ",".join([*LADDER, chosen.get("models", "refined")])
    study = requested_study(chosen, replicates=8)
    require_one_point(study, "compare")
    _carry_out("compare", study, chosen)


def sweep_command(given: Options) -> None:
    chosen = chosen_options(given)
    _carry_out("sweep", requested_study(chosen), chosen)


def _carry_out(command: str, study: Study, chosen: Options) -> None:
    """Compute, store, draw."""
    path = chosen.get("out") or default_folder(command, study)
    formats = read_formats(chosen.get("format", "png"))
    address, workers = chosen.get("scheduler"), chosen.get("workers")
    if address is None:
        workers = usable_threads(study, workers)
    announce_compiling()
    with (
        nullcontext() if address is None else dask_cluster(address) as cluster,
        claim_folder(path, study, overwrite=chosen.get("overwrite", False)) as folder,
    ):
        _introduce(folder)
        failures = _compute(folder, workers, cluster)
        results = load(path)
        figures = save_standard_figures(results, path, formats)
    console.print(f"In {path}: {', '.join([*(figure.name for figure in figures), SUMMARY, RESULTS, STUDY])}")
    (print_comparison if study.point_count == 1 else print_sweep)(results)
    if failures:
        status.print(f"Error: {failures}")
        raise typer.Exit(1)


def _introduce(folder: ResultFolder) -> None:
    study = folder.study
    report_moved_n(study)
    if study.sizes is not None and repeated(study.sizes).any():
        console.print("Values of n that move to the same size are one world, which is run and listed once.")
    stored = f", {finished:,} already stored" if (finished := folder.finished) else ""
    console.print(f"{study.run_count:,} runs of {study.generations:,} generations{stored}; seed {study.seed}.")
    if "mesa" in study.models:
        console.print("The Mesa model is for reading: it is thousands of times slower than ibm.")


def _compute(folder: ResultFolder, workers: int | None, cluster: Cluster | None) -> str:
    try:
        with progress_bar() as show:

            def progress(done: int, total: int) -> None:
                show(done, total)
                if cluster:
                    cluster.check_alive()

            executor = cluster.executor if cluster else None
            return complete(folder, workers=workers, executor=executor, progress=progress)
    except KeyboardInterrupt:
        status.print(f"\nFinished runs are kept in {folder.path}. Run the same command to carry on.", end="")
        raise
