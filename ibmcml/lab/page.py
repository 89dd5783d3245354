"""Pieces that every page of the lab shares."""

import base64
import io
from html import escape

import marimo as mo
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text

from ibmcml.lab.course import LESSONS, neighbours, numbered_title

# Each page's notebook and its title. Teachers' copies and bookmarks rely on these names, so none may change.
PAGES = {"front": "All lessons", "live": "Live view"} | {name: numbered_title(name) for name in LESSONS}
EARLIER_NAMES = {
    "lesson1": "ricker_map",
    "lesson2": "normal_noise",
    "lesson3": "diffusion",
    "lesson4": "noise_stabilises",
    "lesson5": "judging",
}
ANSWER_LABEL = "Show the answer"
FROM_THE_COURSE = "from-the-course"  # the class of the pieces that a handout lays out for itself
SMALLEST_POINTS = 13  # of a figure's titles, labels and legends
# Sizes for a projector. Marimo's controls are closed to our selectors, but they inherit these variables.
STYLE = """<style>
html { font-size: clamp(16px, 1.15vw, 30px) }
#root { --content-width-medium: 66rem; --text-xs: 1rem; --text-sm: 1rem }
marimo-slider { --text-xs: 1.25rem; font-weight: 600 }
.markdown h1 { font-size: 1.8rem; margin: 0 }
.markdown table { font-size: 1rem }
nav.lab { display: flex; flex-wrap: wrap; gap: 0 1em; white-space: nowrap }
.contents-list .markdown h2 { font-size: 1.3rem; margin: .7em 0 .2em }
.contents-list .markdown .paragraph { margin: .3em 0; line-height: 1.4 }
/* A result is dimmed while it is recomputed, or while a slider that it waits for is held. */
.marimo-output-loading:has(img), .marimo-output-loading:not(:has(marimo-ui-element, nav)),
body:has(marimo-slider[data-debounce=true]:active) .output-area:has(img) {
  opacity: .25; transition: opacity .1s var(--dim-after, .05s)
}
body:has(marimo-refresh) { --dim-after: .6s }  /* or else a film would flicker */
</style>"""


def address(page: str) -> str:
    """The path at which the lab serves a page."""
    return "/" if page == "front" else f"/{page}/"


def navigation(current: str) -> mo.Html:
    """The links to the front page, the live view, and the lessons before and after this one.

    They bring the lab's style, so that it reaches teachers' copies too.

    Args:
        current: The name of this page's notebook, such as "ricker_map".

    Returns:
        HTML to show at the top of the page.
    """
    current = EARLIER_NAMES.get(current, current)
    labels = {page: PAGES[page] for page in ("front", "live") if page != current}
    if current in LESSONS:
        labels |= neighbours(current)
    links = (f'<a href="{address(page)}" style="color:#0072B2">{escape(label)}</a>' for page, label in labels.items())
    return mo.Html(f'{STYLE}<nav class="lab">{"".join(links)}</nav>')


def picture(figure: Figure, description: str) -> mo.Html:
    """A figure as a PNG, which is several times quicker than marimo's own rendering.

    Args:
        figure: The Matplotlib figure. Its small text is enlarged for a projector, in place.
        description: Words for those who cannot see the picture.

    Returns:
        HTML to show in a cell.
    """
    for text in figure.findobj(Text):
        if not isinstance(text, Annotation):  # these sit among the data, with no room to grow
            text.set_fontsize(max(SMALLEST_POINTS, float(text.get_fontsize())))
    for ax in figure.axes:
        ax.tick_params(labelsize=SMALLEST_POINTS)  # for ticks that are made while drawing
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=120)
    style = {"width": "100%", "max-height": "68vh", "object-fit": "contain"}
    return mo.image(data_address(image.getvalue()), alt=description, style=style)


def exercise(question: str, answer: str) -> mo.Html:
    """A question whose answer stays hidden until the student asks for it.

    Args:
        question: The question, in Markdown.
        answer: The answer, in Markdown.

    Returns:
        HTML to show in a cell.

    Example:
        >>> "Show the answer" in exercise("What is the steady density at b = 10?", "ln 10, or 2.3.").text
        True
    """
    return mo.vstack([mo.md("### Exercise"), mo.md(question), hidden_answer(answer)])


def hidden_answer(answer: str) -> mo.Html:
    """Markdown that shows only when it is asked for."""
    hidden = mo.md(answer).style(color="var(--foreground)")  # marimo's own grey is faint on a projector
    return mo.accordion({ANSWER_LABEL: hidden})


def data_address(png: bytes) -> str:
    """An address that holds the picture itself, so that a page needs no file for it."""
    return "data:image/png;base64," + base64.b64encode(png).decode()
