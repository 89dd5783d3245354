"""Results as tables on the terminal."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from compare import Results
from compare.findings.ladder import costliest_assumption, explain, has_ladder
from compare.findings.theory import theory_errors
from compare.findings.verdicts import verdicts
from compare.plots.labels import shared_title
from ibmcml.commands.terminal import console


def print_results(results: Results, *, theory: bool = False) -> None:
    if results.species:
        console.print(f"\n{shared_title(results)}")
    for name, own in results.each_species().items():
        if results.study.world.quantity == "front":
            print_speeds(own)
        elif results.study.point_count == 1:
            print_comparison(own)
        else:
            print_sweep(own, name)
    if theory:
        print_theory(results)


def print_comparison(results: Results) -> None:
    study, rows = results.study, list(results.summary.itertuples())
    console.print(f"\n{shared_title(results) or 'Default parameters'}; the last {study.keep:,} generations")
    print_table(
        ["model", "mean", "variance", "amplitude", "regime", "spatial corr."],
        (
            [
                r.model,
                number(r.mean, 5),
                number(r.variance),
                number(r.amplitude),
                r.regime,
                number(r.spatial_correlation, 2),
            ]
            for r in rows
        ),
    )
    if others := [row for row in rows if row.model != study.reference]:
        print_table(
            [f"minus {study.reference}", "mean", "variance", "Wasserstein", "floor"],
            (
                [
                    r.model,
                    with_interval(r.mean_diff, r.mean_diff_high),
                    with_interval(r.variance_diff, r.variance_diff_high),
                    number(r.wasserstein, 3),
                    number(r.wasserstein_floor, 2),
                ]
                for r in others
            ),
        )
        console.print(
            "± is a 95% interval. Wasserstein is the distance between whole distributions of density, and the floor "
            "is what chance alone would give it."
        )
    if has_ladder(results):
        _print_ladder(results)
    console.print()
    if results.study.world.series:
        shares = (f"{r.model} {r.persistence:.0%} ({r.persistence_low:.0%} to {r.persistence_high:.0%})" for r in rows)
        console.print(f"Persistence, with its 95% interval: {', '.join(shares)}.")
    for row in rows:
        if row.extinct:
            console.print(
                f"{row.model} went extinct in {row.extinct} of {row.replicates} runs, "
                f"on average at generation {row.extinction_generation:,.0f}."
            )
    for sentence in verdicts(results).values():
        console.print(sentence)


def _print_ladder(results: Results) -> None:
    rows = [
        [
            f"{step.assumption} ({step.model})",
            with_interval(step.mean_step, step.mean_step_high),
            with_interval(step.variance_step, step.variance_step_high),
            number(step.wasserstein_step, 3),
        ]
        for step in explain(results).itertuples()
    ]
    print_table(["cost of each assumption", "mean", "variance", "Wasserstein"], rows)
    costliest = costliest_assumption(results, "cml")["assumption"]
    console.print(
        f"Each row is a change from the row above. Of the three that cml makes, the costliest is: {costliest}."
    )


def print_sweep(results: Results, species: str) -> None:
    study, rows = results.study, []
    died, of = (f"lost {species}", f" of {species}") if species else ("went extinct", "")
    for model in results.models:
        own = results.summary[results.summary["model"] == model]
        errors = [own[name].abs().mean() for name in ("mean_diff", "variance_diff", "wasserstein")]
        extinct = int(own["extinct"].sum())
        if model != study.reference:
            rows.append([model, *(number(error, 3) for error in errors)])
        if extinct:
            console.print(f"{model} {died} in {extinct:,} of its runs; summary.csv has the generations.")
    if rows:
        console.print(f"\nAverage distance{of} from {study.reference} over {len(own):,} point{'s' * (len(own) > 1)}")
        print_table(["model", "mean", "variance", "Wasserstein"], rows)
        if study.replicates == 1:
            console.print("With one replicate there is no interval; add --replicates 4.")


def print_speeds(results: Results) -> None:
    study, summary = results.study, results.summary
    swept, count = [name for name, values in study.axes.items() if len(values) > 1], len(results.models)
    console.print(f"\n{shared_title(results)}; sites a generation, over the last {study.keep:,} generations")
    points = [summary[first : first + count] for first in range(0, len(summary), count)]
    print_table(
        [*swept, "formula", *results.models],
        (
            [
                *(f"{point[name].iloc[0]:g}" for name in swept),
                number(point["theory"].iloc[0]),
                *(
                    with_interval(r.speed, r.speed_high).removeprefix("+") + "*" * (r.extinct > 0)
                    for r in point.itertuples()
                ),
            ]
            for point in points
        ),
    )
    console.print("± is a 95% interval. The formula gives the speed of a population with no noise.")
    console.print("A speed with no ± was the same in every run, or comes from one run.")
    if summary["theory"].isna().any():
        console.print("It holds only if a lone parent has more than one young, and no crowd does better per head.")
    if summary["extinct"].any():
        console.print(
            "* The front died out, or stayed under the threshold, in some runs or all. Speeds are of the rest; "
            "summary.csv has the counts."
        )


def print_theory(results: Results) -> None:
    errors, reference = theory_errors(results), results.study.reference
    made = errors[errors["regime"] != "none"]
    if results.study.point_count == 1:
        print_table(
            ["theory", "mean", "variance", "regime", "corr.", "Δ mean", "Δ variance"],
            (
                [
                    r.method,
                    number(r.mean, 5),
                    number(r.variance),
                    r.regime,
                    number(r.spatial_correlation, 2),
                    f"{r.mean_diff:+.3g}",
                    f"{r.variance_diff:+.3g}",
                ]
                for r in made.itertuples()
            ),
        )
        console.print(f"Δ is the prediction minus {reference}, and corr. is the spatial correlation.")
        for caution in filter(None, made["caution"]):
            console.print(f"Note that {caution}.")
    else:
        console.print(f"\nAverage error of the theory against {reference}, over the points where each method applies")
        print_table(
            ["theory", "points", "known to be poor", "mean", "variance"],
            (
                [
                    str(method),
                    f"{len(own):,}",
                    f"{own['caution'].astype(bool).sum():,}",
                    *(number(own[name].abs().mean(), 3) for name in ("mean_diff", "variance_diff")),
                ]
                for method, own in made.groupby("method")
            ),
        )
    if len(made) < len(errors):
        console.print("linear-noise does not apply where the mean field has no stable steady state.")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="right" if place else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console.print()
    console.print(table, soft_wrap=False)


def number(value: float, digits: int = 4) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}g}"


def with_interval(estimate: float, high: float) -> str:
    """Such as +0.0162 ± 0.0008, to two digits of the interval."""
    reach = high - estimate
    if not reach > 1e-9:
        return "-" if math.isnan(estimate) else f"{estimate:+.3g}"
    decimals = max(0, 1 - math.floor(math.log10(reach)))
    return f"{estimate:+.{decimals}f} ± {reach:.{decimals}f}"
