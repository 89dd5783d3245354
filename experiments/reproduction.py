"""Running recipes: compute, store, draw, check, report."""

import io
import tomllib
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

import pandas as pd
import tomli_w
import xarray as xr

from compare.plots.saving import FORMATS, save_figure
from compare.seeds import given_or_drawn
from compare.storage.atomic import replacing, write_text
from compare.storage.folder import discard_results, locked
from experiments.bench import Bench
from experiments.papers import RECIPES, chosen_recipes
from experiments.recipe import Recipe
from experiments.report import QUICK_LABEL, Outcome, report_html

SETTINGS, REPORT, CLAIMS = "reproduction.toml", "report.html", "claims.csv"
REPORT_WIDTH = 1300  # pixels


def reproduce(
    names: str | Iterable[str],
    *,
    out: str | PathLike[str],
    quick: bool = False,
    seed: int | None = None,
    workers: int | None = None,
    overwrite: bool = False,
    formats: Iterable[str] = ("png",),
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Write the named figures, their data and report.html into `out`, and return the claims as a table.

    A name is a figure, a paper or "all". With no seed, one is drawn, or taken from `out`.
    """
    recipes, folder, outcomes = chosen_recipes([names] if isinstance(names, str) else names), Path(out), []
    with locked(folder):
        bench = Bench(folder, _settle_seed(folder, quick, seed, overwrite), quick, workers)
        for done, recipe in enumerate(recipes):
            if progress:
                progress(done, len(recipes))
            outcomes.append(_follow(recipe, bench, formats))
        rows = [{"figure": each.recipe.name, **claim._asdict()} for each in outcomes for claim in each.claims]
        claims = pd.DataFrame(rows).assign(quick=quick, seed=bench.seed)
        write_text(folder / CLAIMS, claims.to_csv(index=False, lineterminator="\n"))
        write_text(folder / REPORT, report_html(outcomes, seed=bench.seed, quick=quick))
    return claims


def _follow(recipe: Recipe, bench: Bench, formats: Iterable[str]) -> Outcome:
    data = recipe.compute(bench)
    if isinstance(data, xr.Dataset):
        path = bench.folder / f"{recipe.name}.nc"
        with replacing(path) as draft:
            draft.write_bytes(data.assign_attrs(seed=bench.seed, quick=int(bench.quick)).to_netcdf(engine="h5netcdf"))
        data = xr.load_dataset(path, engine="h5netcdf", lock=False)  # never a stale handle; see compare.load
    figure = recipe.draw(data)
    if bench.quick:
        figure.text(0.005, 0.005, QUICK_LABEL, color="#B00020", fontsize=8)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=min(120, REPORT_WIDTH / figure.get_figwidth()))
    for kind in formats:
        save_figure(figure, bench.folder / f"{recipe.name}.{kind}")
    return Outcome(recipe, recipe.check(data), picture.getvalue())


def _is_output(path: Path) -> bool:
    """A user's fig5.tex may lie beside our fig5.pdf, and is not ours to discard."""
    return path.name in (REPORT, CLAIMS) or (path.stem in RECIPES and path.suffix[1:] in ("", "nc", *FORMATS))


def _settle_seed(folder: Path, quick: bool, seed: int | None, overwrite: bool) -> int:
    """Record the seed and the size, so that one folder never mixes two reproductions."""
    record, obstacle = folder / SETTINGS, None
    seed = None if seed is None else given_or_drawn(seed)  # checked before anything is discarded
    ours = [path for path in folder.iterdir() if _is_output(path)]
    if overwrite:
        for path in ours:
            discard_results(path) if path.is_dir() else path.unlink()
    elif record.exists():
        earlier = tomllib.loads(record.read_text(encoding="utf-8"))
        seed = earlier.get("seed") if seed is None else seed
        if earlier != {"seed": seed, "quick": quick}:
            obstacle = f"a {'quick' if earlier.get('quick') else 'full'} reproduction with seed {earlier.get('seed')}"
    elif ours:
        obstacle = f"{ours[0].name}, from something else"
    if obstacle:
        raise ValueError(f"{folder} holds {obstacle}; choose another folder, or replace it with --overwrite")
    seed = given_or_drawn(seed)
    write_text(record, tomli_w.dumps({"seed": seed, "quick": quick}))
    return seed
