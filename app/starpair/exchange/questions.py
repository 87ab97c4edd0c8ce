"""What an import asks when it cannot tell what a column or a setting means.

An answer is the heading or label as the file should have had it, such as "vertical (altitude)"
or "time (p.m.)". For a line above the table it may bring a value too: "limb: left".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from starpair.errors import InputError

LEAVE_OUT = "-"


class Answer(NamedTuple):
    """`value` goes into `Options.answers`; `words` are what a list shows."""

    value: str
    words: str


LEAVE_IT_OUT = Answer(LEAVE_OUT, "Leave it out")


@dataclass(frozen=True)
class Question:
    """`subject` is the key of its answer in `Options.answers`: "column 4" or "line 2".

    `text` is what the file has there, and `asks` the question in whole sentences. `column`
    counts from 0 and is None for a setting. `line` is a setting's, or a column's first reading's.
    """

    subject: str
    text: str
    asks: str
    answers: Sequence[Answer]
    line: int
    column: int | None = None

    def __str__(self) -> str:
        return f"{self.subject}: {self.asks}"


class OpenQuestions(InputError):
    """Nothing is imported until each of `questions` has its answer."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(" ".join(map(str, questions)))
        self.questions = tuple(questions)


def column_subject(column: int) -> str:
    return f"column {column + 1}"


def line_subject(number: int) -> str:
    return f"line {number}"
