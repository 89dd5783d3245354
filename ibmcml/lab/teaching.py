"""The parts of a lesson's page that come from the words of the course."""

import math

import marimo as mo

from ibmcml.lab.course import LESSONS, ORDER, numbered_title
from ibmcml.lab.course.lesson import Exercise
from ibmcml.lab.page import FROM_THE_COURSE, address, hidden_answer, navigation

WELCOME = """# A course on approximating individuals

An *individual-based model* follows every birth and every jump. It is easy to believe and hard to analyse. A *coupled
map lattice* keeps only a density for each patch of ground, which can be analysed. These lessons build such a lattice,
ask when it can be trusted, and take it to real populations. Each asks for your prediction first, and ends with
exercises."""
# The exercises could give a prediction away.
NO_EXERCISES = f"<style>.{FROM_THE_COURSE}:has(#exercises) {{ display: none }}</style>"
# A prediction stands once the picture has shown.
LOCKED = '<style>marimo-radio[data-label*="Predict first"] { pointer-events: none }</style>'


def heading(name: str) -> mo.Html:
    """Open a lesson.

    Args:
        name: The name of its notebook, such as "ricker_map".

    Returns:
        HTML with its links, its number and title, its aims, what it assumes and its length.
    """
    outline = mo.md(LESSONS[name].outline).style(font_size="0.9rem")
    return _marked(mo.vstack([navigation(name), mo.md(f"# {numbered_title(name)}"), outline]))


def prediction(name: str) -> mo.ui.radio:
    """Ask for the student's prediction.

    Args:
        name: The name of the lesson's notebook.

    Returns:
        The question with its choices. Keep it as `guess`, and show it.
    """
    asked = LESSONS[name].prediction
    return mo.ui.radio(list(asked.choices), label=f"**Predict first.** {asked.question}")


def wait_for(guess: mo.ui.radio) -> None:
    """Stop this cell, and all that depend on it, until the student has made the `guess`."""
    mo.stop(guess.value is None)


def outcome(name: str, guess: mo.ui.radio) -> mo.Html:
    """Say whether a prediction was right, and why.

    Args:
        name: The name of the lesson's notebook.
        guess: What `prediction` returned.

    Returns:
        HTML to show under the pictures. Until there is a guess, it asks for one.
    """
    asked = LESSONS[name].prediction
    if guess.value is None:
        return mo.Html(NO_EXERCISES + mo.md("*Choose an answer, and the rest of the lesson will appear.*").text)
    is_right = guess.value == asked.right
    verdict = "Your prediction was right." if is_right else f"Your prediction was not right. The answer: {asked.right}."
    told = mo.callout(mo.md(f"**{verdict}** {asked.why}"), kind="success" if is_right else "info")
    return _marked(mo.Html(LOCKED + told.text))


def answer_fields(name: str) -> mo.ui.array:
    """Make a field for the answer to each exercise.

    Args:
        name: The name of the lesson's notebook.

    Returns:
        The fields. Keep them as `entries`, and give them to `exercises` in another cell.
    """
    fields = [mo.ui.text(label="Your answer", placeholder="a number, then Enter") for _ in LESSONS[name].exercises]
    return mo.ui.array(fields)


def exercises(name: str, entries: mo.ui.array) -> mo.Html:
    """Close a lesson.

    Args:
        name: The name of its notebook.
        entries: What `answer_fields` returned.

    Returns:
        HTML with each exercise, its field, a check of what is in that, and its hidden answer; and then the links.
    """
    parts = [mo.md("## Exercises")]
    for place, each in enumerate(LESSONS[name].exercises):
        parts += [
            mo.md(f"**{place + 1}. {each.kind}.** {each.question}"),
            entries[place],
            mo.md(feedback(each, str(entries[place].value))),
            hidden_answer(each.solution),
        ]
    return _marked(mo.vstack([*parts, navigation(name)]))


def _marked(piece: mo.Html) -> mo.Html:
    return mo.Html(f'<div class="{FROM_THE_COURSE}">{piece.text}</div>')


def feedback(exercise: Exercise, typed: str) -> str:
    """What to say of a student's answer, in Markdown. It never repeats their text."""
    if not typed.strip():
        return ""
    try:
        number = float(typed.strip().removesuffix("%").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        return "Type one number, with a point for decimals, such as 2.5."
    return "✓ **Correct.**" if exercise.accepts(number) else f"✗ **Not yet.** Hint: {exercise.hint}"


def contents() -> mo.Html:
    """Make the front page.

    Returns:
        HTML that lists the lessons in their parts, with the aims and the length of each.
    """
    live = f"The [live view]({address('live')}) runs the individuals beside a lattice, for you to play with."
    listed = contents_text({name: address(name) for name in LESSONS})
    text = mo.md(f"{WELCOME} {live}\n\n{listed}").text
    return mo.vstack([navigation("front"), mo.Html(f'<div class="contents-list">{text}</div>')])


def contents_text(links: dict[str, str]) -> str:
    """The list of lessons in Markdown, given where each one is."""
    paragraphs = []
    for number, (part, names) in enumerate(ORDER.items(), start=1):
        paragraphs.append(f"## Part {number}. {part}")
        for name in names:
            lesson = LESSONS[name]
            aims = "; ".join(lesson.aims)
            paragraphs.append(f"**[{numbered_title(name)}]({links[name]})** ({lesson.minutes} min). Learn to {aims}.")
    return "\n\n".join(paragraphs)
