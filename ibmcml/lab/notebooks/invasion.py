import marimo

app = marimo.App(width="medium", app_title="Invasion")

with app.setup:
    import marimo as mo
    import numpy as np

    from ibmcml import Invasion, World, example_habitat, invasion_speed, rare_growth, record_fields, simulate, start
    from ibmcml.lab import exercise, navigation, picture
    from ibmcml.plots import colour, panels

    MODELS = ("ibm", "cml")
    BROODS = range(2, 11)
    RACE = 120  # generations
    SIDES = range(3, 37, 3)  # of the islands: whole numbers of patches at s = 3
    RUNS, WAIT = 20, 200  # on each island, and their length in generations


@app.cell
def _():
    navigation("invasion")
    return


@app.cell
def _():
    mo.md(r"""
    # Invasion

    **How fast does a population spread, and how much room does it need?** A lone parent has $b$ young, which jump up
    to $s$ sites along each axis. With no noise, the *front*, or leading edge, of the population moves at the speed

    $$c = \min_{\theta > 0} \frac{\ln\left(b\,M(\theta)\right)}{\theta}
    \qquad\qquad M(\theta) = \frac{1}{2s + 1} \sum_{j=-s}^{s} e^{\theta j}$$

    Here $\theta$ is how steeply the density falls ahead of the front, and $M$ is the mean of $e^{\theta j}$ over the
    jumps $j$ (Kot, Lewis and van den Driessche 1996).
    """)
    return


@app.cell
def _():
    b = mo.ui.slider(steps=list(BROODS), value=2, label="young b", show_value=True, debounce=True)
    s = mo.ui.slider(3, 6, value=5, label="range s", show_value=True, debounce=True)
    mo.hstack([b, s], justify="start", gap=1, wrap=True)
    return b, s


@app.cell
def _(s):
    _strips = {_b: Invasion(n=60 // s.value * s.value, s=s.value, b=_b, duration=RACE) for _b in BROODS}
    fronts, speeds = {}, {"formula": {_b: invasion_speed(_strip) for _b, _strip in _strips.items()}}
    _later = np.arange(RACE // 2, RACE + 1)
    for _model in MODELS:
        fronts[_model] = {_b: simulate(_model, _strips[_b], generations=RACE, seed=1).density for _b in BROODS}
        speeds[_model] = {_b: np.polyfit(_later, fronts[_model][_b][_later], 1)[0] for _b in BROODS}
    return fronts, speeds


@app.cell
def _(b, fronts, s, speeds):
    _figure, [[_race, _sweep]] = panels(1, 2, width=5, height=2.3)
    for _model in MODELS:
        _race.plot(fronts[_model][b.value], color=colour(_model), label=f"{_model}: {speeds[_model][b.value]:.2f}")
        _sweep.plot(BROODS, list(speeds[_model].values()), "o-", color=colour(_model))
    _formula = speeds["formula"][b.value]
    _race.plot(fronts["ibm"][b.value][0] + _formula * np.arange(RACE + 1), "k--", label=f"formula: {_formula:.2f}")
    _race.set(xlabel="generation", ylabel="front, in sites")
    _race.legend(title="speed", frameon=False, fontsize=13, labelspacing=0.2)
    _sweep.plot(BROODS, list(speeds["formula"].values()), "k--")
    _sweep.axvline(b.value, color="grey", lw=1, ls=":")
    _sweep.set(xlabel="young b", ylabel="sites a generation", ylim=(s.value / 2, 1.05 * s.value))
    picture(_figure, "the position of each front in time, and its speed against b")
    return


@app.cell
def _():
    mo.md(r"""
    Each model runs once along an empty strip. Its front is the last column with a mean density over 0.1, and its speed
    is taken over the later half of the run. No individual can move more than $s$ sites a generation.

    **Whole individuals lag behind the formula.** In the formula, tiny fractions of an individual breed far ahead and
    pull the front along. The individual-based model, `ibm`, must wait for a whole one to get there. The gap narrows as
    both speeds near $s$.

    **The published lattice, `cml`, runs at the greatest possible speed, or very near it, at every $b$ here.** In each
    generation some density flows into the next *patch* of $s \times s$ sites. The noise in a small flow is larger than
    the flow itself, and negative results are set to zero. That adds individuals that were never born, so a mere trace
    becomes a population, and the front gains a patch a generation.

    ### How small an island is too small?

    Young that jump off an island are lost: its edges are *absorbing*. A site lets its parent breed with a chance $q$,
    its *quality*. A rare population keeps a share $k$ of its young on the island, so in each generation it is
    multiplied by its *growth when rare*, $b\,q\,k$. The side at which this reaches 1 is the *critical patch
    size*, where "patch" means the whole island. These islands are square, with $b = 2$ and $s = 3$.
    """)
    return


@app.cell
def _():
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
def _():
    _world = World(s=3, b=2, habitat=example_habitat())
    _figure, [[_map, *_axes]] = panels(1, 3, width=3.4, height=2.1)
    _figure.colorbar(_map.imshow(_world.habitat, cmap="Greens", vmin=0, vmax=1), ax=_map, shrink=0.8)
    _map.set(title="quality", xticks=[], yticks=[])
    homes = {_model: record_fields(start(_model, _world, seed=1), 100, after=WAIT).mean(axis=0) for _model in MODELS}
    _highest = max(_home.max() for _home in homes.values())
    for _model, _ax in zip(MODELS, _axes, strict=True):
        _image = _ax.imshow(homes[_model], vmin=0, vmax=_highest, interpolation="nearest")
        _ax.set_title(_model, color=colour(_model), fontweight="bold")
        _ax.set(xticks=[], yticks=[])
    _figure.colorbar(_image, ax=_axes, label="mean density", shrink=0.8, pad=0.02)
    _text = mo.md(rf"""
    ### Where does each model live?

    This invented map has a mainland that is poorer in the south, a corridor and five islands. Both models start
    everywhere, with $b = 2$ and $s = 3$, and are averaged over 100 generations after the first {WAIT}. Compare them in
    the south of the mainland, and on the small islands.
    """)
    mo.vstack([_text, picture(_figure, "a map of habitat, and the long-run density of each model on it")])
    return (homes,)


@app.cell
def _():
    exercise(
        r"Set $q = 0.6$. A reserve is to be a square of side 18. What do the growth when rare, `cml` and `ibm` each "
        r"say of it? Which would you trust?",
        r"The growth when rare is over 1, and `cml` lasts in most runs, so both approve. But `ibm` dies out in most "
        r"runs, and it is the one to trust, since the other two only approximate it. A growth just over 1 supports "
        r"few individuals, and a run of bad luck ends them. The formula has no luck in it, and in `cml` the noise "
        r"that is cut off at zero props a small population up. It lasts even at a side of 9, where the growth is "
        r"under 1.",
    )
    return


if __name__ == "__main__":
    app.run()
