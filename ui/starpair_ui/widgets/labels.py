"""Placing labels on a chart so that none covers another or leaves the chart."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from starpair_ui.look import theme

# The sides of a point in order of preference, as steps to the right and downwards.
_SIDES = ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
_ABOVE_OR_BELOW = ((0, -1), (0, 1))


class Disc(NamedTuple):
    """A round chart on the screen."""

    middle: QPointF
    radius: float

    def at(self, x: float, y: float) -> QPointF:
        """From the chart's own coordinates: y upwards, and the rim at 1."""
        return QPointF(self.middle.x() + x * self.radius, self.middle.y() - y * self.radius)

    def contains(self, box: QRectF) -> bool:
        off = box.center() - self.middle
        corner = math.hypot(abs(off.x()) + box.width() / 2, abs(off.y()) + box.height() / 2)
        return corner <= self.radius


class Label(NamedTuple):
    """`clearance` is the radius of the symbol at `point`, in pixels."""

    text: str
    point: QPointF
    colour: str
    clearance: float = 3.0
    bold: bool = False
    centred: bool = False  # above or below its point, for points in a row


class Wanted(NamedTuple):
    """A label's needs. One that `insists` covers an obstacle rather than being left out."""

    point: QPointF
    size: QSizeF
    clearance: float
    insists: bool = False
    centred: bool = False


def place(
    wanted: Sequence[Wanted], chart: QRectF | Disc, obstacles: Sequence[QRectF] = ()
) -> list[QRectF | None]:
    """A box beside each point, or None if there is no room. The earlier have the first choice."""
    taken: list[QRectF] = []
    boxes: list[QRectF | None] = []
    for point, size, clearance, insists, centred in wanted:
        inside = filter(chart.contains, _beside(point, size, clearance, centred))
        free = [box for box in inside if not any(map(box.intersects, taken))]
        clear = (box for box in free if not any(map(box.intersects, obstacles)))
        box = next(clear, free[0] if free and insists else None)
        boxes.append(box)
        if box is not None:
            taken.append(box)
    return boxes


def _beside(point: QPointF, size: QSizeF, clearance: float, centred: bool) -> Iterator[QRectF]:
    for gap in (clearance + 1, clearance + 8):
        for right, down in _ABOVE_OR_BELOW if centred else _SIDES:
            box = QRectF(QPointF(), size)
            step = QPointF(right * (gap + size.width() / 2), down * (gap + size.height() / 2))
            box.moveCenter(point + step)
            yield box


def around(point: QPointF, radius: float) -> QRectF:
    return QRectF(point.x() - radius, point.y() - radius, 2 * radius, 2 * radius)


def paint_labels(
    painter: QPainter,
    labels: Sequence[Label],
    chart: QRectF | Disc,
    obstacles: Sequence[QRectF] = (),
) -> list[tuple[str, QRectF]]:
    """Paint those that have room, the most important first, and return them with their boxes.
    Only a bold one may cover a symbol or an obstacle, if it must."""
    fonts = {False: painter.font(), True: QFont(painter.font())}
    fonts[True].setBold(True)
    sizes = [QFontMetricsF(fonts[label.bold]).size(0, label.text) for label in labels]
    wanted = [
        Wanted(label.point, size + QSizeF(4, 0), label.clearance, label.bold, label.centred)
        for label, size in zip(labels, sizes, strict=True)
    ]
    symbols = [around(label.point, label.clearance) for label in labels]
    ground = QColor(theme.current().base)
    ground.setAlphaF(0.8)
    painted = []
    for label, box in zip(labels, place(wanted, chart, [*obstacles, *symbols]), strict=True):
        if box is not None:
            painter.fillRect(box, ground)
            painter.setFont(fonts[label.bold])
            painter.setPen(QColor(label.colour))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label.text)
            painted.append((label.text, box))
    painter.setFont(fonts[False])
    return painted
