"""ibmcml run."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compare import simulate
from compare.reading.requests import Flags, read_request
from compare.reading.text import expand_home
from compare.simulation import by_series
from compare.statistics.regimes import regime, regime_name
from compare.storage.atomic import make_writable_folder, write_text
from compare.studies.introduction import introduce
from ibm.sampling.streams import given_or_drawn
from ibmcml.commands.studies import one_point
from ibmcml.commands.terminal import console, narrating


@narrating()
def run_command(model: str, study_file: Path | None, flags: Flags, out: Path | None) -> None:
    if study_file is None and model.lower().endswith(".toml"):
        request = read_request(expand_home(model), flags, models="ibm")
    else:
        request = read_request(study_file, {**flags, "models": model})
    study, seed = one_point(request, "run"), given_or_drawn(request.seed)
    if len(study.models) > 1:
        raise ValueError(f"run takes one model, but {model} names several; write: ibmcml run {study.models[0]} ...")
    if request.out is not None and out is None:
        console.print(
            "The study file's out is a folder for compare and sweep; to keep this series, add --out FILE.csv."
        )
    if out is not None:
        _check_writable(out)
        if study.seed is None:  # a drawn seed cannot repeat the file, so there is no need to run to find out
            _check_nothing_lost(out, None, request.overwrite)
    introduce(study)
    console.print(f"{study.models[0]}, {study.generations:,} generations; seed {seed}.")
    description = study.describe(next(study.points()))
    # In a thread, so that Ctrl-C is heard even while one generation of a huge world is running.
    running = ThreadPoolExecutor(1).submit(
        simulate,
        study.models[0],
        description,
        generations=study.generations,
        seed=seed,
        **study.options(study.models[0]),
    )
    run = running.result()
    names, extinctions = description.series or ("",), run.extinction if description.series else {"": run.extinction}
    for name, kept in zip(names, by_series(run.density[-study.keep :]), strict=True):
        console.print(
            f"Last {study.keep:,} generations{name and f' of {name}'}: mean {kept.mean():.5g}, "
            f"variance {kept.var():.4g}, {regime_name(regime(kept))}."
        )
        if extinctions[name] is not None:
            console.print(f"{name or 'The population'} went extinct at generation {extinctions[name]:,}.")
    if out is not None:
        rows = (f"{t},{','.join(map(repr, x))}\n" for t, x in enumerate(by_series(run.density).T.tolist()))
        text = f"generation,{','.join(description.series) or 'density'}\n" + "".join(rows)
        _check_nothing_lost(out, text, request.overwrite)
        write_text(out, text)
        console.print(f"Wrote {out}")


def _check_writable(path: Path) -> None:
    make_writable_folder(path.parent)
    if path.exists() and not path.is_file():
        raise ValueError(f"cannot write the file {path}; give --out the name of an ordinary file")


def _check_nothing_lost(path: Path, text: str | None, overwrite: bool) -> None:
    if path.exists() and not overwrite and (text is None or path.read_bytes() != text.encode()):
        raise ValueError(f"{path} already holds something else; choose another --out, or add --overwrite")
