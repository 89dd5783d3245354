import marimo

app = marimo.App(width="medium", app_title="Noise stabilises")

with app.setup:
    import marimo as mo
    import numpy as np

    from ibmcml import TwoState, World, record_fields, simulate, start
    from ibmcml.lab import answer_fields, exercises, heading, outcome, picture, prediction, wait_for
    from ibmcml.plots import colour, draw_patches, draw_phases, panels


@app.cell
def _():
    heading("noise_stabilises")
    return


@app.cell
def _():
    mo.md(r"""
    **At $b = 10$ the Ricker map swings between crowded and sparse generations. Does a large world of individuals?**
    This one has 120 × 120 sites, and the young jump up to $s$ sites along each axis.
    """)
    return


@app.cell
def _():
    guess = prediction("noise_stabilises")
    guess
    return (guess,)


@app.cell
def _(guess):
    wait_for(guess)
    mo.md(r"""
    In a *two-cycle*, crowded and sparse generations take turns. Two regions are *in phase*
    if they are crowded in the same generations. Small patches are noisy, and noise knocks them out of phase. Some
    regions then rise while others fall, and their cycles cancel. The *two-state map* strips this down to patches that
    are only high or low:

    $$\rho' = \rho + r_{ba}(\rho)\,(1 - \rho) - r_{ab}(\rho)\,\rho .$$

    Here $\rho$ is the share of patches that are high (state $a$), and $\rho'$ is that share a generation later.
    A high patch turns low (state $b$, not the number of young) with chance $r_{ab}$, and a low one turns high with
    chance $r_{ba}$. To decide, each patch averages its density with the world's, gains normal noise of standard
    deviation $\sigma / s^{3/2}$, and turns low if the result is crowded (above 2.4). So $\sigma$ sets the strength
    of the noise, and a longer dispersal range $s$ weakens it.
    """)
    return


@app.cell
def _(guess):
    wait_for(guess)
    s = mo.ui.slider(2, 6, value=3, label="range s", show_value=True, debounce=True)
    sigma = mo.ui.slider(1, 12, 0.5, value=5, label="two-state noise σ", show_value=True, debounce=True)
    mo.hstack([s, sigma], justify="start", gap=2)
    return s, sigma


@app.cell
def _(s):
    world = World(n=120, s=s.value, b=10)
    series = {
        model: simulate(model, world, generations=600, seed=1).density[-200:]
        for model in ("cml-deterministic", "cml", "ibm")
    }
    fields = record_fields(start("ibm", world, seed=1), 6, after=594)
    return fields, series, world


@app.cell
def _(sigma):
    points = np.array(
        [(_s, *point) for _s in np.linspace(1, 7, 121) for point in TwoState(s=_s, sigma=sigma.value).cycle_points()]
    )
    onset = (sigma.value / TwoState().critical_noise()) ** (2 / 3)
    return onset, points


@app.cell
def _(fields, onset, points, s, series, world):
    _figure, [_maps, [_time, _key, _theory]] = panels(2, 3, width=3.3, height=2.2)
    for _ax, _field, _generation in zip(_maps, fields[-2:], (599, 600), strict=False):
        _image = draw_patches(_ax, _field, world, highest=5)
        _ax.set_title(f"ibm, generation {_generation}")
    _figure.colorbar(_image, ax=_maps[1], label="patch density")
    _figure.colorbar(draw_phases(_maps[2], fields, world), ax=_maps[2], label="rise, odd to even")
    _maps[2].set_title("ibm, phase")
    for _model, _values in series.items():
        _time.plot(range(581, 601), _values[-20:], ".-", lw=0.6, color=colour(_model), label=_model)
    _time.set(xlabel="generation", ylabel="world density", ylim=(0, 4), xticks=[585, 590, 595, 600])
    _key.legend(*_time.get_legend_handles_labels(), loc="center left", frameon=False)
    _key.set_axis_off()
    _theory.scatter(points[:, 0], points[:, 1], s=4, c=np.where(points[:, 2], "black", "#bbbbbb"))
    _theory.axvline(s.value, color=colour("cml"))
    _theory.set(title="two-state map (grey: unstable)", xlabel="range s", ylabel="long-run density", ylim=(0, 4))
    mo.vstack(
        [
            picture(_figure, "the IBM's regions and their phases, three models through time, and the two-state map"),
            mo.md(
                "In the phase map, red patches rise from an odd generation to the next, and blue ones fall (averaged "
                "over the last six). The variance through "
                f"time is **{series['ibm'].var():.3f}** for the individuals, **{series['cml'].var():.3f}** for the "
                f"lattice (cml), and **{series['cml-deterministic'].var():.3f}** for the lattice without noise. "
                f"The two-state map cycles from s = **{onset:.2f}**."
            ),
        ]
    )
    return


@app.cell
def _(guess):
    outcome("noise_stabilises", guess)
    return


@app.cell
def _():
    entries = answer_fields("noise_stabilises")
    return (entries,)


@app.cell
def _(entries):
    exercises("noise_stabilises", entries)
    return


if __name__ == "__main__":
    app.run()
