import marimo

app = marimo.App(width="medium", app_title="How small an island is too small?")

with app.setup:
    import marimo as mo
    import numpy as np

    from ibmcml import World, rare_growth, start
    from ibmcml.lab import answer_fields, exercises, heading, outcome, picture, prediction, wait_for
    from ibmcml.plots import colour, panels

    MODELS = ("ibm", "cml")
    SIDES = range(3, 37, 3)  # of the islands: whole numbers of patches at s = 3
    RUNS, WAIT = 20, 200  # on each island, and their length in generations


@app.cell
def _():
    heading("island_size")
    return


@app.cell
def _():
    mo.md(r"""
    **A reserve loses young over its edges. How large must it be for a population to last?**

    Young that jump off an island are lost: its edges are *absorbing*. A site lets its parent breed with a chance $q$,
    its *quality*. A population that is too rare to compete keeps a share $k$ of its young on the island, so each
    generation multiplies it by

    $$\text{growth when rare} = b\,q\,k .$$

    A larger island has less shore for its area, and so a larger $k$. The side at which the growth reaches 1 is the
    *critical patch size*, where "patch" means the whole island. These islands are square, with $b = 2$ and $s = 3$.
    """)
    return


@app.cell
def _():
    guess = prediction("island_size")
    guess
    return (guess,)


@app.cell
def _(guess):
    wait_for(guess)
    quality = mo.ui.slider(steps=[0.55, 0.6, 0.7, 0.8, 1], value=0.6, label="quality q", show_value=True, debounce=True)
    mo.hstack([quality], justify="start")
    return (quality,)


@app.function
def island(side, quality):
    return World(s=3, b=2, habitat=np.full((side, side), quality), edges="absorbing")


@app.cell
def _():
    # Growth is proportional to quality, so the slider need not find it again.
    best_growth = {_side: rare_growth(island(_side, 1)).growth for _side in range(SIDES[0], SIDES[-1] + 1)}
    return (best_growth,)


@app.cell
def _(best_growth, quality):
    def _share_alive(model, side):
        world = island(side, quality.value)
        return np.mean([start(model, world, seed=1, replicate=run).advance(WAIT)[-1] > 0 for run in range(RUNS)])

    growth = {_side: quality.value * _best for _side, _best in best_growth.items()}
    critical = min(_side for _side in growth if growth[_side] > 1)
    alive = {_model: {_side: _share_alive(_model, _side) for _side in SIDES} for _model in MODELS}
    return alive, critical, growth


@app.cell
def _(alive, critical, growth):
    _figure, [[_rare, _lasting]] = panels(1, 2, width=5, height=2.3)
    _rare.plot(list(growth), list(growth.values()), "k--")
    _rare.axhline(1, color="grey", lw=1)
    _rare.set(ylabel="growth when rare", ylim=(0, 2))
    _needs = []
    for _model in MODELS:
        _lasting.plot(SIDES, list(alive[_model].values()), "o-", color=colour(_model), label=_model)
        _side = next((_side for _side in SIDES if alive[_model][_side] > 0.5), None)
        _needs.append(f"`{_model}` needs **{_side or f'over {SIDES[-1]}'}**")
    _lasting.set(ylabel="share of runs alive", ylim=(-0.05, 1.05))
    _lasting.legend(frameon=False, fontsize=13)
    for _ax in (_rare, _lasting):
        _ax.axvline(critical, color="grey", lw=1, ls=":")
        _ax.set(xlabel="side of the island, in sites", xticks=SIDES[1::2])
    _caption = mo.md(
        f"With no noise, a side of **{critical}** sites is enough (the dotted line). For most of {RUNS} runs to last "
        f"{WAIT} generations, {_needs[0]} and {_needs[1]}, trying sides in steps of {SIDES.step}. "
        "Individuals need more room than the formula says, because a small population can die out by bad luck."
    )
    mo.vstack([picture(_figure, "growth when rare, and how often each model persists, by island size"), _caption])
    return


@app.cell
def _(guess):
    wait_for(guess)
    mo.md(r"""
    **A growth over 1 is no promise.** Just above the critical size an island supports few individuals, and a run of bad
    luck ends them. The formula has no luck in it.

    **The published lattice, `cml`, is too hopeful as well.** It sets negative densities to zero, which adds individuals
    that were never born. On poor islands it lasts even where the growth is under 1.
    """)
    return


@app.cell
def _(guess):
    outcome("island_size", guess)
    return


@app.cell
def _():
    entries = answer_fields("island_size")
    return (entries,)


@app.cell
def _(entries):
    exercises("island_size", entries)
    return


if __name__ == "__main__":
    app.run()
