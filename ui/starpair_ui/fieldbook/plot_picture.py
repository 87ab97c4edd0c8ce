"""A plot drawn as on paper, for where matplotlib would take too long to load and to redraw."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from starpair.reduction.blocks import Plot
from starpair_ui.look import theme


class PlotPicture(QWidget):
    """It keeps its picture until `catch_up`, so that an entry which moves it does not wait."""

    def __init__(self) -> None:
        super().__init__()
        self.plot: Plot | None = None
        self._picture: QPixmap | None = None
        self._drawn_in, self._drawn_size = theme.current(), self.size()

    def show_plot(self, plot: Plot | None) -> None:
        self.plot, self._picture = plot, None
        self.setAccessibleName(plot.title if plot else "")
        self.update()

    def catch_up(self) -> None:
        if self._drawn_size != self.size():
            self.show_plot(self.plot)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.plot is None:
            return
        if self._picture is None or self._drawn_in is not theme.current():
            self._drawn_in, self._drawn_size = theme.current(), self.size()
            self._picture = self._drawn(self.plot)
        with QPainter(self) as painter:
            painter.drawPixmap(self.rect(), self._picture)

    def _drawn(self, plot: Plot) -> QPixmap:
        from starpair_ui.printing.lettering import SMALL
        from starpair_ui.printing.plot import paint_plot

        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(Qt.GlobalColor.transparent)
        scale = (self.font().pixelSize() - 1) / SMALL
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            box = QRectF(0, 0, self.width() / scale, self.height() / scale)
            paint_plot(plot, painter, box, theme.current())
        return picture
