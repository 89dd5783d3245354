"""What a lesson is made of. All its text is Markdown, with equations between dollar signs."""

from dataclasses import dataclass

KINDS = PAPER, CONTROLS, PYTHON = "On paper", "With the controls", "In Python"


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """A question to answer before the picture shows. `right` is one of the `choices`, which are plain text."""

    question: str
    choices: tuple[str, ...]
    right: str
    why: str


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """A question whose answer is a number.

    Attributes:
        kind: One of `KINDS`.
        tolerance: How far from the `answer` a student's number may be.
        worked: The answer in full.
        code: For an exercise in Python, a solution that prints the answer and nothing else.
    """

    kind: str
    question: str
    hint: str
    answer: float
    tolerance: float
    worked: str
    code: str = ""

    def accepts(self, number: float) -> bool:
        return abs(number - self.answer) <= self.tolerance + 1e-12

    @property
    def solution(self) -> str:
        """The worked answer, and then any code."""
        return f"{self.worked}\n\n```python\n{self.code.strip()}\n```" if self.code else self.worked


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """All of a lesson but its equations and pictures.

    Attributes:
        aims: Each finishes the sentence "You will learn to", with no full stop.
        assumes: Finishes the sentence "It assumes", with no full stop.
        minutes: Its length, exercises included.
        mistakes: For the lecturer, whole sentences on what students often get wrong.
    """

    title: str
    aims: tuple[str, ...]
    assumes: str
    minutes: int
    prediction: Prediction
    exercises: tuple[Exercise, ...]
    mistakes: tuple[str, ...]

    @property
    def outline(self) -> str:
        """Its aims, what it assumes and its length, as a paragraph."""
        *others, last = self.aims
        aims = f"{', to '.join(others)}, and to {last}" if others else last
        return f"**You will learn** to {aims}. **It assumes** {self.assumes}. **It takes** {self.minutes} minutes."
