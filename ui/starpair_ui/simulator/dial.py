"""A chronometer's dial, and the lamp that shows its beat to those who cannot hear it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPen, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.notation import printing
from starpair_ui.look import theme


class Dial(QWidget):
    """The long hand shows the seconds, as on an observer's regulator; the hours run to 24.
    Without a reading there is only the lamp, for a time signal."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: tuple[str, float | None, bool] = "", 0.0, False
        self.setMinimumSize(150, 110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Chronometer")

    def show_time(self, name: str, reading_s: float | None, lit: bool) -> None:
        if (name, reading_s, lit) != self.shown:
            self.shown = name, reading_s, lit
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, (name, reading_s, lit) = theme.current(), self.shown
        line = self.fontMetrics().height()
        radius = min(self.width(), self.height() - line - 4) / 2 - 2
        centre = QPointF(self.width() / 2, (self.height() - line - 4) / 2)
        text = name if reading_s is None else f"{printing.clock_text(reading_s, 1)} {name}"
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(look.text))
            below = QRectF(0, centre.y() + radius + 4, self.width(), line)
            painter.drawText(below, Qt.AlignmentFlag.AlignCenter, text)
            painter.translate(centre)
            painter.scale(radius / 100, radius / 100)
            if reading_s is not None:
                self._draw_face(painter, look)
            painter.setPen(QPen(QColor(look.dim), 1.5))
            painter.setBrush(QColor(look.east if lit else look.base))
            lamp = (QPointF(), 40) if reading_s is None else (QPointF(88, -88), 10)
            painter.drawEllipse(lamp[0], lamp[1], lamp[1])
            if reading_s is not None:
                self._draw_hands(painter, look, reading_s)

    def _draw_face(self, painter: QPainter, look: theme.Theme) -> None:
        painter.setPen(QPen(QColor(look.dim), 4))
        painter.setBrush(QColor(look.base))
        painter.drawEllipse(QPointF(), 98, 98)
        font = QFont(self.font())
        for second in range(60):
            outward = QTransform().rotate(6 * second).map(QPointF(0, -1))
            painter.setPen(QPen(QColor(look.text), 1 if second % 5 else 2.5))
            painter.drawLine(outward * 94, outward * (87 if second % 5 else 83))
            numerals = [(70, 16, second or 60)] if second % 10 == 0 else []
            if second % 15 == 0:
                numerals.append((44, 11, second * 2 // 5))
            for distance, size, number in numerals:
                font.setPixelSize(size)
                painter.setFont(font)
                box = QRectF(
                    outward * distance - QPointF(15, 10), outward * distance + QPointF(15, 10)
                )
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(number))

    def _draw_hands(self, painter: QPainter, look: theme.Theme, reading_s: float) -> None:
        hands = ((86400, 34, 5, look.dim), (3600, 60, 3, look.dim), (60, 92, 1.8, look.east))
        for period_s, length, width, colour in hands:
            outward = QTransform().rotate(reading_s % period_s / period_s * 360).map(QPointF(0, -1))
            painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(outward * -length / 6, outward * length)
        painter.setBrush(QColor(look.east))
        painter.drawEllipse(QPointF(), 3, 3)
