"""ibmcml plot, and the figures that other commands leave behind."""

from pathlib import Path

from compare import Results, load
from compare.plots.saving import FORMATS, save_figure, standard_figures
from compare.storage.folder import study_ledger
from ibm.checks import one_of
from ibmcml.commands.terminal import console


def plot_command(folder: Path, out: Path | None, formats: str) -> None:
    kinds, results = read_formats(formats), load(folder)
    out = out or (folder.parent if folder.is_file() else folder)
    out.mkdir(parents=True, exist_ok=True)
    for path in save_standard_figures(results, out, kinds):
        console.print(path)


def read_formats(text: str) -> list[str]:
    return list(dict.fromkeys(one_of("format", name, FORMATS) for name in text.split(",")))


def save_standard_figures(results: Results, folder: Path, formats: list[str]) -> list[Path]:
    figures, ledger = standard_figures(results), study_ledger(folder)
    return [save_figure(figure, ledger, stem, kind) for stem, figure in figures for kind in formats]
