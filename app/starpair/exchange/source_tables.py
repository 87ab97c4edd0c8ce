"""What every reader makes of a file: tables of text, not yet tied to any method."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

MOST_LINES = 50_000
# A logger's or a sounder's table may be longer than other files: two years by the minute.
MOST_LOGGED_LINES = 1_200_000
LARGEST_LOG_BYTES = 80_000_000
LONGEST_LINE = 10_000
# A longer pause than this, with a change of date, is the day between two nights.
LONGEST_PAUSE_S = 8 * 3600


class Line(NamedTuple):
    number: int  # in the file, from 1
    cells: Sequence[str]


class Skipped(NamedTuple):
    """A line of the file that is not imported, and why."""

    number: int
    reason: str
    text: str

    def __str__(self) -> str:
        shown = "".join(c if c.isprintable() else " " for c in self.text[:200])
        shown = " ".join(shown.split())
        if len(shown) > 60:
            shown = f"{shown[:60]}…"
        return f"line {self.number}: {self.reason}: {shown}"


class GivenPlace(NamedTuple):
    """Coordinates in an instrument's file: any of east, north and height, in metres. `entered`
    is whether they were typed or uploaded rather than computed; None if the file does not say."""

    point: str
    values: dict[str, float]
    entered: bool | None
    after_line: int  # of the last shot before them, or 0
    of_station: bool


@dataclass
class Sheet:
    """One set-up of the instrument. Each of `facts` is a setting's name and its value, as in
    ("date", "2026-08-10"); `tables` are the further tables of a method, such as its places."""

    header: Sequence[str]
    lines: list[Line] = field(default_factory=list)
    facts: list[Line] = field(default_factory=list)
    tables: dict[str, "Sheet"] = field(default_factory=dict)
    station: str = ""
    # An instrument's distances and heights in metres, line for line. Star pages do not read it.
    survey: "Sheet | None" = None
    set_up: int = 0  # sheets with one number differ only in the circle's zero
    backsight: Line | None = None  # a point, and the reading that the circle was given on it

    def cells(self, column: int) -> list[str]:
        """The column's cells that hold anything."""
        return [cell for line in self.lines for cell in line.cells[column : column + 1] if cell]


@dataclass
class Source:
    """A whole file. Its `facts` hold for every sheet, and `format` is only for showing.

    It is `exact` if it was made from a book: then nothing is inferred, and angles other than
    circle readings are degrees from north. It has a `free_layout` if a person chose its headings
    and the lines above them, as in a spreadsheet, and not an instrument.
    """

    format: str
    sheets: list[Sheet] = field(default_factory=list)
    facts: list[Line] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    exact: bool = False
    free_layout: bool = False
    name: str = "the pasted cells"
    encoding: str = ""  # a legacy code page that was guessed, or any that was named
    worksheets: list[str] = field(default_factory=list)  # a workbook's, if they hold anything
    # The east, north and height in metres that an instrument's file gives, by point.
    points: dict[str, dict[str, float]] = field(default_factory=dict)
    places: list[GivenPlace] = field(default_factory=list)  # each record behind `points`
    sky_remarks: set[str] = field(default_factory=set)  # those that do not concern a survey

    def remark_for_sky(self, text: str) -> None:
        self.sky_remarks.add(text)
        self.remark(text)

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)


def skipped_line(line: Line, reason: str) -> Skipped:
    return Skipped(line.number, reason, " | ".join(cell for cell in line.cells if cell))
