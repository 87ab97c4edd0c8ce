"""Text, tables and figures as strips, and the strips as pages.

Lengths are in tenths of a point, so that text is measured the same on screen and on paper.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from starpair.reduction import blocks
from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import BODY, LINE_SPACING, MM, SMALL, SMALLEST, font, text_width

_WRAP = int(Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip)
_LEFT, _RIGHT = (_WRAP | int(a) for a in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight))
_CELL_GAP = 90
_WHOLE_TABLE_ROWS = 26  # a table up to this long is not divided between pages


@dataclass(frozen=True)
class Strip:
    """Something that cannot be divided. `paint` draws it with its top left at the origin.

    `header` is repeated when the strip begins a page; `clings` keeps it with the next one.
    """

    height: float
    paint: Callable[[QPainter, Theme], None]
    space_before: float = 0.0
    clings: bool = False
    header: "Strip | None" = None
    new_page: bool = False
    joined: bool = False  # to the one before


def _height(text: str, width: float, size: int, bold: bool = False) -> float:
    if "\n" not in text and text_width(text, size, bold) <= width:
        return size * LINE_SPACING
    return (
        QFontMetricsF(font(size, bold)).boundingRect(QRectF(0, 0, width, 1e6), _LEFT, text).height()
    )


def text_strip(
    text: str, width: float, size: int, before: float, bold: bool = False, indent: float = 0
) -> Strip:
    height = _height(text, width - indent, size, bold)

    def paint(painter: QPainter, theme: Theme) -> None:
        painter.setFont(font(size, bold))
        painter.setPen(QColor(theme.text))
        painter.drawText(QRectF(indent, 0, width - indent, height), _LEFT, text)

    return Strip(height, paint, before)


def _column_widths(grid: blocks.Grid, width: float) -> tuple[list[float], int]:
    """The largest type at which the table fits; failing that, the widest columns wrap."""
    lines = [grid.header, *grid.rows]
    count = max(map(len, lines))
    for size in (BODY - 4, SMALL, SMALLEST + 4, SMALLEST):
        widths = [
            max(text_width(line[c], size) for line in lines if c < len(line)) + _CELL_GAP
            for c in range(count)
        ]
        if sum(widths) <= width:
            spare = (width - sum(widths)) / count
            return [w + (spare if grid.writing_room else min(spare, 200)) for w in widths], size
    limit = width
    while sum(min(w, limit) for w in widths) > width:
        limit *= 0.97
    return [min(w, limit) for w in widths], SMALLEST


def cells_strip(
    cells: Sequence[str],
    widths: Sequence[float],
    size: int,
    text_columns: int,
    *,
    rule: bool = False,
    dim: int = 0,
    struck: bool = False,
    boxed: bool = False,
) -> Strip:
    """One line of a table; its first `dim` cells are set lighter."""
    boxes = list(zip(cells, widths, strict=False))
    height = max((_height(text, w - _CELL_GAP, size) for text, w in boxes), default=size) + 22
    height = max(height, 8.5 * MM) if boxed else height

    def paint(painter: QPainter, theme: Theme) -> None:
        painter.setFont(font(size, struck=struck))
        left = 0.0
        for c, (text, w) in enumerate(boxes):
            painter.setPen(QColor(theme.dim if c < dim else theme.text))
            on_left = c < text_columns
            start = left + (_CELL_GAP / 3 * boxed if on_left else _CELL_GAP * 2 / 3)
            painter.drawText(
                QRectF(start, 10, w - _CELL_GAP, height), _LEFT if on_left else _RIGHT, text
            )
            if boxed:
                painter.setPen(QPen(QColor(theme.line), 4))
                painter.drawRect(QRectF(left, 0, w, height))
            left += w
        if rule:
            painter.fillRect(QRectF(0, height - 3, sum(widths), 5), QColor(theme.line))

    return Strip(height, paint)


def grid_strips(grid: blocks.Grid, width: float) -> Iterator[Strip]:
    widths, size = _column_widths(grid, width)
    line = partial(cells_strip, widths=widths, size=size, text_columns=grid.text_columns)
    header = line(grid.header, rule=True, dim=len(widths))
    yield replace(header, space_before=50, clings=bool(grid.rows))
    last = len(grid.rows) - 1
    for n, cells in enumerate(grid.rows):
        strip = line(cells, rule=n == last, struck=n in grid.struck, boxed=grid.writing_room)
        whole = last < _WHOLE_TABLE_ROWS and not grid.writing_room
        yield replace(strip, header=header, clings=n < last and (whole or n in (0, last - 1)))


def facts_strips(facts: blocks.Facts, width: float) -> Iterator[Strip]:
    names = max((text_width(name, BODY) for name, _ in facts.items), default=0) + _CELL_GAP
    names = min(max(names, 34 * MM), width / 2)
    for n, item in enumerate(facts.items):
        strip = cells_strip(item, (names, width - names), BODY, 2, dim=1)
        yield replace(strip, space_before=0 if n else 40)


def figure_strip(
    draw: Callable[[QPainter, QRectF, Theme], None], width: float, height_mm: float
) -> Strip:
    def paint(painter: QPainter, theme: Theme) -> None:
        draw(painter, QRectF(0, 0, width, height_mm * MM), theme)

    return Strip(height_mm * MM, paint, 80)


def paginate(every: Sequence[Strip], height: float) -> list[list[tuple[float, Strip]]]:
    """Each page's strips with their distance from its top."""
    pages: list[list[tuple[float, Strip]]] = [[]]
    y = 0.0
    clings = [a.clings or b.joined for a, b in pairwise(every)] + [False]
    for n, strip in enumerate(every):
        needed = strip.space_before + strip.height
        if n == 0 or not clings[n - 1]:
            run, k = needed, n
            while clings[k] and not every[k + 1].new_page:
                k += 1
                run += every[k].space_before + every[k].height
            needed = run if run <= height else needed
        if y and (strip.new_page or y + needed > height):
            pages.append([(0.0, strip.header)] if strip.header else [])
            y = strip.header.height if strip.header else 0.0
        y += strip.space_before if y else 0.0
        pages[-1].append((y, strip))
        y += strip.height
    return pages
