"""The chart of the whole night, in which a pair is picked where its stars' courses cross."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from starpair.planning.night_chart import NightChart
from starpair.planning.plan import Plan
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.look import theme as themes
from starpair_ui.plan import chart_drawing as drawing
from starpair_ui.plan.chart_drawing import Spot
from starpair_ui.plan.chart_frame import Frame, paint_scales
from starpair_ui.widgets.basics import button, check_box, column, row
from starpair_ui.widgets.labels import Label, paint_labels

_ZOOM = 1.6
_REACH_PX = 16.0  # of a click, which may be made in gloves
_DRAG_PX = 6.0
_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOMS = {Qt.Key.Key_Plus: _ZOOM, Qt.Key.Key_Equal: _ZOOM, Qt.Key.Key_Minus: 1 / _ZOOM}


class ChartCanvas(QWidget):
    """`labels` are those last painted, with their boxes."""

    chosen = Signal(object)
    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.frame: Frame | None = None
        self.labels: list[tuple[str, QRectF]] = []
        self._programme: tuple[ProgrammeItem, ...] = ()
        self._item: ProgrammeItem | None = None
        self._grip: tuple[QPointF, Frame] | None = None
        self._dragged = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Chart of the night")
        self.setToolTip("Click a ring or use the arrows. Drag, or Shift and an arrow, to move.")
        self.setMinimumSize(240, 120)
        themes.state().changed.connect(self._refit)

    @property
    def spots(self) -> list[Spot]:
        return drawing.spots_in_view(self.frame, self._programme) if self.frame else []

    def show_night(self, chart: NightChart | None, by_azimuth: bool) -> None:
        self._look(Frame.whole_night(chart, by_azimuth, self._area()) if chart else None)

    def show_programme(self, items: tuple[ProgrammeItem, ...], item: ProgrammeItem | None) -> None:
        """The view follows a newly chosen pair that lies outside it."""
        changed = item is not self._item
        self._programme, self._item = items, item
        point = self._point() if changed else None
        if self.frame and point is not None and not self.frame.area.contains(point):
            self.frame = self.frame.moved(point - self.frame.area.center())
        self.update()

    def zoom(self, factor: float) -> None:
        """About the pair in hand, which comes to the middle, if it is in view."""
        if frame := self.frame:
            point = self._point()
            if point is None or not frame.area.contains(point):
                point = frame.area.center()
            self._look(frame.zoomed(factor, point).moved(point - frame.area.center()))

    def whole_night(self) -> None:
        if self.frame:
            self.show_night(self.frame.chart, self.frame.by_azimuth)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self.frame and key in _ARROWS:
            (right, down), area = _ARROWS[key], self.frame.area
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._look(
                    self.frame.moved(QPointF(right * area.width(), down * area.height()) / 4)
                )
            else:
                self._step(right, down)
        elif key in _ZOOMS:
            self.zoom(_ZOOMS[key])
        elif key == Qt.Key.Key_Home:
            self.whole_night()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.frame:
            factor = _ZOOM ** (event.angleDelta().y() / 240)
            self._look(self.frame.zoomed(factor, event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = (event.position(), self.frame) if self.frame else None
        self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip and self.frame and self._grip[1].chart is self.frame.chart:
            start, frame = self._grip
            self._dragged |= _length(start - event.position()) > _DRAG_PX
            if self._dragged:
                self._look(frame.moved(start - event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        near = [spot for spot in self.spots if _length(spot.point - event.position()) < _REACH_PX]
        if near and not self._dragged:
            self._pick(min(near, key=lambda spot: _length(spot.point - event.position())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refit()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = themes.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))
            if self.frame:
                paint_scales(painter, self.frame)
                if self.hasFocus():
                    painter.setPen(QPen(QColor(theme.accent), 2))
                    painter.drawRect(self.frame.area)
                self._paint_stars(painter, self.frame)

    def _paint_stars(self, painter: QPainter, frame: Frame) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(frame.area)
        font = painter.font()
        font.setPixelSize(round(self.font().pixelSize() * 0.87))
        painter.setFont(font)
        labels: list[Label] = []
        if frame.by_azimuth and frame.chart.mark_azimuth_rad is not None:
            labels, crossing_stars = drawing.paint_vertical(painter, frame)
            drawing.paint_courses(painter, frame, crossing_stars)  # named at their crossings
        else:
            labels = drawing.paint_courses(painter, frame, frame.chart.stars)
        rings = drawing.paint_spots(painter, frame, self.spots)
        if self._item:
            labels[:0] = drawing.paint_chosen(painter, frame, drawing.spot_of(frame, self._item))
        self.labels = paint_labels(painter, labels, frame.area, rings)

    def _area(self) -> QRectF:
        metrics = self.fontMetrics()
        left, line = metrics.height() + metrics.horizontalAdvance("000.0°"), metrics.height() + 4
        return QRectF(left, line, max(self.width() - left - 8, 1), max(self.height() - 2 * line, 1))

    def _refit(self) -> None:
        if self.frame:
            self._look(replace(self.frame, area=self._area()))

    def _look(self, frame: Frame | None) -> None:
        self.frame = frame
        self.update()

    def _point(self) -> QPointF | None:
        return drawing.spot_of(self.frame, self._item).point if self.frame and self._item else None

    def _step(self, right: int, down: int) -> None:
        """Sideways to the next in time, so that all are reached; up or down to the nearest."""
        assert self.frame
        here = self._point()
        if here is None or not self.frame.area.contains(here):
            here = self.frame.area.center()
        offsets = [(spot.point - here, spot) for spot in self.spots]
        ahead = [
            (abs(off.x()) if right else abs(off.y()) + 2 * abs(off.x()), spot)
            for off, spot in offsets
            if off.x() * right + off.y() * down > 0 and _length(off) > 1
        ]
        if ahead:
            self._pick(min(ahead, key=lambda scored: scored[0])[1])
        else:  # at the edge of the view, go on to what lies beyond it
            size = self.frame.area.size()
            self._look(self.frame.moved(QPointF(right * size.width(), down * size.height()) / 4))

    def _pick(self, spot: Spot) -> None:
        assert self.frame
        subject, found = spot.subject, self.frame.chart.found
        self.chosen.emit(subject if isinstance(subject, ProgrammeItem) else found.item(subject))


def _length(step: QPointF) -> float:
    return math.hypot(step.x(), step.y())


class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sides = ("east", "west")

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, metrics, y = themes.current(), self.fontMetrics(), self.height() / 2
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            x = 4.0
            for k, text in enumerate((*self.sides, "planned", "usable")):
                width = 26 if k < 2 else 14
                if x + width + metrics.horizontalAdvance(text) > self.width():
                    break
                if k < 2:
                    painter.setPen(drawing.side_pen(k == 0, 2))
                    painter.drawLine(QPointF(x, y), QPointF(x + width - 5, y))
                else:
                    painter.setPen(QPen(QColor(theme.accent), 1.5))
                    painter.setBrush(QColor(theme.accent if k == 2 else theme.base))
                    painter.drawEllipse(QPointF(x + 5, y), 4, 4)
                painter.setPen(QColor(theme.dim))
                box = QRectF(x + width, 0, self.width(), self.height())
                painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
                x += width + metrics.horizontalAdvance(text) + 8


class NightChartView(QWidget):
    """A programme for a mark of known azimuth opens on the azimuths, and any other on the
    zenith distances."""

    def __init__(self) -> None:
        super().__init__()
        self._chart: NightChart | None = None
        self.canvas, self._legend = ChartCanvas(), _Legend()
        self.by_azimuth = check_box("Azimuth", "V")
        self.by_azimuth.clicked.connect(self._show_night)
        self.zoom_in = button("+", lambda: self.canvas.zoom(_ZOOM))
        self.zoom_out = button("−", lambda: self.canvas.zoom(1 / _ZOOM))
        self.whole = button("Whole night", self.canvas.whole_night)
        tips = {self.zoom_in: "Zoom in (+)", self.zoom_out: "Zoom out (−)", self.whole: "Home"}
        for widget, tip in tips.items():
            widget.setToolTip(tip)
        tools = (self.by_azimuth, self.zoom_out, self.zoom_in, self.whole)
        for tool in tools:  # the keys stay with the chart
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        below = row((self._legend, 1), *tools, margin=2, spacing=4)
        self.setLayout(column((self.canvas, 1), below, spacing=0))
        self.setFocusProxy(self.canvas)

    def show_plan(self, plan: Plan | None, item: ProgrammeItem | None) -> None:
        before = self._chart
        if plan is None:
            self._chart = None
            self._show_night()
        elif before is None or before.found is not plan.searches[0]:
            chart = self._chart = NightChart(plan.searches[0])
            subject = chart.found.recipe, chart.mark_azimuth_rad
            if before is None or (before.found.recipe, before.mark_azimuth_rad) != subject:
                self.by_azimuth.setChecked(chart.mark_azimuth_rad is not None)
            self._legend.sides = chart.sides
            self._legend.update()
            self._show_night()
        self.canvas.show_programme(plan.items if plan else (), item)

    def _show_night(self) -> None:
        self.canvas.show_night(self._chart, self.by_azimuth.isChecked())
