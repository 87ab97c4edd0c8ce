"""Tonight's sky on the first screen. It is painted directly, so that the start need not wait
for matplotlib."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from starpair.observing.session import Session
from starpair.sky.horizon import Site
from starpair.sky.names import star_at
from starpair.sky.tonight import SkyTonight, sky_tonight
from starpair_ui.look import theme

_NAMED_TO_MAGNITUDE = 1.4
_CENTRE = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class SkyNow(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sky: SkyTonight | None = None
        self.setMinimumSize(160, 160)

    def show_site(self, site: Site | None, name: str) -> None:
        self.sky = sky_tonight(site, name, self._session.now_mjd())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sky is None:
            return
        colours, dome, line = theme.current(), self.sky.dome, self.fontMetrics().height()
        radius = min(self.width() - 2.6 * line, self.height() - 6 * line) / 2
        middle = QPointF(self.width() / 2, self.height() / 2 + line)

        def at(x: float, y: float) -> QPointF:
            return middle + QPointF(x, -y) * radius

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.text))
            painter.drawText(
                QRectF(0, middle.y() - radius - 4.3 * line, self.width(), 3 * line),
                _CENTRE,
                self.sky.caption,
            )
            for letter, x, y in (("N", 0, 1), ("E", -1, 0), ("S", 0, -1), ("W", 1, 0)):
                point = at(x, y) + QPointF(x, -y) * 0.7 * line
                painter.drawText(
                    QRectF(point.x() - line, point.y() - line, 2 * line, 2 * line), _CENTRE, letter
                )
            horizon = QPainterPath()
            horizon.addEllipse(middle, radius, radius)
            painter.fillPath(horizon, QColor(colours.base))
            painter.strokePath(horizon, QPen(QColor(colours.dim)))
            painter.setClipPath(horizon)
            painter.setPen(QColor(colours.line))
            for start, end in dome.lines.tolist():
                painter.drawLine(at(*start), at(*end))
            painter.setClipping(False)
            painter.setBrush(QColor(colours.text))
            for index, point, magnitude in zip(
                dome.indices.tolist(), dome.stars.tolist(), dome.magnitudes.tolist(), strict=True
            ):
                size = min(radius / 400, 0.7) * (5.6 - magnitude)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.drawEllipse(at(*point), size, size)
                if magnitude < _NAMED_TO_MAGNITUDE and radius > 12 * line:
                    name = star_at(index).name
                    inwards = (
                        6 if point[0] < 0.4 else -6 - self.fontMetrics().horizontalAdvance(name)
                    )
                    painter.setPen(QColor(colours.accent))
                    painter.drawText(at(*point) + QPointF(inwards, -3), name)
