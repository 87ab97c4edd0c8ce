"""The working chart on the screen, thinned afresh for every view."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap

from starpair.report.chart_texts import WARNING, ChartTitle, chart_title, true_latitude
from starpair.station.chart.extent import LEAST_SIZE_M
from starpair.station.chart.model import Chart
from starpair_ui.look import theme as themes
from starpair_ui.printing.chart_border import BORDER
from starpair_ui.printing.chart_picture import ChartPicture, Layer
from starpair_ui.printing.chart_sheets import chart_boxes
from starpair_ui.printing.chart_title import paint_title
from starpair_ui.printing.lettering import BODY, MM
from starpair_ui.printing.plan_view import PlanExtent
from starpair_ui.printing.sketch import GAP, LINE, Sketch
from starpair_ui.results.plan_canvas import PlanCanvas
from starpair_ui.widgets.labels import around

_MARGIN = 12 * MM  # round the whole chart, for names
_LEAST_ZOOM = 0.1  # finds a far mark or a wild fix
_NARROWEST_M = 10.0
_RING = 85
_BANNER = 1.6 * LINE


class ChartCanvas(PlanCanvas):
    """What is chosen on it is a sounding. `picture` is the one that was last painted."""

    def __init__(self) -> None:
        super().__init__("The working chart")
        self.chart: Chart | None = None
        self.picture: ChartPicture | None = None
        self.layers, self.has_title = frozenset(Layer), True
        self._title: ChartTitle | None = None
        self._pixmap, self._painted_for = QPixmap(), object()
        self.setToolTip("Drag or arrows move, the wheel zooms, a click or PgDown reads a sounding")

    def show_chart(self, chart: Chart, keep_view: bool) -> None:
        if self.chart and keep_view:  # the projection's middle may have moved
            place_deg = self.chart.projection.degrees(np.array(self.view[:2]))
            east_m, north_m = chart.projection.plan_m(*place_deg)[0].tolist()
            self.view = self.view._replace(east_m=east_m, north_m=north_m)
        self.chart, self._title, self.picture = chart, chart_title(chart), None
        extent = PlanExtent(chart.bounds_m, LEAST_SIZE_M, (_MARGIN, _MARGIN))
        self._show_extent(extent, (_LEAST_ZOOM, extent.extent_m.max() / _NARROWEST_M), keep_view)

    def switch(self, layer: Layer, on: bool) -> None:
        self.layers = self.layers | {layer} if on else self.layers - {layer}
        self.update()

    def switch_title(self, on: bool) -> None:
        self.has_title = on
        self.update()

    def choose(self, number: int) -> None:
        """One that is out of sight is brought to the middle."""
        self.chosen = number
        if self.chart and not self.is_in_view(number):
            east_m, north_m = self.chart.plan_m[number].tolist()
            self.view = self.view._replace(east_m=east_m, north_m=north_m)
        self.update()

    def is_in_view(self, number: int) -> bool:
        return self._field.contains(self._place(number))

    def place_px(self, number: int) -> QPointF:
        return self._place(number) * self._px

    def _place(self, number: int) -> QPointF:
        assert self.chart
        return QPointF(*self.placing.places(self.chart.plan_m[number]).tolist())

    @property
    def _px(self) -> float:
        """A small window must hold the title beside the chart."""
        return min(super()._px, max(self.width(), 1) / (150 * MM), self.height() / (60 * MM))

    @property
    def _boxes(self) -> tuple[QRectF, QRectF]:
        """The field, and the title block or the warning that stands for it."""
        box = self._box.adjusted(GAP, GAP, -GAP, -GAP)
        if self.has_title:
            return chart_boxes(box, title_beside=True)
        banner = QRectF(box.left(), box.top(), box.width(), _BANNER - GAP)
        return box.adjusted(BORDER, BORDER + _BANNER, -BORDER, -BORDER), banner

    @property
    def _field(self) -> QRectF:
        return self._boxes[0]

    def _number_at(self, at: QPointF) -> int | None:
        """The sounding whose figure or ring is there, or else the nearest, printed or not."""
        if not (self.chart and self.picture and self._field.contains(at)):
            return None
        boxes = self.picture.rings | self.picture.figures
        nearest = self.chart.nearest(*self.placing.plan_m(at.x(), at.y()))
        return next((number for number, box in boxes.items() if box.contains(at)), nearest)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, ratio = themes.current(), self.devicePixelRatioF()
        wanted = self.chart, self.view, self.layers, self._field, self._px, theme, ratio
        if wanted != self._painted_for:  # choosing a sounding need not draw the chart again
            self._pixmap, self._painted_for = QPixmap(self.size() * ratio), wanted
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(QColor(theme.base))
            with QPainter(self._pixmap) as painter:
                self._paint_chart(painter, theme)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._pixmap)
            self._paint_outline(painter)
            if self.chosen is not None and self._field.contains(at := self._place(self.chosen)):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(self._px, self._px)
                painter.setPen(QPen(QColor(theme.warning), 12))
                painter.drawEllipse(around(at, _RING))

    def _paint_chart(self, painter: QPainter, theme: themes.Theme) -> None:
        if self.chart is None or self._title is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(self._px, self._px)
        placing, sketch, box = self.placing, Sketch(painter, theme), self._boxes[1]
        self.picture = ChartPicture(self.chart, placing, self.layers)
        self.picture.paint(painter, theme, hairlines=True)
        if self.has_title:
            words = f"Mercator at {true_latitude(self.chart)}, WGS 84."
            bar = placing.scale * self.chart.projection.stretch(placing.north_m)
            paint_title(sketch, box, self._title, words, bar)
        else:
            text = f"{WARNING} · depths in metres"
            sketch.text(text, box.center(), colour=theme.east, size=BODY, bold=True)
