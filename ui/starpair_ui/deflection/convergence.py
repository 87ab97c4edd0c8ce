"""The small plot of ξ and η, with their whole errors, against the number of stars."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from starpair.notation.constants import ARCSEC
from starpair.reduction.results import Result
from starpair_ui.look import theme

_MARGIN_PX = 6
_LEAST_STARS_SHOWN = 12
_HALF_HEIGHT_IN_ERRORS = 3.5
_Align = Qt.AlignmentFlag


class ConvergencePlot(QWidget):
    """Two strips side by side. Each is centred on the latest value, and the shaded band is the
    accuracy wanted."""

    def __init__(self) -> None:
        super().__init__()
        self.history: Mapping[int, Sequence[Result]] = {}
        self._wanted_rad = ARCSEC
        self.setMinimumHeight(80)
        self.setAccessibleName("ξ and η after each star")

    def sizeHint(self) -> QSize:
        return QSize(400, 160)

    def show_history(self, history: Mapping[int, Sequence[Result]], wanted_rad: float) -> None:
        """`history` has ξ and η by the number of stars."""
        self.history, self._wanted_rad = history, wanted_rad
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, half = theme.current(), self.width() / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.base))
            if not self.history:
                return
            for k in range(2):
                points = {count: pair[k] for count, pair in sorted(self.history.items())}
                self._draw_strip(painter, QRectF(k * half, 0, half, self.height()), points)

    def _draw_strip(self, painter: QPainter, room: QRectF, points: Mapping[int, Result]) -> None:
        colours, metrics = theme.current(), self.fontMetrics()
        line_px, left_px = metrics.height(), metrics.horizontalAdvance("−00.0″") + 2 * _MARGIN_PX
        frame = room.adjusted(left_px, line_px + _MARGIN_PX, -_MARGIN_PX, -line_px - 2)
        latest = points[max(points)]
        reach_rad = _HALF_HEIGHT_IN_ERRORS * max(latest.total_sigma or 0.0, self._wanted_rad)
        first, last = min(points), max(*points, _LEAST_STARS_SHOWN)

        def place(count: float, value_rad: float) -> QPointF:
            across = (count - first + 0.5) / (last - first + 1)
            up = (value_rad - latest.value) / reach_rad / 2
            return QPointF(
                frame.left() + across * frame.width(), frame.center().y() - up * frame.height()
            )

        top_left = place(first - 0.5, latest.value + self._wanted_rad)
        band = QRectF(top_left, place(last + 0.5, latest.value - self._wanted_rad))
        painter.fillRect(band, QColor(colours.selection))
        painter.setPen(QColor(colours.line))
        painter.drawRect(frame)
        painter.setPen(QColor(colours.dim))
        title = QRectF(frame.left(), room.top() + 2, frame.width(), line_px)
        painter.drawText(title, _Align.AlignLeft, f"{latest.quantity.symbol}, star by star")
        for share in (-0.8, 0.0, 0.8):
            value_rad = latest.value + share * reach_rad
            top = place(first, value_rad).y() - line_px / 2
            text = f"{value_rad / ARCSEC:+.1f}″".replace("-", "−")
            box = QRectF(room.left(), top, left_px - _MARGIN_PX / 2, line_px)
            painter.drawText(box, _Align.AlignRight | _Align.AlignVCenter, text)
        for count in {first, (first + last) // 2, last}:
            box = QRectF(place(count, 0).x() - 20, frame.bottom(), 40, line_px)
            painter.drawText(box, _Align.AlignCenter, str(count))
        painter.setClipRect(frame)
        painter.setPen(QPen(QColor(colours.accent), 1.5))
        painter.setBrush(QColor(colours.accent))
        for count, result in points.items():
            sigma_rad = result.total_sigma or 0.0
            ends = (place(count, result.value + way * sigma_rad) for way in (-1, 1))
            painter.drawLine(*ends)
            painter.drawEllipse(place(count, result.value), 2.5, 2.5)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setClipping(False)
