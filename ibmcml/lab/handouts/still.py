"""Turning marimo's HTML, which needs its scripts, into HTML that needs nothing."""

import json
import re
from html import escape
from typing import Any

import marimo as mo
from bs4 import BeautifulSoup, Tag
from latex2mathml.converter import convert

from ibmcml.lab.page import ANSWER_LABEL, FROM_THE_COURSE

BUTTONS = ("marimo-button", "marimo-refresh")
PANELS = ("marimo-accordion", "marimo-tabs")


class Still:
    """Some of marimo's HTML, with equations as MathML, controls as their values, and no buttons.

    Attributes:
        html: What is left. It lacks the pieces that come from the words of the course.
        answers: The HTML of each hidden answer, which is taken out of it.
        has_results: Whether it holds a picture or a control.
    """

    def __init__(self, html: str) -> None:
        page = _parsed(html)
        for unwanted in page.select(", ".join([f".{FROM_THE_COURSE}", "nav", "style", "script", *BUTTONS])):
            unwanted.extract()
        self.has_results = page.select_one("img, svg, marimo-ui-element") is not None
        self.answers: list[str] = []
        # The innermost come first, so that what an element holds is already plain.
        for element in reversed(page.find_all(re.compile("^marimo-"))):
            element.replace_with(_parsed(self._plain(element)))
        self.html = str(page)

    def _plain(self, element: Tag) -> str:
        if element.name == "marimo-tex":
            return _equation(element.get_text())
        if element.name in PANELS:
            return self._opened(element)
        if element.name == "marimo-callout-output":
            return f"<blockquote>{Still(_setting(element, 'html')).html}</blockquote>"
        if element.has_attr("data-initial-value"):
            return _control(element)
        return element.decode_contents()

    def _opened(self, panels: Tag) -> str:
        labels = _setting(panels, "labels") or _setting(panels, "tabs")
        html = ""
        for label, panel in zip(labels, panels.find_all(True, recursive=False), strict=True):
            if ANSWER_LABEL in label:
                self.answers.append(str(panel))
            else:
                html += f"<h3>{Still(label).html}</h3>{panel}"
        return html


def from_markdown(text: str) -> str:
    """Plain HTML for Markdown that may hold equations."""
    return Still(mo.md(text).text).html


def _parsed(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def _setting(element: Tag, name: str) -> Any:
    return json.loads(str(element.get(f"data-{name}", "null")))


def _equation(marked: str) -> str:
    """Marimo puts an equation between ||( and ||), or between ||[ and ||] if it has a line of its own."""
    marked = marked.strip()
    # Browsers set a prime too high, and leave no gap after the name of a function.
    tex = marked[3:-3].replace("'", r"\text{′}")
    tex = re.sub(r"(\\(?:ln|log|exp|sin|cos|sinh|cosh)) (?=[\w\\])", r"\1\\,", tex)
    return convert(tex, display="block" if marked.startswith("||[") else "inline")


def _control(element: Tag) -> str:
    value = _setting(element, "initial-value")
    if steps := _setting(element, "steps"):
        value = steps[value]  # such a slider holds only its place among them
    if isinstance(value, bool):
        value = "on" if value else "off"
    if isinstance(value, list):
        value = ", ".join(map(str, value))
    label = Still(_setting(element, "label") or "").html
    return f'<span class="control">{label}: <b>{escape(str(value))}</b></span>'
