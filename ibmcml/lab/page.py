"""Pieces that every page of the lab shares."""

import base64
import io

import marimo as mo
from matplotlib.figure import Figure

PAGES = {
    "live": "Live view",
    "lesson1": "1 Ricker map",
    "lesson2": "2 Normal noise",
    "lesson3": "3 Diffusion",
    "lesson4": "4 Noise stabilises",
    "lesson5": "5 Judging",
}


def address(page: str) -> str:
    return "/" if page == "live" else f"/{page}/"


def navigation(current: str) -> mo.Html:
    links = (
        f"<b>{title}</b>" if page == current else f'<a href="{address(page)}" style="color:#0072B2">{title}</a>'
        for page, title in PAGES.items()
    )
    return mo.Html(f'<nav style="display:flex;flex-wrap:wrap;gap:0 1.6em">{"".join(links)}</nav>')


def picture(figure: Figure, description: str) -> mo.Html:
    """A figure as a PNG, which is several times quicker than marimo's own rendering."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=120)
    return mo.image(data_address(image.getvalue()), alt=description, style={"max-height": "45vh", "margin": "auto"})


def exercise(question: str, answer: str) -> mo.Html:
    return mo.vstack([mo.md("### Exercise"), mo.md(question), mo.accordion({"Show the answer": mo.md(answer)})])


def data_address(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
