"""The pair's diagram with a line for now, and the finder field of the star in hand."""

import math
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

from starpair.notation import printing
from starpair_ui.look import theme

if TYPE_CHECKING:
    from starpair.observing.row_pictures import RowPictures
    from starpair.planning.plot_data import Diagram, Finder

_Align = Qt.AlignmentFlag
_FINDER_SHARE = 0.38  # of the width, beside a diagram
_TICK_STEPS_S = (300, 600, 1200, 1800, 3600, 7200)


class SkyView(QWidget):
    """Drawn once into a pixmap, without matplotlib; only the line for now is drawn again."""

    def __init__(self) -> None:
        super().__init__()
        self.pictures: RowPictures | None = None
        self.now_x: int | None = None  # None unless the diagram holds the present
        self._now_s: float | None = None
        self._pixmap = QPixmap()
        self._drawn: object = None  # all that the pixmap depends on
        self.setAccessibleName("The pair's diagram and the finder field")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_pictures(self, pictures: "RowPictures | None") -> None:
        self.pictures, self._drawn = pictures, None
        self.update()

    def show_time(self, time_s: float | None) -> None:
        self._now_s = time_s
        if (x := self._x_of_now()) != self.now_x:
            self.now_x = x
            self.update()

    def _x_of_now(self) -> int | None:
        diagram = self.pictures.diagram if self.pictures else None
        if diagram and self._now_s and diagram.time_s[0] <= self._now_s <= diagram.time_s[-1]:
            return round(self._x(diagram, self._now_s))
        return None

    def _finder_area(self) -> QRectF:
        beside = bool(self.pictures and self.pictures.diagram)
        width = self.width() * (_FINDER_SHARE if beside else 1.0)
        return QRectF(self.width() - width, 0, width, self.height())

    def _plot_area(self) -> QRectF:
        line = self.fontMetrics().height()
        right = self._finder_area().left() - 8
        return QRectF(QPointF(1, line + 4), QPointF(right, self.height() - line - 4))

    def _x(self, diagram: "Diagram", time_s: float) -> float:
        area = self._plot_area()
        return float(np.interp(time_s, diagram.time_s[[0, -1]], (area.left(), area.right())))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, ratio = theme.current(), self.devicePixelRatioF()
        if (wanted := (self.size(), colours, ratio, self.font())) != self._drawn:
            self._drawn, self._pixmap = wanted, QPixmap(self.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(QColor(colours.window))
            self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._pixmap)
            if (x := self._x_of_now()) is not None:
                area = self._plot_area()
                painter.setPen(QPen(QColor(colours.accent), 2))
                painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
                width = self.fontMetrics().horizontalAdvance("now") + 4
                left = x + 4 if x + width < area.right() else x - width
                painter.drawText(QPointF(left, area.center().y()), "now")

    def _draw(self) -> None:
        if pictures := self.pictures:
            with QPainter(self._pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setFont(self.font())
                if pictures.diagram:
                    self._draw_axes(painter, pictures.diagram)
                    self._draw_curves(painter, pictures.diagram)
                if pictures.finder:
                    self._draw_finder(painter, pictures.finder, pictures.field_radius_rad)

    def _draw_axes(self, painter: QPainter, diagram: "Diagram") -> None:
        colours, area = theme.current(), self._plot_area()
        painter.setPen(QColor(colours.line))
        painter.setBrush(QColor(colours.base))
        painter.drawRect(area)
        first_s, last_s = diagram.clock_s[[0, -1]]
        room = area.width() / self.fontMetrics().horizontalAdvance("00:00    ")
        step_s = next((s for s in _TICK_STEPS_S if (last_s - first_s) / s < room), 4 * 3600)
        for clock_s in np.arange(math.ceil(first_s / step_s) * step_s, last_s, step_s):
            x = self._x(diagram, float(np.interp(clock_s, diagram.clock_s, diagram.time_s)))
            painter.setPen(QPen(QColor(colours.line), 0.5))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            painter.setPen(QColor(colours.dim))
            if area.left() + 18 < x < area.right() - 12:
                below = QRectF(x - 50, area.bottom() + 2, 100, 40)
                painter.drawText(below, _Align.AlignHCenter, printing.clock_minutes(clock_s))
        painter.drawText(QRectF(1, 0, area.width(), area.top()), "Zenith distance by the clock")

    def _draw_curves(self, painter: QPainter, diagram: "Diagram") -> None:
        """The zenith is at the top, so a rising star rises."""
        colours, area, line = theme.current(), self._plot_area(), self.fontMetrics().height()
        every_rad = np.concatenate([curve.zenith_distance_rad for curve in diagram.curves])
        span_rad = every_rad.min(), every_rad.max()
        span_y = area.top() + line + 6, area.bottom() - line - 6
        xs = np.linspace(area.left(), area.right(), len(diagram.time_s))
        words = area.adjusted(4, 2, -4, -2)
        for curve, edge in zip(diagram.curves, (_Align.AlignTop, _Align.AlignBottom), strict=True):
            pointing, colour = (
                curve.pointing,
                QColor(colours.east if curve.leading else colours.west),
            )
            style = Qt.PenStyle.SolidLine if curve.leading else Qt.PenStyle.DashLine
            ys = np.interp(curve.zenith_distance_rad, span_rad, span_y)
            painter.setPen(QPen(colour, 2, style))
            painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in zip(xs, ys, strict=True)]))
            in_hand = self.pictures and pointing == self.pictures.pointing
            painter.setPen(QPen(colour, 2))
            painter.setBrush(colour if in_hand else QColor(colours.base))
            y = float(np.interp(pointing.zenith_distance_rad, span_rad, span_y))
            painter.drawEllipse(QPointF(self._x(diagram, pointing.time_s), y), 5, 5)
            zenith = diagram.units.angle(pointing.zenith_distance_rad, -1)
            text = f"{'━' if curve.leading else '╍'} {pointing.star.name}, {curve.side}, {zenith}"
            painter.drawText(words, _Align.AlignLeft | edge, text)

    def _draw_finder(self, painter: QPainter, finder: "Finder", field_radius_rad: float) -> None:
        from starpair.planning.plot_data import FINDER_RADIUS_RAD

        colours, area, line = theme.current(), self._finder_area(), self.fontMetrics().height()
        radius = min(area.width(), area.height() - 2 * line - 8) / 2 - 1
        reach_deg, centre = math.degrees(FINDER_RADIUS_RAD), area.center()
        painter.setPen(QColor(colours.line))
        painter.setBrush(QColor(colours.base))
        painter.drawEllipse(centre, radius, radius)
        painter.setPen(QPen(QColor(colours.accent), 1.5))
        field = radius * min(field_radius_rad / FINDER_RADIUS_RAD, 1.0)
        painter.drawEllipse(centre, field, field)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.text))
        for (right, up), magnitude in zip(finder.points_deg, finder.magnitudes, strict=True):
            size = max(5.5 - 0.7 * float(magnitude), 1.2)
            painter.drawEllipse(centre + QPointF(right, -up) * radius / reach_deg, size, size)
        painter.setPen(QColor(colours.dim))
        title = f"{finder.pointing.star.name}, {2 * reach_deg:.0f}° across"
        painter.drawText(area, _Align.AlignHCenter | _Align.AlignTop, title)
        painter.drawText(
            area, _Align.AlignHCenter | _Align.AlignBottom, "Upright; ring: your field"
        )
