import marimo

app = marimo.App(width="medium", app_title="Where cycles begin")

with app.setup:
    import marimo as mo
    import numpy as np

    from ibmcml import World, simulate
    from ibmcml.lab import answer_fields, exercises, heading, outcome, picture, prediction, wait_for
    from ibmcml.plots import colour, panels

    NOISY = ("ibm", "cml", "refined")
    BROODS = np.arange(6, 12.5, 0.5).tolist()
    THRESHOLD = 0.6107  # of U


@app.cell
def _():
    heading("onset_of_cycles")
    return


@app.cell
def _():
    mo.md(r"""
    **Raise $b$, and a steady population starts to cycle. Does every model start at the same $b$?**

    The *mean field* is the Ricker map, with no space and no luck. Its slope at the steady state is $1 - \ln b$, so
    it starts to cycle at $b = e^2 \approx 7.39$. That value is its *onset*.

    A noisy population always swings a little, so the size of its swings cannot show an onset. Their regularity can.
    Let $m = (x' - x)/2$ be the *swing* from a density $x$ to the next, and write $\langle\ \rangle$ for an average
    over the generations. The *Binder cumulant* is

    $$U = 1 - \frac{\langle m^4 \rangle}{3\,\langle m^2 \rangle^2} .$$

    It is 0 if the swings follow a bell curve, and 2/3 if they are all of one size. We call a run a *two-cycle* once
    $U$ reaches 0.6107, a threshold that comes from the physics of magnets.
    """)
    return


@app.cell
def _():
    guess = prediction("onset_of_cycles")
    guess
    return (guess,)


@app.cell
def _(guess):
    wait_for(guess)
    s = mo.ui.slider(steps=[3, 4, 5, 6, 10], value=5, label="range s", show_value=True, debounce=True)
    b = mo.ui.slider(6, 12, 0.5, value=8, label="offspring b", show_value=True, debounce=True)
    mo.hstack([s, b], justify="start", gap=2, wrap=True)
    return b, s


@app.function
def cumulant(densities):
    swings = np.diff(densities) / 2
    return 1 - np.mean(swings**4) / (3 * np.mean(swings**2) ** 2)


@app.cell
def _(s):
    def _run(model, brood):
        world = World(n=60, s=s.value, b=brood, offspring="rounded")
        return simulate(model, world, generations=1200, seed=1).density[-1000:]

    series = {_model: {_b: _run(_model, _b) for _b in BROODS} for _model in ("mean-field", *NOISY)}
    cumulants = {_model: {_b: cumulant(series[_model][_b]) for _b in BROODS} for _model in NOISY}
    onsets = {_model: next((_b for _b in BROODS if cumulants[_model][_b] >= THRESHOLD), None) for _model in NOISY}
    return cumulants, onsets, series


@app.cell
def _(b, cumulants, onsets, series):
    _figure, [[_time, _size, _regularity]] = panels(1, 3, width=3.3, height=2.6)
    for _model in ("mean-field", "ibm"):
        _time.plot(range(1171, 1201), series[_model][b.value][-30:], ".-", lw=0.8, color=colour(_model))
    _time.set(title=f"b = {b.value:g}", xlabel="generation", ylabel="density", ylim=(0, 4.8))
    for _model, _runs in series.items():
        _swings = [np.abs(np.diff(_run)).mean() / 2 for _run in _runs.values()]
        _size.plot(BROODS, _swings, ".-", color=colour(_model), label=_model)
    _size.set(ylabel="mean size of a swing")
    for _model in NOISY:
        _regularity.plot(BROODS, list(cumulants[_model].values()), ".-", color=colour(_model))
    _regularity.axhline(THRESHOLD, color="black", lw=1, ls="--")
    _regularity.set(ylabel="U", ylim=(-0.35, 0.7))
    for _ax in (_size, _regularity):
        _ax.axvline(b.value, color="#cccccc", zorder=0)
        _ax.set(xlabel="offspring b", xticks=[6, 8, 10, 12])
    _figure.legend(frameon=False, loc="outside upper center", ncols=4)
    _firsts = [
        f"`{_model}` at **b = {_onset:g}**" if _onset else f"`{_model}` at **no b up to 12**"
        for _model, _onset in onsets.items()
    ]
    _caption = mo.md(
        f"At b = {b.value:g} the individuals, `ibm`, have U = **{cumulants['ibm'][b.value]:.2f}**. The dashed "
        f"threshold is first reached by {_firsts[0]}, by {_firsts[1]} and by {_firsts[2]}. "
        "Each point is one run of 1000 generations on 60 × 60 sites, so a difference of one step in b can be luck. "
        "At b = 7.5, half of the broods have 7 young and half have 8."
    )
    mo.vstack([picture(_figure, "densities in time, and the size and regularity of their swings against b"), _caption])
    return


@app.cell
def _(guess):
    wait_for(guess)
    mo.md(r"""
    **Individuals start to cycle later than the mean field, and the shorter their jumps, the later.** Just past
    $b = 7.39$ the pull towards a cycle is weak, and luck keeps the regions of the world out of step. Both lattices
    have noise, and both share the delay. The mean field has no $s$ in it, so its curve never moves.
    """)
    return


@app.cell
def _(guess):
    outcome("onset_of_cycles", guess)
    return


@app.cell
def _():
    entries = answer_fields("onset_of_cycles")
    return (entries,)


@app.cell
def _(entries):
    exercises("onset_of_cycles", entries)
    return


if __name__ == "__main__":
    app.run()
