"""The part of the night chart that is in view, and its scales."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from starpair.notation.constants import TAU, Array, Floats
from starpair.notation.printing import clock_minutes
from starpair.planning.night_chart import LOWEST_RAD, NightChart
from starpair_ui.look import theme as themes

_SHORTEST_S = 900.0
_MINUTE_STEPS = (1, 2, 5, 10, 20, 30, 60, 120, 180, 360)
_ANGLE_STEPS = {"°": (0.25, 0.5, 1, 2, 5, 10, 15, 30, 45, 90)}
_DECIMAL_STEPS = (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
Span = tuple[float, float]


@dataclass(frozen=True)
class Frame:
    """Time runs to the right. Zenith distance or, `by_azimuth`, azimuth runs downwards."""

    chart: NightChart
    by_azimuth: bool
    times_s: Span
    angles_rad: Span
    area: QRectF

    @classmethod
    def whole_night(cls, chart: NightChart, by_azimuth: bool, area: QRectF) -> "Frame":
        return cls(chart, by_azimuth, chart.night_s, _all_angles(chart, by_azimuth), area)

    def x(self, time_s: Floats) -> Floats:
        return self.area.left() + _fraction(time_s, self.times_s) * self.area.width()

    def y(self, zenith_distance_rad: Floats, azimuth_rad: Floats) -> Floats:
        if not self.by_azimuth:
            return self.y_of_angle(zenith_distance_rad)
        top_rad = _all_angles(self.chart, True)[0]
        return self.y_of_angle(top_rad + (azimuth_rad - top_rad) % TAU)

    def y_of_angle(self, angle_rad: Floats) -> Floats:
        return self.area.top() + _fraction(angle_rad, self.angles_rad) * self.area.height()

    def holds(self, x: Array, y: Array) -> Array:
        area = self.area
        return (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())

    def zoomed(self, factor: float, about: QPointF) -> "Frame":
        """Magnified by a factor; what lies under the point stays there."""
        factor = min(factor, (self.times_s[1] - self.times_s[0]) / _SHORTEST_S)
        corner = about + (self.area.topLeft() - about) / factor
        return self._showing(QRectF(corner, self.area.size() / factor))

    def moved(self, by: QPointF) -> "Frame":
        """Looking so many pixels further right and down."""
        return self._showing(self.area.translated(by))

    def _showing(self, part: QRectF) -> "Frame":
        area = self.area
        across = [(x - area.left()) / area.width() for x in (part.left(), part.right())]
        down = [(y - area.top()) / area.height() for y in (part.top(), part.bottom())]
        return replace(
            self,
            times_s=_part(self.times_s, across, self.chart.day_s),
            angles_rad=_part(self.angles_rad, down, _all_angles(self.chart, self.by_azimuth)),
        )


def _all_angles(chart: NightChart, by_azimuth: bool) -> Span:
    """The circle of azimuths is cut a quarter turn from the mark, so that both halves of its
    vertical are well inside; with no mark, so that north and south are."""
    if not by_azimuth:
        return 0.0, LOWEST_RAD
    top_rad = (chart.mark_azimuth_rad or 0.0) - TAU / 4
    return top_rad, top_rad + TAU


def _fraction(value: Floats, span: Span) -> Floats:
    return (value - span[0]) / (span[1] - span[0])


def _part(span: Span, fractions: list[float], limits: Span) -> Span:
    low, high = (span[0] + fraction * (span[1] - span[0]) for fraction in fractions)
    length = min(high - low, limits[1] - limits[0])
    low = float(np.clip(low, limits[0], limits[1] - length))
    return low, low + length


def round_values(low: float, high: float, steps: tuple[float, ...], most: float) -> list[float]:
    """Between two values, the multiples of the finest step that gives no more than `most`."""
    step = next((step for step in steps if (high - low) / step <= most), steps[-1])
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def paint_scales(painter: QPainter, frame: Frame) -> None:
    """The ground, shaded where the sky is not dark, with its grid and its three scales."""
    theme, area, sky = themes.current(), frame.area, frame.chart.sky
    if not frame.chart.found.recipe.by_day:
        painter.fillRect(area, QColor(theme.selection))
        if sky.dark_s:
            left, right = (float(frame.x(time_s)) for time_s in sky.dark_s)
            dark = QRectF(left, area.top(), right - left, area.height())
            painter.fillRect(dark.intersected(area), QColor(theme.base))
    times_s, line = np.array(frame.times_s), painter.fontMetrics().height()
    _paint_hours(painter, area, "Clock", sky.reading_s(times_s), area.top() - line - 2)
    sidereal_s = frame.chart.sidereal_s(times_s)
    for x in _paint_hours(painter, area, "Sidereal", sidereal_s, area.bottom() + 2):
        painter.setPen(QColor(theme.line))
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
    _paint_angles(painter, frame)
    painter.setPen(QColor(theme.dim))
    painter.drawRect(area)


def _paint_hours(
    painter: QPainter, area: QRectF, title: str, ends_s: Floats, top: float
) -> list[float]:
    """One scale of time; returns where its ticks are."""
    metrics = painter.fontMetrics()
    room, line = metrics.horizontalAdvance("00:00") + 8, metrics.height()
    first, last = (float(end_s) / 60 for end_s in np.asarray(ends_s))
    painter.setPen(QColor(themes.current().dim))
    painter.drawText(QRectF(2, top, area.width(), line), title)
    edge = area.top() if top < area.top() else area.bottom()
    ticks = []
    for minute in round_values(first, last, _MINUTE_STEPS, area.width() / room / 1.1):
        x = area.left() + (minute - first) / (last - first) * area.width()
        ticks.append(x)
        painter.drawLine(QPointF(x, edge - 2), QPointF(x, edge + 2))
        if metrics.horizontalAdvance(title) + 4 < x - room / 2 < area.right() - room + 8:
            box = QRectF(x - room / 2, top, room, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, clock_minutes(minute * 60))
    return ticks


def _paint_angles(painter: QPainter, frame: Frame) -> None:
    theme, area, units = themes.current(), frame.area, frame.chart.sky.setup.units
    (name, size_rad), line = units.axis_unit, painter.fontMetrics().height()
    zero_rad = units.azimuth_zero_rad if frame.by_azimuth else 0.0
    low, high = ((angle_rad - zero_rad) / size_rad for angle_rad in frame.angles_rad)
    steps = _ANGLE_STEPS.get(name, _DECIMAL_STEPS)
    right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
    for value in round_values(low, high, steps, area.height() / line / 1.6):
        y = float(frame.y_of_angle(value * size_rad + zero_rad))
        painter.setPen(QColor(theme.line))
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        painter.setPen(QColor(theme.dim))
        top = min(max(y - line / 2, area.top()), area.bottom() - line)
        text = f"{value % round(TAU / size_rad):g}{'°' if name == '°' else ''}"
        painter.drawText(QRectF(0, top, area.left() - 4, line), right, text)
    title = "Azimuth" if frame.by_azimuth else "Zenith distance"
    painter.save()
    painter.translate(2, area.bottom())
    painter.rotate(-90)
    title += "" if name == "°" else f", {name}"
    painter.drawText(QRectF(0, 0, area.height(), line), Qt.AlignmentFlag.AlignCenter, title)
    painter.restore()
