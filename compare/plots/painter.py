"""Giving a result folder its figures, with as little waiting as may be."""

import importlib
from pathlib import Path

import xarray as xr

from compare.findings.theory import theory_errors
from compare.machine.errands import Errand
from compare.results import Results, load
from compare.storage.folder import study_ledger
from compare.storage.names import THEORY


class Painter:
    """Draws the `standard_figures` of the results in `source`, which need not be there until `begin` is called.

    With several `processes` the drawing is an `Errand`, whose copy imports Matplotlib while the models run.
    So make the painter before any thread starts, and close it afterwards.
    """

    def __init__(self, source: Path, formats: list[str], theory: bool, processes: int = 1) -> None:
        self._source = source
        self._formats = formats
        self._theory = theory
        self._processes = processes
        self._errand = Errand(self._draw)
        if formats and processes > 1:
            self._errand.hand_over(prepare=_import_libraries)

    def begin(self) -> None:
        """Say that the results are stored."""
        self._errand.begin()

    def save(self, results: Results, folder: Path) -> list[Path]:
        """Write the figures in `folder`, and with `theory` the table of its errors too. Returns their paths."""
        if not self._formats and not self._theory:
            return []
        ledger = study_ledger(folder)
        tables = []
        if self._theory:
            ledger.write_text(THEORY, theory_errors(results).to_csv(index=False, lineterminator="\n"))
            tables.append(THEORY)
        figures = self._errand.result() if self._formats else {}
        for name, contents in figures.items():
            with ledger.writing(name) as draft:
                draft.write_bytes(contents)
        return [folder / name for name in [*figures, *tables]]

    def close(self) -> None:
        """Stop any drawing that is under way."""
        self._errand.close()

    def _draw(self) -> dict[str, bytes]:
        # Matplotlib is slow to import, and a sweep in Python seldom needs it.
        from compare.plots.rendering import render_all
        from compare.plots.saving import standard_figures

        with load(self._source) as results:
            return render_all(standard_figures(results, self._theory), self._formats, self._processes)


def _import_libraries() -> None:
    importlib.import_module("compare.plots.saving")
    xr.DataArray([0]).astype(float)  # at its first use, xarray imports Dask if that is installed
