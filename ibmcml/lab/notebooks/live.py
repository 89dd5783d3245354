import marimo

app = marimo.App(width="full", app_title="ibmcml lab")

with app.setup:
    import marimo as mo

    from ibmcml.lab import LIVE_MODELS, PRESETS, LiveView, glossary, navigation


@app.cell
def _():
    preset, set_preset = mo.state(PRESETS["A two-cycle"])
    playing, set_playing = mo.state(False)
    return playing, preset, set_playing, set_preset


@app.cell
def _(set_preset):
    _communities = {name: PRESETS["A two-cycle"] | {"community": name} for name in ("host-parasitoid", "competitors")}
    presets = mo.ui.array(
        [
            mo.ui.button(label=name, on_click=lambda _, values=values: set_preset(dict(values)))
            for name, values in (PRESETS | _communities).items()
        ]
    )
    mo.vstack([navigation("live"), mo.hstack(presets, justify="start", wrap=True)])
    return


@app.cell
def _(preset):
    b = mo.ui.slider(1, 30, value=preset()["b"], label="offspring b", show_value=True)
    s = mo.ui.slider(1, 25, value=preset()["s"], label="range s", show_value=True)
    n = mo.ui.slider(10, 200, 10, value=100, label="size n", show_value=True)
    rule = mo.ui.dropdown(["scramble", "contest", "pairs"], value="scramble", label="rule")
    survival = mo.ui.slider(0, 0.9, 0.05, value=0, label="survival", show_value=True)
    weather = mo.ui.slider(0, 0.5, 0.05, value=0, label="weather", show_value=True)
    community = preset().get("community")
    return b, community, n, rule, s, survival, weather


@app.cell
def _():
    model = mo.ui.dropdown(LIVE_MODELS, value="cml", label="model")
    seed = mo.ui.number(0, 10**9, 1, value=1, label="seed")
    # At one generation a frame, a two-cycle makes the whole picture flash.
    pace = mo.ui.dropdown([1, 2, 10], value=2, label="generations a frame")
    single_sites = mo.ui.checkbox(label="single sites")
    return model, pace, seed, single_sites


@app.cell
def _(b, community, rule, s, survival, weather):
    # The species of a community have their own b, s and rule.
    _own = [] if community else [b, s, rule]
    mo.hstack([*_own, survival, weather], justify="start", wrap=True, gap=0.5)
    return


@app.cell
def _(set_playing):
    play = mo.ui.button(label="Play", kind="success", on_click=lambda _: set_playing(True))
    pause = mo.ui.button(label="Pause", on_click=lambda _: set_playing(False))
    step = mo.ui.run_button(label="Step")
    reset = mo.ui.button(label="Reset")
    return pause, play, reset, step


@app.cell
def _(model, pause, play, reset, single_sites, step):
    mo.hstack([play, pause, step, reset, model, single_sites], justify="start", wrap=True)
    return


@app.cell
def _(b, community, model, n, reset, rule, s, seed, survival, weather):
    reset  # named here, so that pressing it builds a new view
    _who = {"community": community} if community else {"s": s.value, "b": b.value, "rule": rule.value}
    try:
        view = LiveView(
            n=n.value, model=model.value, seed=seed.value, survival=survival.value, weather=weather.value, **_who
        )
        problem = None
    except ValueError as error:
        view, problem = None, str(error)
    return problem, view


@app.cell
def _(clock, pace, playing, problem, single_sites, step, view):
    mo.stop(problem, mo.callout(mo.plain_text(f"This setting is not allowed: {problem}"), kind="warn"))
    clock  # each tick runs this cell again
    view.advance(1 if step.value else pace.value * playing())
    mo.Html(view.html(single_sites=single_sites.value))
    return


@app.cell
def _(n, pace, seed):
    mo.vstack([mo.hstack([n, seed, pace], justify="start", wrap=True, gap=1), glossary()])
    return


@app.cell
def _():
    clock = mo.ui.refresh(default_interval=0.1)
    return (clock,)


@app.cell
def _(clock, playing):
    clock.style(display="none") if playing() else None  # it ticks only while it is on the page
    return


if __name__ == "__main__":
    app.run()
