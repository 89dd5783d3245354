import marimo

app = marimo.App(width="medium", app_title="Does noise destroy spirals?")

with app.setup:
    import marimo as mo

    from ibmcml import Community, record_fields, start
    from ibmcml.lab import exercise, navigation, picture
    from ibmcml.plots import colour, panels

    MODELS = ("ibm", "refined", "cml", "cml-deterministic")
    FIRST, LAST = 300, 322  # the generations on show: about two turns of a spiral


@app.cell
def _():
    navigation("spirals")
    return


@app.cell
def _():
    mo.md(r"""
    # Does noise destroy spirals?

    Lattices of hosts and parasitoids with no noise can form turning spiral waves. Brännström and Sumpter (2005) end by
    asking: **do the spirals survive the chance events in the lives of individuals?**

    A *parasitoid* lays its eggs in a *host*, and kills it. A site with $h$ hosts and $p$ parasitoids leaves these
    young, which then jump up to $s$ sites along each axis:

    $$\text{if } p = 0:\ 2\min(h, 6) \text{ hosts} \qquad\qquad \text{if } p > 0:\ \min(h, 6) \text{ parasitoids}$$
    """)
    return


@app.cell
def _():
    s = mo.ui.slider(steps=[1, 2, 3, 4, 6], value=3, label="range s", show_value=True, debounce=True)
    generation = mo.ui.slider(FIRST, LAST, value=FIRST, label="generation", show_value=True, debounce=True)
    mo.hstack([s, generation], justify="start", gap=1, wrap=True)
    return generation, s


@app.cell
def _(s):
    world = Community.preset("host-parasitoid", n=240, s=s.value)
    # For each model, an array by generation, species, row and column.
    films = {
        _model: record_fields(start(_model, world, seed=1), LAST - FIRST + 1, after=FIRST - 1) for _model in MODELS
    }
    return films, world


@app.cell
def _(films, generation, world):
    _figure, [_axes] = panels(1, len(MODELS), width=2.5, height=2.3)
    parasitoids = {}
    for _model, _ax in zip(MODELS, _axes, strict=True):
        _hosts, _parasitoids = films[_model][generation.value - FIRST]
        parasitoids[_model] = round(_parasitoids.mean() * world.sites)
        _image = _ax.imshow(_hosts, vmin=0, vmax=12, interpolation="nearest")
        _ax.set_title(_model, color=colour(_model), fontweight="bold")
        _ax.set(xticks=[], yticks=[], xlabel=f"{parasitoids[_model]:,} parasitoids")
        _ax.spines[:].set_visible(False)
    _figure.colorbar(_image, ax=_axes, label="hosts a site", shrink=0.8, pad=0.02, extend="max")
    picture(_figure, "the hosts of four models, on one colour scale")
    return (parasitoids,)


@app.cell
def _():
    mo.md(r"""
    **Noise bends and breaks the spirals, but it does not destroy them.** At $s = 3$, step through the generations and
    watch the curled ends of the waves turn in `ibm`, the individual-based model. The lattice `refined`, which keeps
    whole individuals, has them too. The published lattice, `cml`, uses normal noise, and forms none.
    The lattice with no noise, `cml-deterministic`, forms only broad fronts from this nearly even start, although it
    keeps spirals that it is given. `ibmcml reproduce spirals` measures how long the spirals last.
    """)
    return


@app.cell
def _():
    exercise(
        r"Set $s = 6$. Which models lose the parasitoid? Why can the others keep it?",
        r"`ibm` and `refined` lose it. Long jumps put the whole world in step, so the hosts crash everywhere at once "
        r"and the last parasitoid finds none. `cml-deterministic` recovers from a tiny fraction of one parasitoid. "
        r"In `cml`, noise often makes a small density negative, and setting that to zero adds parasitoids that were "
        r"never born.",
    )
    return


if __name__ == "__main__":
    app.run()
