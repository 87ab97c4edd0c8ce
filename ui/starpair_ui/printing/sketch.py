"""Axes, lines, markers and labels for printed figures. All stay vectors and text in a PDF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import LINE_SPACING, SMALL, SMALLEST, font, text_width
from starpair_ui.widgets.ticks import Tick

Dash = Literal["solid", "dashed", "dotted"]
Marker = Literal["dot", "square", "open", "cross"]

GAP = 35  # between an axis and its numbers, or a marker and its label
LINE = SMALL * LINE_SPACING
_DASHES = {"dashed": [3.7, 1.6], "dotted": [1.0, 1.8]}  # in widths of the line
_TICK, _HAIR = 22, 3
_CENTRED = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip)


@dataclass(frozen=True)
class Frame:
    """A box on the paper, with the values at its left and right, and at its bottom and top."""

    box: QRectF
    x_ends: tuple[float, float]
    y_ends: tuple[float, float]

    def x(self, value: float) -> float:
        left, right = self.x_ends
        return self.box.left() + (value - left) / (right - left) * self.box.width()

    def y(self, value: float) -> float:
        bottom, top = self.y_ends
        return self.box.bottom() - (value - bottom) / (top - bottom) * self.box.height()

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(self.x(x), self.y(y))

    def points(self, xs: Iterable[float], ys: Iterable[float]) -> list[QPointF]:
        return [self.point(x, y) for x, y in zip(xs, ys, strict=True)]


def side_room(ticks: Sequence[Tick]) -> float:
    """The width that an upright axis needs for its numbers and its title."""
    return max((text_width(tick.label, SMALL) for tick in ticks), default=0) + 2 * GAP + LINE


def _text_box(text: str, at: QPointF, anchor: tuple[float, float], size: int, bold: bool) -> QRectF:
    width, height = text_width(text, size, bold), size * LINE_SPACING * (text.count("\n") + 1)
    return QRectF(at.x() - anchor[0] * width, at.y() - anchor[1] * height, width, height)


class Sketch:
    """One figure being drawn. It remembers its markers and labels, to keep new labels off them."""

    def __init__(self, painter: QPainter, theme: Theme) -> None:
        self.painter, self.theme = painter, theme
        self._taken: list[QRectF] = []

    def text(
        self,
        text: str,
        at: QPointF,
        anchor: tuple[float, float] = (0.5, 0.5),
        *,
        colour: str = "",
        size: int = SMALL,
        bold: bool = False,
        room: float | None = None,
    ) -> None:
        """`anchor` is the part of the text's width and height that lies left of and above `at`.
        A text wider than `room` loses its middle."""
        if room is not None and text_width(text, size, bold) > room:
            metrics = QFontMetricsF(font(size, bold))
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)
        self.painter.setFont(font(size, bold))
        self.painter.setPen(QColor(colour or self.theme.text))
        self.painter.drawText(_text_box(text, at, anchor, size, bold), _CENTRED, text)

    def label(
        self, text: str, at: QPointF, within: QRectF, colour: str, way: int = 1, bold: bool = False
    ) -> None:
        """Beside a point, on the side `way` (−1 is left) if there is room, and over any lines."""
        boxes = [
            _text_box(
                text,
                at + QPointF(side * GAP, level * (lines * LINE + GAP / 2)),
                (float(side < 0), float(level < 0)),
                SMALLEST,
                bold,
            )
            for lines in (0, 1, 2)
            for side in (way, -way)
            for level in (1, -1)
        ]
        box = min(
            boxes, key=lambda b: (not within.contains(b), sum(map(b.intersects, self._taken)))
        )
        self._taken.append(box)
        self.painter.fillRect(box, QColor(self.theme.base))
        self.text(text, box.center(), colour=colour, size=SMALLEST, bold=bold)

    def keep_clear(self, box: QRectF) -> None:
        self._taken.append(box)

    def line(
        self, points: Sequence[QPointF], colour: str, width: float, dash: Dash = "solid"
    ) -> None:
        pen = QPen(QColor(colour), width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if dash != "solid":
            pen.setDashPattern(_DASHES[dash])
        self.painter.setPen(pen)
        self.painter.drawPolyline(QPolygonF(points))

    def marker(self, at: QPointF, shape: Marker, colour: str, radius: float = 22) -> None:
        box = QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius)
        self._taken.append(box)
        if shape == "cross":
            self.line([box.topLeft(), box.bottomRight()], colour, 10)
            self.line([box.topRight(), box.bottomLeft()], colour, 10)
            return
        self.painter.setPen(QPen(QColor(colour), 7))
        if shape != "open":
            self.painter.setBrush(QColor(colour))
        if shape == "dot":
            self.painter.drawEllipse(box)
        else:
            self.painter.drawRect(box)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def grid(self, frame: Frame, x_ticks: Sequence[Tick], y_ticks: Sequence[Tick]) -> None:
        """The frame's outline, and a faint line at every tick."""
        box = frame.box
        xs, ys = [frame.x(t.value) for t in x_ticks], [frame.y(t.value) for t in y_ticks]
        self.painter.setPen(QPen(QColor(self.theme.line), _HAIR))
        for line in (
            *(QLineF(x, box.top(), x, box.bottom()) for x in xs),
            *(QLineF(box.left(), y, box.right(), y) for y in ys),
        ):
            self.painter.drawLine(line)
        self.painter.setPen(QPen(QColor(self.theme.dim), 2 * _HAIR))
        self.painter.drawRect(box)

    def level_axis(
        self, frame: Frame, ticks: Sequence[Tick], title: str, above: bool = False
    ) -> None:
        edge, out = (frame.box.top(), -1) if above else (frame.box.bottom(), 1)
        anchor = 0.5, float(above)
        for value, label in ticks:
            x = frame.x(value)
            self.line([QPointF(x, edge), QPointF(x, edge + out * _TICK)], self.theme.dim, 2 * _HAIR)
            self.text(label, QPointF(x, edge + out * GAP), anchor, colour=self.theme.dim)
        lines = max((tick.label.count("\n") + 1 for tick in ticks), default=1)
        self.text(title, QPointF(frame.box.center().x(), edge + out * (GAP + lines * LINE)), anchor)

    def upright_axis(
        self, frame: Frame, ticks: Sequence[Tick], title: str, room: float, colour: str = ""
    ) -> None:
        """It takes `room` to the right of the frame or, if that is negative, to the left."""
        edge, out = (frame.box.right(), 1) if room > 0 else (frame.box.left(), -1)
        for value, label in ticks:
            y = frame.y(value)
            self.line([QPointF(edge, y), QPointF(edge + out * _TICK, y)], self.theme.dim, 2 * _HAIR)
            at = QPointF(edge + out * GAP, y)
            self.text(label, at, (float(out < 0), 0.5), colour=colour or self.theme.dim)
        self.painter.save()
        self.painter.translate(edge + room - out * LINE / 2, frame.box.center().y())
        self.painter.rotate(-90)
        self.text(title, QPointF(), colour=colour, room=frame.box.height() + 3 * LINE)
        self.painter.restore()
