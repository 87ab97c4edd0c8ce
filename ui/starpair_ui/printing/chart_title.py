"""The chart's title block, in one column beside the chart or in three below it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from starpair.report.chart_texts import KEY, WARNING, ChartTitle
from starpair.station.chart.contours import TINTED_LEVELS_M
from starpair_ui.look.theme import Theme
from starpair_ui.printing.chart_border import paint_scale_bar
from starpair_ui.printing.chart_picture import danger_pen, paint_mark, tint_colour
from starpair_ui.printing.layout import Strip, cells_strip, paginate, text_strip
from starpair_ui.printing.lettering import BODY, MM, SMALL, SMALLEST, text_width
from starpair_ui.printing.sketch import GAP, LINE, Sketch

_PADDING = 3 * MM
_COLUMN = 55 * MM
_AREA, _NOTE = 130, SMALLEST - 4
_LONGEST = 300  # characters of one entry


def paint_title(
    sketch: Sketch, box: QRectF, title: ChartTitle, scale_words: str, bar_scale: float
) -> None:
    """`bar_scale` is the picture's units for a metre. A long title is set smaller."""
    painter, inner = sketch.painter, box.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING)
    count = max(round(inner.width() / _COLUMN), 1)
    pitch = (inner.width() + _PADDING) / count
    for shrunk in (0.93**step for step in range(20)):
        width, height = (pitch - _PADDING) / shrunk, inner.height() / shrunk
        strips = list(_strips(title, scale_words, bar_scale / shrunk, width))
        columns = paginate(strips, height)
        if len(columns) <= count and all(strip.height <= height for strip in strips):
            break
    painter.setPen(QPen(QColor(sketch.theme.text), 11))
    painter.drawRect(box.adjusted(6, 6, -6, -6))
    for number, column in enumerate(columns):
        for y, strip in column:
            painter.save()
            painter.translate(inner.left() + number * pitch, inner.top() + y * shrunk)
            painter.scale(shrunk, shrunk)
            strip.paint(painter, sketch.theme)
            painter.restore()


def _strips(title: ChartTitle, scale_words: str, bar_scale: float, width: float) -> Iterator[Strip]:
    def paint_warning(painter: QPainter, theme: Theme) -> None:
        box = QRectF(5, 0, width - 10, 2 * LINE)
        painter.setPen(QPen(QColor(theme.east), 10))
        painter.drawRect(box)
        size = min(110, int(100 * (width - LINE) / text_width(WARNING, 100, True)))
        Sketch(painter, theme).text(WARNING, box.center(), colour=theme.east, size=size, bold=True)

    def paint_bar(painter: QPainter, theme: Theme) -> None:
        paint_scale_bar(Sketch(painter, theme), QPointF(), width, bar_scale)

    yield text_strip("WORKING CHART", width, SMALLEST, 0)
    widest = max((text_width(word, _AREA, True) for word in title.area.split()), default=0)
    size = _AREA if len(title.area) < 40 and widest <= width else BODY
    yield text_strip(_breakable(title.area), width, size, 15, bold=True)
    yield Strip(2 * LINE, paint_warning, 60)
    yield text_strip("DEPTHS IN METRES", width, SMALL, 70, bold=True)
    yield replace(text_strip(scale_words, width, SMALLEST + 4, 20), clings=True)
    yield Strip(2 * LINE, paint_bar, 30)
    names = max(text_width(name, SMALLEST) for name, _ in title.facts) + 100
    widths = names - 50, width - names + 140
    for number, (name, value) in enumerate(title.facts):
        cells = name.replace(" ", "\N{NO-BREAK SPACE}"), _breakable(value)
        strip = cells_strip(cells, widths, SMALLEST, 2, dim=1)
        yield replace(strip, space_before=0 if number else 40)
    yield Strip(3.4 * LINE, partial(_paint_key, width), 70)
    yield text_strip(KEY, width, _NOTE, 40)
    for caution in title.cautions:
        yield text_strip(_breakable(caution), width, _NOTE, 45)


def _paint_key(width: float, painter: QPainter, theme: Theme) -> None:
    sketch, third = Sketch(painter, theme), width / len(TINTED_LEVELS_M)
    for number, level_m in enumerate(TINTED_LEVELS_M):
        box = QRectF(number * third, 0, third, LINE)
        painter.fillRect(box, tint_colour(theme, level_m))
        text = f"to {level_m:g} m" if level_m else "dries"
        sketch.text(text, box.center(), size=_NOTE)
    y, end = 1.8 * LINE, 1.6 * LINE
    paint_mark(sketch, QPointF(end / 2, y + 8))
    sketch.text("mark", QPointF(end + GAP, y), (0.0, 0.5), size=_NOTE)
    painter.setPen(danger_pen(theme))
    painter.drawLine(QPointF(third, y), QPointF(third + 1.3 * end, y))
    sketch.text("danger circle", QPointF(third + 1.3 * end + GAP, y), (0.0, 0.5), size=_NOTE)
    sketch.line([QPointF(0, y + LINE), QPointF(end, y + LINE)], theme.dim, 3)
    sketch.text("line: number · day and time", QPointF(end + GAP, y + LINE), (0.0, 0.5), size=_NOTE)


def _breakable(text: str) -> str:
    """Of bounded length, and with no word too long for a column."""
    text = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    return re.sub(r"\S{22}(?=\S)", lambda word: f"{word[0]} ", text)
