"""Tonight's sky on the first screen. It is painted directly, so that the start need not wait
for matplotlib."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from starpair.observing.session import Session
from starpair.sky.horizon import Site
from starpair.sky.tonight import SkyTonight, sky_tonight
from starpair_ui.look import theme
from starpair_ui.widgets.dome import paint_dome, star_labels
from starpair_ui.widgets.labels import Disc, paint_labels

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
        colours, line = theme.current(), self.fontMetrics().height()
        radius = min(self.width() - 2.6 * line, self.height() - 6 * line) / 2
        disc = Disc(QPointF(self.width() / 2, self.height() / 2 + line), radius)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.text))
            above = QRectF(0, disc.middle.y() - radius - 4.3 * line, self.width(), 3 * line)
            painter.drawText(above, _CENTRE, self.sky.caption)
            paint_dome(painter, disc, self.sky.dome)
            if radius > 8 * line:
                paint_labels(painter, star_labels(disc, self.sky.dome, colours.accent), disc)
