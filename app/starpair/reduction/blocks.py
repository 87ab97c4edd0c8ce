"""The pieces of a printed sheet, as plain data. All text is plain text, never markup."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Heading:
    """A `joined` one stays on the page of what precedes it, as signatures must."""

    text: str
    level: int = 2
    joined: bool = False


@dataclass(frozen=True)
class Paragraph:
    """A `formula` is set apart; a `strong` one stands out; a `small` one is a footnote."""

    text: str
    style: Literal["plain", "formula", "strong", "small"] = "plain"


@dataclass(frozen=True)
class Facts:
    """Labelled values, one a line."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Grid:
    """A table. The first `text_columns` are set left, the rest right; `struck` rows are
    crossed out. `writing_room` makes the rows tall enough to fill in by hand."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    struck: frozenset[int] = frozenset()
    writing_room: bool = False


Style = Literal["points", "open", "crosses", "line", "dashed", "bold"]


@dataclass(frozen=True)
class Series:
    """Each style has its own marker or dash, so that a plot needs no colour."""

    x: Sequence[float]
    y: Sequence[float]
    style: Style = "points"
    label: str = ""
    point_labels: Sequence[str] = ()


@dataclass(frozen=True)
class Plot:
    """`square` gives both axes one scale; with `dates`, x is a Modified Julian Date.
    `tab` is a word or two for it, where a page's plots are shown one at a time."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    zero_line: bool = False
    square: bool = False
    dates: bool = False
    tab: str = ""


@dataclass(frozen=True)
class Drawing:
    """A figure that a named painter in the window's package draws from its `subject`."""

    painter: str
    subject: object
    height_mm: float = 90.0


@dataclass(frozen=True)
class ChartPages:
    """The working chart on pages of its own, at 1:`scale` or else as large as fits on one."""

    chart: object
    scale: int | None = None


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Facts | Grid | Plot | Drawing | ChartPages | PageBreak


def steps(
    titles: Sequence[str], lines: Sequence[tuple[str, str, Sequence[str]]], across: int = 4
) -> list[Block]:
    """The classical layout of a computation: a step a line, as (name, symbol, values), and a
    column for each pointing. It is cut into tables of `across` columns to fit the paper."""
    return [
        Grid(
            ["", "", *titles[start : start + across]],
            [[name, symbol, *values[start : start + across]] for name, symbol, values in lines],
            text_columns=2,
        )
        for start in range(0, len(titles), across)
    ]


def steps_by_column(
    titles: Sequence[str], columns: Sequence[Mapping[tuple[str, str], str]], across: int = 4
) -> list[Block]:
    """The same from each column's values by (name, symbol). The longest column sets the order
    of the steps, and one that lacks a step is blank there."""
    keys = dict.fromkeys(key for column in sorted(columns, key=len)[::-1] for key in column)
    lines = [(*key, [column.get(key, "") for column in columns]) for key in keys]
    return steps(titles, lines, across)
