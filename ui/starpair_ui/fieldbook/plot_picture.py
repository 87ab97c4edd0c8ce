"""A plot drawn as on paper, for where matplotlib would take too long to load and to redraw."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from starpair.reduction.blocks import Plot
from starpair_ui.look import theme


class PlotPicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot: Plot | None = None

    def show_plot(self, plot: Plot | None) -> None:
        self.plot = plot
        self.setAccessibleName(plot.title if plot else "")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        from starpair_ui.printing.lettering import SMALL
        from starpair_ui.printing.plot import paint_plot

        if self.plot is None:
            return
        scale = (self.font().pixelSize() - 1) / SMALL
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            box = QRectF(0, 0, self.width() / scale, self.height() / scale)
            paint_plot(self.plot, painter, box, theme.current())
