"""ibmcml plot."""

from pathlib import Path

from compare import load
from compare.plots.saving import read_formats, save_standard_figures
from ibmcml.commands.tables import print_theory
from ibmcml.commands.terminal import console, narrating


@narrating()
def plot_command(folder: Path, *, out: Path | None, format: list[str] | None, theory: bool) -> None:
    kinds, results = read_formats(format or "png"), load(folder)
    out = out or (folder.parent if folder.is_file() else folder)
    out.mkdir(parents=True, exist_ok=True)
    for path in save_standard_figures(results, out, kinds, theory):
        console.print(path)
    if theory:
        print_theory(results)
