"""The pen with which the form's small pictures are drawn."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from starpair_ui.look import theme

# Everything is drawn on a sheet of this size, which is then scaled to the widget.
WIDTH, HEIGHT, _CAPTION_TOP = 260, 150, 114
MIDDLE_X, MIDDLE_Y = 130, 57


class Sketch:
    """Lines, discs and words. Colours are given by their names in the theme."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter

    def _use(self, colour: str, width: float = 1.2, fill: str = "") -> None:
        colours = theme.current()
        self.painter.setPen(QPen(QColor(getattr(colours, colour)), width))
        self.painter.setBrush(QColor(getattr(colours, fill)) if fill else Qt.BrushStyle.NoBrush)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: str = "dim", width: float = 1.2
    ) -> None:
        self._use(colour, width)
        self.painter.drawLine(QPointF(x1, y1), QPointF(x2, y2))

    def disc(self, x: float, y: float, radius: float, colour: str = "dim", fill: str = "") -> None:
        self._use(colour, fill=fill)
        self.painter.drawEllipse(QPointF(x, y), radius, radius)

    def box(self, area: QRectF, colour: str = "dim", fill: str = "", corner: float = 2) -> None:
        self._use(colour, fill=fill)
        self.painter.drawRoundedRect(area, corner, corner)

    def words(self, x: float, y: float, text: str, colour: str = "dim") -> None:
        self._use(colour)
        self.painter.drawText(QRectF(x - 120, y - 20, 240, 40), Qt.AlignmentFlag.AlignCenter, text)

    def head(self, x: float, y: float, heading_deg: float) -> None:
        """The tip of an arrow."""
        for barb_deg in (155, -155):
            self.line(x, y, *step(x, y, heading_deg + barb_deg, 8), "accent", 2)

    def turn(self, x: float, y: float, radius: float, from_deg: float, to_deg: float) -> None:
        """An arc with an arrow's tip at its end."""
        self._use("accent", 2)
        area = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
        self.painter.drawArc(area, round(16 * (90 - from_deg)), round(16 * (from_deg - to_deg)))
        self.head(*step(x, y, to_deg, radius), to_deg + math.copysign(82, to_deg - from_deg))

    def caption(self, text: str) -> None:
        self._use("text")
        area = QRectF(0, _CAPTION_TOP, WIDTH, HEIGHT - _CAPTION_TOP)
        self.painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)


def step(x: float, y: float, heading_deg: float, length: float) -> tuple[float, float]:
    """Headings count clockwise from the top of the picture."""
    heading_rad = math.radians(heading_deg)
    return x + length * math.sin(heading_rad), y - length * math.cos(heading_rad)
