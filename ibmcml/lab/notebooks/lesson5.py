import marimo

app = marimo.App(width="medium", app_title="Judging an approximation")

with app.setup:
    import marimo as mo

    from compare import explain, sweep, verdicts
    from compare.plots import plot_explanation
    from ibm import World
    from ibmcml.lab import exercise, navigation, picture

    MODELS = "ibm,patch,cml-conservative,cml,cml-deterministic,mean-field,refined"


@app.cell
def _():
    navigation("lesson5")
    return


@app.cell
def _():
    mo.md(r"""
    # Judging an approximation

    **Two runs of one model differ too. When is a difference real, and which assumption caused it?**

    Generations are correlated, so each run gives one number. With $R$ replicates of each model, the difference is

    $$\bar m_{\text{model}} - \bar m_{\text{IBM}} \;\pm\;
    t \sqrt{\left(\hat\sigma^2_{\text{model}} + \hat\sigma^2_{\text{IBM}}\right) / R}.$$

    The Wasserstein distance compares whole distributions. Its *noise floor* is the IBM's distance from itself.
    The refined lattice keeps whole individuals and the true spread of a jump.
    """)
    return


@app.cell
def _():
    s = mo.ui.slider(2, 6, value=2, label="range s", show_value=True, debounce=True)
    b = mo.ui.slider(4, 20, value=10, label="offspring b", show_value=True, debounce=True)
    replicates = mo.ui.slider(1, 8, value=4, label="replicates R", show_value=True, debounce=True)
    mo.hstack([s, b, replicates], justify="start", gap=2)
    return b, replicates, s


@app.cell
def _(b, replicates, s):
    _world = World(n=36, s=s.value, b=b.value)  # small, so that the answer comes at once
    results = sweep(_world, models=MODELS, generations=400, replicates=replicates.value, seed=1, fit_n=True)
    summary, steps = results.summary.set_index("model"), explain(results)
    return results, steps, summary


@app.cell
def _(results, steps, summary):
    _floor = summary["wasserstein_floor"].map("{:.3f}".format).replace("nan", "unknown with one run")["ibm"]
    _sentences = verdicts(results)
    mo.vstack(
        [
            picture(plot_explanation(results), "the cost of each assumption"),
            mo.md(
                f"Distance from the IBM: cml **{summary['wasserstein']['cml']:.3f}**, refined "
                f"**{summary['wasserstein']['refined']:.3f}**; noise floor **{_floor}**. The costliest "
                f"assumption is **{steps['assumption'][steps['wasserstein_step'].idxmax()]}**."
                f"\n\n{_sentences['cml']}\n\n{_sentences['refined']}"
            ),
        ]
    )
    return


@app.cell
def _():
    exercise(
        'Find a setting where the verdict on "refined" is that chance could explain it. Is the lattice exact there?',
        "No. The verdict says only that these replicates cannot tell the two apart. The interval narrows as "
        r"$1/\sqrt{R}$, so enough replicates expose any approximation. Ask instead whether the whole interval is "
        "small enough for your purpose.",
    )
    return


if __name__ == "__main__":
    app.run()
