"""The commands and their help. Each imports its work only when run, to keep --help quick."""

from pathlib import Path
from typing import Annotated

import typer

from ibmcml import __version__
from ibmcml import options as o
from ibmcml.endings import plain_endings

MODEL_NAMES = """\b
Models:
  ibm, mesa
  refined, patch, cml, cml-conservative, cml-deterministic
  normal, mean-field, local-correlation
Companion models, which take --set:
  two-state, two-state-map, aparicio, aparicio-deterministic
  kessler-shnerb, master-equation, hassell-lattice, logistic-pair, henon"""

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _examples(*commands: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  ibmcml {command}" for command in commands)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ibmcml {__version__}")
        raise typer.Exit


@app.callback(epilog=f"{MODEL_NAMES}\n\nStart with: ibmcml compare")
def ibmcml(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Individual-based models and their coupled map lattice approximations, side by side."""


@app.command(
    epilog=_examples(
        "compare",
        "compare --s 3 --b 20 --explain",
        "compare --observed mine.csv --column density",
        "compare --rule pairs --kernel bell --format pdf",
    )
)
def compare(
    n: o.N = None,
    s: o.S = None,
    b: o.B = None,
    rule: o.Rule = None,
    offspring: o.Offspring = None,
    kernel: o.Kernel = None,
    start_density: o.StartDensity = None,
    models: o.Models = None,
    assignments: o.Set = None,
    patch: o.Patch = None,
    generations: o.Generations = None,
    keep: o.Keep = None,
    replicates: o.Replicates = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.OutFolder = None,
    overwrite: o.Overwrite = False,
    format: o.Format = None,
    observed: o.Observed = None,
    column: o.Column = None,
    time: o.Time = None,
    run: o.Run = None,
    sheet: o.Sheet = None,
    row_per_run: o.RowPerRun = False,
    sum_rows: o.SumRows = False,
    counts: o.Counts = False,
    decimal: o.Decimal = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show what each assumption costs.")] = False,
) -> None:
    """Compare models at one parameter point: a table and figures."""
    given = dict(locals())
    from ibmcml.commands.studies import compare_command

    compare_command(given)


@app.command(epilog=_examples("run ibm --b 12 --seed 1 --out series.csv", "run hassell-lattice --set beta=3 --set L=7"))
def run(
    model: Annotated[str, typer.Argument(help="A model; ibmcml --help lists them.", metavar="MODEL")],
    n: o.N = None,
    s: o.S = None,
    b: o.B = None,
    rule: o.Rule = None,
    offspring: o.Offspring = None,
    kernel: o.Kernel = None,
    start_density: o.StartDensity = None,
    assignments: o.Set = None,
    patch: o.Patch = None,
    generations: o.Generations = None,
    keep: o.Keep = None,
    seed: o.Seed = None,
    out: Annotated[Path | None, o.path_option("Write generation,density here.", "FILE.csv")] = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Run one model once."""
    given = dict(locals())
    from ibmcml.commands.series import run_command

    run_command(given)


@app.command(
    epilog=_examples(
        "sweep --b 1:20 --s 2,3,4,5,10 --models ibm,cml --out results/fig5",
        "sweep --s 1:20 --b 10",
        "sweep --models kessler-shnerb,master-equation --set nu=0.1:0.6:0.02 --set L=500",
        "sweep study.toml --scheduler tcp://127.0.0.1:8786",
    )
)
def sweep(
    study_file: Annotated[
        Path | None, o.path_argument("Options as a TOML file; those given here win.", "[STUDY.toml]")
    ] = None,
    n: o.N = None,
    s: o.S = None,
    b: o.B = None,
    rule: o.Rule = None,
    offspring: o.Offspring = None,
    kernel: o.Kernel = None,
    start_density: o.StartDensity = None,
    models: o.Models = None,
    assignments: o.Set = None,
    patch: o.Patch = None,
    generations: o.Generations = None,
    keep: o.Keep = None,
    replicates: o.Replicates = None,
    seed: o.Seed = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    out: o.OutFolder = None,
    overwrite: o.Overwrite = False,
    format: o.Format = None,
) -> None:
    """Run a grid of values and draw matched bifurcation plots.

    A swept value is a list, 2,3,5, or a range with both ends included, 1:20 or 7:9:0.1. Run the same
    command again to carry on after an interruption, or with more values to add them.
    """
    given = dict(locals())
    from ibmcml.commands.studies import sweep_command

    sweep_command(given)


@app.command(epilog=_examples("plot results/fig5 --format pdf,svg"))
def plot(
    folder: Annotated[Path, o.path_argument("A folder written by compare or sweep.", "DIR")],
    out: Annotated[Path | None, o.path_option("Folder for the figures (DIR).", "FOLDER")] = None,
    format: o.Format = None,
) -> None:
    """Draw the figures again from stored results."""
    from ibmcml.commands.figures import plot_command

    plot_command(folder, out, format or "png")


@app.command(epilog=_examples("reproduce", "reproduce fig5 aparicio", "reproduce all --quick"))
def reproduce(
    names: Annotated[list[str] | None, typer.Argument(help="Figures, papers, or all.", metavar="[NAME...]")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="A reduced run, labelled as such.")] = False,
    seed: o.Seed = None,
    workers: o.Workers = None,
    out: o.OutFolder = None,
    overwrite: o.Overwrite = False,
    format: o.Format = None,
) -> None:
    """Regenerate published figures and check their claims. With no name, list them."""
    given = dict(locals())
    from ibmcml.commands.reproduction import reproduce_command

    reproduce_command(given)


@app.command(epilog=_examples("survivorship --example --exclude 1979", "survivorship birds.csv --number ringed"))
def survivorship(
    file: Annotated[Path | None, o.path_argument("A table of year, number, survivors.", "FILE")] = None,
    example: Annotated[bool, typer.Option("--example", help="Use the Acorn Woodpecker data.")] = False,
    number: o.NumberColumn = None,
    survivors: o.SurvivorsColumn = None,
    group: o.GroupColumn = None,
    time: o.Time = None,
    sheet: o.Sheet = None,
    exclude: Annotated[str | None, typer.Option(help="Years to leave out, with commas.", metavar="YEARS")] = None,
    level: Annotated[float, typer.Option(help="Significance level.", metavar="P")] = 0.05,
    decimal: o.Decimal = None,
) -> None:
    """Test whether yearly survival varies more than by chance."""
    given = dict(locals())
    from ibmcml.commands.survival import survivorship_command

    survivorship_command(given)


@app.command(epilog=_examples("lab", "lab --copy my-lessons", "lab my-lessons"))
def lab(
    folder: Annotated[Path | None, o.path_argument("Your edited copies to serve.", "[FOLDER]")] = None,
    copy: Annotated[Path | None, o.path_option("Copy the notebooks here to edit.", "FOLDER")] = None,
    host: Annotated[str, typer.Option(help="Address to listen on.", metavar="ADDRESS")] = "127.0.0.1",
    port: Annotated[int | None, typer.Option(help="Port (2718, or any that is free).", metavar="NUMBER")] = None,
    browser: Annotated[bool, typer.Option(help="Open the lab in a browser.")] = True,
) -> None:
    """Open the classroom lab: a live view and lessons."""
    from ibmcml.commands.lab import lab_command

    lab_command(folder, copy, host, port, browser)


def main() -> None:
    with plain_endings():
        app()
