"""ibmcml reproduce."""

from pathlib import Path

from compare.machine.limits import thread_count
from experiments import reproduce
from experiments.folder import REPORT
from experiments.papers import PAPERS, chosen_recipes
from experiments.recipe import OURS, SOURCES, VERDICTS
from ibmcml.commands.terminal import console, narrating, progress_bar


def reproduce_command(
    names: list[str] | None,
    *,
    quick: bool,
    seed: int | None,
    workers: int | None,
    out: Path | None,
    overwrite: bool,
    format: list[str] | None,
) -> None:
    if not names:
        _list_figures()
        return
    recipes, workers = chosen_recipes(names), thread_count(workers)
    label = ["reproduce", *names[:3], *["quick"] * quick, *([] if seed is None else [f"seed{seed}"])]
    out = out or Path("results", "-".join(label))
    with narrating(every_step=False), progress_bar("Figures") as progress:
        claims = reproduce(
            names,
            out=out,
            quick=quick,
            seed=seed,
            workers=workers,
            overwrite=overwrite,
            formats=format or "png",
            progress=progress,
        )
    for source, heading in SOURCES.items():
        own = claims[claims["source"] == source]
        if len(own):
            console.print(heading, style="bold")
            for claim in own.itertuples():
                console.print(f"{claim.verdict:<11} {claim.figure:<20} {claim.statement.partition(' [')[0]}")
            tally = ", ".join(f"{verdict}: {(own['verdict'] == verdict).sum()}" for verdict in VERDICTS)
            console.print(f"{heading}, {len(own)} in all. {tally.capitalize()}.\n")
    console.print(f"Figures: {len(recipes)}; seed {claims['seed'][0]}.")
    if quick:
        console.print("This was a quick run at reduced sizes, so its verdicts may be wrong.")
    console.print(f"Report: {out / REPORT}")


def _list_figures() -> None:
    for paper in PAPERS:
        console.print(f"{paper.name} ({paper.citation.lower()})" if paper.source == OURS else paper.name, style="bold")
        for recipe in paper.recipes:
            console.print(f"  {recipe.name:<21} {recipe.title}")
    console.print("\nName any figures or papers, or all: ibmcml reproduce fig5 aparicio")
