import marimo

app = marimo.App(width="medium", app_title="Judging an approximation")

with app.setup:
    import marimo as mo

    from ibmcml import World, costliest_assumption, sweep, verdicts
    from ibmcml.lab import answer_fields, exercises, heading, outcome, picture, prediction, wait_for
    from ibmcml.plots import plot_explanation, plot_intervals

    MODELS = "ibm,patch,cml-conservative,cml,cml-deterministic,mean-field,refined"


@app.cell
def _():
    heading("judging")
    return


@app.cell
def _():
    mo.md(r"""
    **Two runs of one model differ too. When is a difference real, and which assumption caused it?**

    Generations are correlated, so each run gives one number, such as its mean density $m$. With $R$ runs, or
    *replicates*, of each model, the 95% interval for the difference is

    $$\bar m_{\text{model}} - \bar m_{\text{IBM}} \;\pm\;
    t \sqrt{\left(\hat\sigma^2_{\text{model}} + \hat\sigma^2_{\text{IBM}}\right) / R}.$$

    Here $\bar m$ and $\hat\sigma^2$ are the average and variance of $m$ over the replicates, and $t$ comes from
    Student's distribution. The *Wasserstein distance* is how far, on average, one model's densities must be moved to
    match the other's. Its *noise floor* is the distance that chance alone gives. To test the distance, we deal the runs
    out afresh to the two models and see how often they end up as far apart. That needs at least four runs of each, and
    often more.

    A *p-value* is the chance of so large a difference if the models were the same, and we call a difference real if
    $p$ is under 0.05. We judge the published lattice (cml) and the refined one, which keeps whole individuals and the
    true spread of a jump.
    """)
    return


@app.cell
def _():
    guess = prediction("judging")
    guess
    return (guess,)


@app.cell
def _(guess):
    wait_for(guess)
    s = mo.ui.slider(2, 6, value=3, label="range s", show_value=True, debounce=True)
    b = mo.ui.slider(4, 20, value=6, label="offspring b", show_value=True, debounce=True)
    replicates = mo.ui.slider(1, 8, value=6, label="replicates R", show_value=True, debounce=True)
    mo.hstack([s, b, replicates], justify="start", gap=2, wrap=True)
    return b, replicates, s


@app.cell
def _(b, replicates, s):
    _world = World(n=36, s=s.value, b=b.value)  # small, so that the answer comes at once
    results = sweep(_world, models=MODELS, generations=400, replicates=replicates.value, seed=1, fit_n=True)
    summary, costliest = results.summary.set_index("model"), costliest_assumption(results, model="cml")
    return costliest, results, summary


@app.cell
def _(results, summary):
    _floor = "unknown with one run"
    if summary["replicates"]["ibm"] > 1:
        _cml = summary.loc["cml"]
        _floor = f"{_cml.wasserstein_floor:.3f} ({_cml.wasserstein_floor_low:.3f} to {_cml.wasserstein_floor_high:.3f})"
    _sentences = verdicts(results)
    mo.vstack(
        [
            picture(plot_intervals(results, ["cml", "refined"]), "differences with their intervals and noise floor"),
            mo.md(
                f"The distance from the IBM is **{summary['wasserstein']['cml']:.3f}** for cml and "
                f"**{summary['wasserstein']['refined']:.3f}** for refined. The noise floor is **{_floor}**. "
                "The verdicts below make several tests at once, so an interval that only just misses zero may "
                "still be put down to chance."
                f"\n\n{_sentences['cml']}\n\n{_sentences['refined']}"
            ),
        ]
    )
    return


@app.cell
def _(costliest, results):
    _figure = plot_explanation(results)
    for _ax, _label in zip(_figure.axes, ("step in mean", "step in variance", "step in distance"), strict=True):
        _ax.set_xlabel(_label)  # short enough for large type
        _ax.locator_params(axis="x", nbins=2)
    mo.vstack(
        [
            mo.md(
                "Each row below adds one assumption to the row above. The published lattice makes those down to the "
                f"row marked cml, and the costliest of these is **{costliest['assumption']}**, a step of "
                f"**{costliest['wasserstein_step']:.3f}** in Wasserstein distance."
            ),
            picture(_figure, "the cost of each assumption"),
        ]
    )
    return


@app.cell
def _(guess):
    outcome("judging", guess)
    return


@app.cell
def _():
    entries = answer_fields("judging")
    return (entries,)


@app.cell
def _(entries):
    exercises("judging", entries)
    return


if __name__ == "__main__":
    app.run()
