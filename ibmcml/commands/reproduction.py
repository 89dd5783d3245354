"""ibmcml reproduce."""

from pathlib import Path

from compare.limits import thread_count
from experiments import reproduce
from experiments.folder import REPORT
from experiments.papers import PAPERS, chosen_recipes
from experiments.recipe import SOURCES, VERDICTS
from ibmcml.commands.figures import read_formats
from ibmcml.commands.requests import Options
from ibmcml.commands.terminal import announce_compiling, console, progress_bar


def reproduce_command(given: Options) -> None:
    names, quick, seed = given["names"], given["quick"], given["seed"]
    if not names:
        _list_figures()
        return
    recipes, formats = chosen_recipes(names), read_formats(given["format"] or "png")
    label = ["reproduce", *names[:3], *["quick"] * quick, *([] if seed is None else [f"seed{seed}"])]
    out = given["out"] or Path("results", "-".join(label))
    options = {"quick": quick, "seed": seed, "workers": thread_count(given["workers"]), "overwrite": given["overwrite"]}
    announce_compiling()
    with progress_bar("Figures") as progress:
        claims = reproduce(names, out=out, formats=formats, progress=progress, **options)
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
        console.print(paper.name, style="bold")
        for recipe in paper.recipes:
            console.print(f"  {recipe.name:<21} {recipe.title}")
    console.print("\nName any figures or papers, or all: ibmcml reproduce fig5 aparicio")
