import marimo

app = marimo.App(width="medium", app_title="Noise stabilises")

with app.setup:
    import marimo as mo
    import numpy as np

    from cml_approx import TwoState
    from compare import simulate
    from compare.plots import colour, panels
    from ibm import World
    from ibmcml.lab import exercise, navigation, picture


@app.cell
def _():
    navigation("lesson4")
    return


@app.cell
def _():
    mo.md(r"""
    # Noise stabilises

    **At $b = 10$ every patch wants to cycle. Why is the whole population steady when dispersal is short?**

    Small patches are noisy, and noise knocks them out of phase. Strip this down to patches that are only
    high or low, with noise of size $\sigma / s^{3/2}$. The share $\rho$ of high patches follows

    $$\rho' = \rho + r_{ba}(\rho)\,(1 - \rho) - r_{ab}(\rho)\,\rho,$$

    where $r_{ab}$ is the chance that a high patch turns low, and $r_{ba}$ the reverse.
    """)
    return


@app.cell
def _():
    s = mo.ui.slider(2, 6, value=2, label="range s", show_value=True, debounce=True)
    sigma = mo.ui.slider(1, 12, 0.5, value=5, label="two-state noise σ", show_value=True, debounce=True)
    mo.hstack([s, sigma], justify="start", gap=2)
    return s, sigma


@app.cell
def _(s):
    series = {
        model: simulate(model, World(n=60, s=s.value, b=10), generations=1000, seed=1).density[-200:]
        for model in ("cml-deterministic", "cml")
    }
    return (series,)


@app.cell
def _(sigma):
    points = np.array(
        [(_s, *point) for _s in np.linspace(1, 7, 121) for point in TwoState(s=_s, sigma=sigma.value).cycle_points()]
    )
    onset = (sigma.value / TwoState().critical_noise()) ** (2 / 3)
    return onset, points


@app.cell
def _(onset, points, s, series):
    _figure, [_axes] = panels(1, 3, width=3.1, height=2.4, sharey=True)
    for (_model, _values), _ax in zip(series.items(), _axes, strict=False):
        _ax.plot(_values[-40:], ".-", lw=0.5, color=colour(_model))
        _ax.set(title=_model, xlabel="generation")
    _axes[0].set(ylabel="density", ylim=(0, 4))
    _axes[2].scatter(points[:, 0], points[:, 1], s=4, c=np.where(points[:, 2], "black", "#bbbbbb"))
    _axes[2].axvline(s.value, color=colour("cml"))
    _axes[2].set(title="two-state map (grey: unstable)", xlabel="s")
    mo.vstack(
        [
            picture(_figure, "two lattices through time, and the two-state map"),
            mo.md(
                f"Variance without noise: **{series['cml-deterministic'].var():.2f}**; with noise: "
                f"**{series['cml'].var():.2f}**. The two-state map cycles from s = **{onset:.2f}**."
            ),
        ]
    )
    return


@app.cell
def _():
    exercise(
        r"The two-state map has no neighbours at all. What does that say about the cause? If $\sigma$ doubles, "
        "where does the cycle start?",
        r"Local noise is enough: spatial structure is not needed. Only $\sigma / s^{3/2}$ matters, so the onset "
        r"moves up by $2^{2/3} \approx 1.59$, from $s = 3.12$ at $\sigma = 5$ to $4.95$ at $\sigma = 10$.",
    )
    return


if __name__ == "__main__":
    app.run()
