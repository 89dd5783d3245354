"""The classroom lab. What is listed here is what its notebooks, and teachers' copies of them, build on."""

from ibmcml.lab.choices import LIVE_MODELS, PRESETS, glossary
from ibmcml.lab.live_view import LiveView
from ibmcml.lab.page import exercise, navigation, picture
from ibmcml.lab.teaching import answer_fields, contents, exercises, heading, outcome, prediction, wait_for

__all__ = [
    "LIVE_MODELS",
    "PRESETS",
    "LiveView",
    "answer_fields",
    "contents",
    "exercise",
    "exercises",
    "glossary",
    "heading",
    "navigation",
    "outcome",
    "picture",
    "prediction",
    "wait_for",
]
