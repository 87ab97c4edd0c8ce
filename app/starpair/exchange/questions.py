"""What an import asks when it cannot tell what a column or a setting means.

An answer is the heading or label as the file should have had it, such as "vertical (altitude)"
or "time (p.m.)". For a line above the table it may bring a value too: "limb: left".
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from starpair.errors import InputError
from starpair.exchange.source_tables import Line, Sheet, Source
from starpair.notation.fields import Field

LEAVE_OUT = "-"
# What is asked of a whole table of tides or soundings.
TABLE_SUBJECTS = ("zone", "dates", "unit", "heights", "depths", "speeds")
LENGTH_UNITS = {"m": "in metres", "ft": "in feet", "US ft": "in US survey feet"}


class Answer(NamedTuple):
    """`value` goes into `Options.answers`; `words` are what a list shows."""

    value: str
    words: str


LEAVE_IT_OUT = Answer(LEAVE_OUT, "Leave it out")


@dataclass(frozen=True)
class Question:
    """`subject` is the key of its answer in `Options.answers`: "column 4", "line 2" or "zone".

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


class Asker:
    """Gathers the questions about one sheet, and holds the answers given so far.

    Its `sheet` has the answers in place of the headings that they are about.
    """

    def __init__(self, source: Source, sheet: Sheet, answers: Mapping[str, str]) -> None:
        self.questions: list[Question] = []
        self._answers = {" ".join(key.lower().split()): text for key, text in answers.items()}
        self._written = sheet
        self._is_like_first = sheet.header == source.sheets[0].header
        header = [self.answer(self.column_subject(k)) or h for k, h in enumerate(sheet.header)]
        self.sheet = replace(sheet, header=header)

    def column_subject(self, column: int) -> str:
        """Sheets with the same headings share their answers."""
        if self._is_like_first or not self._written.lines:
            return f"column {column + 1}"
        return f"column {column + 1} from line {self._written.lines[0].number}"

    def line_subject(self, number: int, place: int) -> str:
        """`place` counts the settings that stand side by side in the line, from 0."""
        return f"line {number} setting {place + 1}" if place else f"line {number}"

    def written_heading(self, column: int) -> str:
        return self._written.header[column]

    def answer(self, subject: str) -> str:
        return self._answers.get(subject, "").strip()

    def column(
        self, column: int, asks: str, answers: Sequence[Answer], may_leave_out: bool = True
    ) -> None:
        filled = (line.number for line in self.sheet.lines if any(line.cells[column : column + 1]))
        answers = [*answers, LEAVE_IT_OUT] if may_leave_out else answers
        text, subject = self._written.header[column], self.column_subject(column)
        self.questions.append(Question(subject, text, asks, answers, next(filled, 0), column))

    def about(self, subject: str, asks: str, answers: Sequence[Answer]) -> None:
        """A question on the whole table, such as its "zone". It cannot be left out."""
        first = self.sheet.lines[0].number if self.sheet.lines else 0
        self.questions.append(Question(subject, "", asks, answers, first))

    def line(self, subject: str, line: Line, asks: str, answers: Sequence[Answer]) -> None:
        text = ": ".join(filter(None, (line.cells[0].rstrip(": "), " ".join(line.cells[1:]))))
        self.questions.append(Question(subject, text, asks, [*answers, LEAVE_IT_OUT], line.number))


def readings_of(own: Field) -> list[Answer]:
    """The ways in which a column of this field may be written."""
    ways = {"": ""}
    if own.kind.name == "dated":
        ways = {"": ""}  # its zone is asked for apart
    elif own.key in ("height", "depth"):
        ways = LENGTH_UNITS | {"cm": "in centimetres", "mm": "in millimetres", "fm": "in fathoms"}
    elif own.kind.is_time:
        ways = {
            "": "24-hour clock",
            "a.m.": "a.m.",
            "p.m.": "p.m.",
            "UTC": "UTC",
            "HH.MMSS": "HH.MMSS",
            "decimal hours": "decimal hours",
        }
    elif own.kind.name == "number" and own.kind.unit == "m":
        ways = LENGTH_UNITS
    elif own.kind.name == "circle":
        units = {"deg": "degrees", "ddd.mmss": "ddd.mmss", "gon": "gon", "mil": "mils"}
        counts = (
            ("zenith distance", "altitude")
            if own.key == "vertical"
            else ("clockwise", "counter-clockwise")
        )
        ways = {f"{c}, {unit}": f"{c}, in {words}" for c in counts for unit, words in units.items()}
    name = own.single or own.key
    return [
        Answer(f"{name} ({way})" if way else name, f"{own.label}: {words}" if words else own.label)
        for way, words in ways.items()
    ]
