import marimo

app = marimo.App(width="medium", app_title="Predicting without simulating")

with app.setup:
    import warnings

    import marimo as mo
    import numpy as np

    from ibmcml import World, predict, simulate
    from ibmcml.lab import exercise, navigation, picture
    from ibmcml.plots import colour, panels

    METHODS = ("mean field", "linear noise", "closure")
    BROODS = (3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 17, 20)


@app.cell
def _():
    navigation("theory")
    return


@app.cell
def _():
    mo.md(r"""
    # Predicting without simulating

    **Can equations with no random numbers predict the individual-based model (IBM)?** Each step keeps more of space.
    """)
    return


@app.cell
def _():
    step = mo.ui.slider(1, 3, value=1, label="step", show_value=True, debounce=True)
    s = mo.ui.slider(steps=[2, 3, 4, 5, 10], value=3, label="range s", show_value=True, debounce=True)
    b = mo.ui.slider(steps=list(BROODS), value=6, label="offspring b", show_value=True, debounce=True)
    mo.hstack([step, s, b], justify="start", gap=1, wrap=True)
    return b, s, step


@app.cell
def _(step):
    _steps = [
        r"""**Step 1, the mean field.** Every site expects the same number $x$ of occupants, so $s$ plays no part.
        A steady state has no variance, and it gives way to a cycle at $b = e^2 \approx 7.4$.

        $$x' = \Phi(x) = b\,x\,e^{-x}$$""",
        r"""**Step 2, linear noise.** Siblings land near each other, so what sites expect varies, with covariance $c$.
        Each generation adds $m_2 - x^2$, where $m_2$ counts pairs of siblings. The slope $\Phi'$ passes on what
        was there, and the jump $K$ smooths it. A hat splits a pattern into waves.

        $$\hat c\,' = |\hat K|^2\,\big(\Phi'(x)^2\,\hat c + m_2 - x^2\big)$$""",
        r"""**Step 3, the closure.** Keep the whole curve $\Phi$, and not only its slope. Give the number $\Lambda$ that
        a site expects a distribution with mean $x$ and covariance $c$, and average over it. The broods then have
        covariance $C$, which the jump $K$ smooths.

        $$x' = \mathrm{E}\,\Phi(\Lambda) \qquad \hat c\,' = |\hat K|^2\,\hat C$$""",
    ]
    mo.md(_steps[step.value - 1].replace("\n        ", "\n"))
    return


@app.cell
def _(s):
    # For each model and b: the mean, the variance, and any remark.
    answers = {_name: {} for _name in ("IBM", *METHODS)}
    for _b in BROODS:
        _world = World(n=120, s=s.value, b=_b)
        for _name, _model in (("IBM", "ibm"), ("mean field", "mean-field")):
            _series = simulate(_model, _world, generations=600, seed=1).density[-400:]
            answers[_name][_b] = (_series.mean(), _series.var(), "")
        for _name, _method in (("linear noise", "linear-noise"), ("closure", "closure")):
            try:
                with warnings.catch_warnings(action="ignore"):  # the table shows each caution
                    _found = predict(_world, _method)
                answers[_name][_b] = (_found.mean, _found.variance, _found.caution or _found.regime)
            except ValueError:
                answers[_name][_b] = (np.nan, np.nan, "no answer, because the mean field has no stable steady state")
    return (answers,)


@app.cell
def _(answers, b, step):
    _looks = {
        "IBM": {"color": colour("ibm"), "marker": "o", "ls": ""},
        "mean field": {"color": "#888888", "ls": "--"},
        "linear noise": {"color": "#D55E00", "lw": 5, "alpha": 0.6},
        "closure": {"color": "#0072B2"},
    }
    _figure, [[_means, _variances]] = panels(1, 2, width=4.8, height=1.8)
    _rows = []
    for _name in ("IBM", *METHODS[: step.value]):
        _mean, _variance, _ = zip(*answers[_name].values(), strict=True)
        _means.plot(BROODS, _mean, label=_name, **_looks[_name])
        _variances.plot(BROODS, _variance, **_looks[_name])
        *_numbers, _remark = answers[_name][b.value]
        _cells = ["–" if np.isnan(_number) else f"{_number:.4f}" for _number in _numbers]
        _rows.append(f"| {_name.replace(' ', '&nbsp;')} | {' | '.join(_cells)} | {_remark} |")
    _variances.set_yscale("symlog", linthresh=1e-4)  # logarithmic, but with room for zero
    _variances.set(ylim=(-3e-5, 20), yticks=[0, 1e-3, 1e-1, 10])
    for _ax, _label in ((_means, "mean density"), (_variances, "variance")):
        _ax.axvline(b.value, color="#cccccc", zorder=0)
        _ax.set(xlabel="offspring b", ylabel=_label, xticks=[4, 8, 12, 16, 20])
    _figure.legend(frameon=False, loc="outside right center")
    mo.vstack(
        [
            picture(_figure, "the IBM's mean and variance against b, with each prediction"),
            mo.md("\n".join([f"| At b = {b.value} | mean | variance | remark |", "|---|---|---|:--|", *_rows])),
        ]
    )
    return


@app.cell
def _():
    exercise(
        r"At $s = 3$, find a $b$ at which each step breaks. At $b = 10$, what does the closure say for $s = 3$ and "
        "for $s = 5$?",
        r"The mean field misses the variance at small $b$, and from $b = 8$ it has a large cycle that the IBM lacks. "
        r"Linear noise is good up to $b = 6$, overstates the variance at $b = 7$, and has no answer from $b = 8$. "
        r"At $b = 10$ the closure is steady for $s = 3$ and cycles for $s = 5$, as the IBM does: short jumps leave "
        r"sites unequal, and averaging over unequal sites flattens $\Phi$. It breaks at $s = 3$ and $b = 12$, "
        r"where the IBM is on the verge of a cycle and varies several times as much as predicted. It also warns at "
        r"$b = 17$ and $20$, where the mean field is chaotic.",
    )
    return


if __name__ == "__main__":
    app.run()
