"""What the night chart draws in its frame. Only as many stars and pairs are drawn as can be told
apart, the brightest first, so zooming in brings out fainter ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from starpair.notation.constants import TAU, Array
from starpair.notation.printing import clock_minutes
from starpair.planning.night_chart import LOWEST_RAD
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.look import theme as themes
from starpair_ui.plan.chart_frame import Frame
from starpair_ui.widgets.labels import Label, around

_MOST_COURSES, _MOST_PAIRS, _MOST_CROSSINGS = 22, 36, 20
_APART_PX = 24.0
_COURSE_POINTS = 100
_ARC_PX = 11.0  # a candidate's stars are drawn this far to either side
_DOT_PX = 4.0


class Spot(NamedTuple):
    """Where a pair can be picked. `subject` is an item of the programme, or a candidate's index.
    `star` and `time_s` have an element for each of its stars."""

    point: QPointF
    subject: ProgrammeItem | int
    star: Array
    time_s: Array


def _places(frame: Frame, time_s: Array, z: Array, azimuth: Array) -> tuple[Array, Array]:
    """From arrays of (pair, star): midway between the stars, where their courses cross. Their
    azimuths lie far apart, so there the first star stands for the pair."""
    x, y = np.asarray(frame.x(time_s)), np.asarray(frame.y(z, azimuth))
    return (x[:, 0], y[:, 0]) if frame.by_azimuth else (x.mean(axis=1), y.mean(axis=1))


def spot_of(frame: Frame, item: ProgrammeItem) -> Spot:
    values = np.array([[(p.time_s, p.zenith_distance_rad, p.azimuth_rad) for p in item.stars]])
    x, y = _places(frame, values[..., 0], values[..., 1], values[..., 2])
    stars = np.array([p.star.index for p in item.stars])
    return Spot(QPointF(x[0], y[0]), item, stars, values[0, :, 0])


def spots_in_view(frame: Frame, programme: Sequence[ProgrammeItem]) -> list[Spot]:
    """The programme's pairs, and the brightest candidates that have room; from left to right."""
    found, pool = frame.chart.found, frame.chart.candidates
    spots = [spot_of(frame, item) for item in programme if item.recipe == found.recipe]
    spots = [spot for spot in spots if frame.area.contains(spot.point)]
    aspect = found.aspect
    x, y = _places(
        frame, found.time_s[pool], aspect.zenith_distance_rad[pool], aspect.azimuth_rad[pool]
    )
    free = frame.holds(x, y)
    for spot in spots:
        free &= np.hypot(x - spot.point.x(), y - spot.point.y()) > _APART_PX / 2
    for _ in range(_MOST_PAIRS):
        if not free.any():
            break
        k = int(free.argmax())
        index = int(pool[k])
        spots.append(Spot(QPointF(x[k], y[k]), index, found.star[index], found.time_s[index]))
        free &= np.hypot(x - x[k], y - y[k]) > _APART_PX
    return sorted(spots, key=lambda spot: spot.point.x())


def side_pen(leading: bool, width: float, faint: bool = False) -> QPen:
    """Solid or dashed as well as coloured, since at night both are red."""
    theme = themes.current()
    colour = QColor(theme.east if leading else theme.west)
    if faint:
        colour.setAlphaF(0.7 if theme.is_night else 0.5)
    return QPen(colour, width, Qt.PenStyle.SolidLine if leading else Qt.PenStyle.DashLine)


def _name(frame: Frame, star: int) -> str:
    return frame.chart.sky.night.stars.at(star).name


def _colour(leading: bool) -> str:
    theme = themes.current()
    if theme.is_night:  # the west's dark red is too weak for letters
        return theme.text
    return theme.east if leading else theme.west


class _Lines(NamedTuple):
    """Courses on the screen, as arrays of (star, time)."""

    x: Array
    y: Array
    leading: Array
    up: Array


def _lines(frame: Frame, stars: Array, time_s: Array) -> _Lines:
    z, azimuth, leading = frame.chart.courses(stars, time_s)
    x = np.broadcast_to(frame.x(time_s), z.shape)
    return _Lines(x, np.asarray(frame.y(z, azimuth)), leading, z < LOWEST_RAD + 0.03)


def _paint_line(painter: QPainter, frame: Frame, lines: _Lines, k: int, width: float) -> None:
    """One star's course, in pieces: it changes sides, sets, or leaves the circle of azimuths."""
    x, y, leading, up = (part[k] for part in lines)
    half_turn_px = abs(frame.y_of_angle(TAU / 2) - frame.y_of_angle(0.0))
    drawn = up[1:] & up[:-1] & (np.abs(np.diff(y)) < 0.9 * half_turn_px)
    kinds = np.where(drawn, leading[1:], -1)
    for run in np.split(np.arange(len(kinds)), np.flatnonzero(np.diff(kinds)) + 1):
        if drawn[run[0]]:
            ends = slice(run[0], run[-1] + 2)
            painter.setPen(side_pen(bool(kinds[run[0]]), width, faint=width <= 1))
            painter.drawPolyline(QPolygonF(list(map(QPointF, x[ends].tolist(), y[ends].tolist()))))


def paint_courses(painter: QPainter, frame: Frame, stars: Array) -> list[Label]:
    """Of the first of these stars that pass through the view; returns their names."""
    lines = _lines(frame, stars, np.linspace(*frame.times_s, _COURSE_POINTS))
    seen = frame.holds(lines.x, lines.y) & lines.up
    labels = []
    for number, k in enumerate(np.flatnonzero(seen.sum(axis=1) > 3)[:_MOST_COURSES]):
        _paint_line(painter, frame, lines, k, 1.0)
        # Each is named where it is highest, or by turns along its way if it only rises or sinks.
        inside = np.flatnonzero(seen[k])
        at = inside[lines.y[k, inside].argmin()]
        if frame.by_azimuth or at in (inside[0], inside[-1]):
            at = inside[len(inside) * (1 + number % 4) // 5]
        point = QPointF(lines.x[k, at], lines.y[k, at])
        labels.append(Label(_name(frame, int(stars[k])), point, _colour(lines.leading[k, at]), 0))
    return labels


def _star_points(frame: Frame, spot: Spot) -> tuple[list[QPointF], list[bool]]:
    lines = _lines(frame, spot.star, spot.time_s[:, None])
    return list(map(QPointF, lines.x[:, 0], lines.y[:, 0])), lines.leading[:, 0].tolist()


def paint_spots(painter: QPainter, frame: Frame, spots: Sequence[Spot]) -> list[QRectF]:
    """A short stretch of each star's course, a tie between the two, and a ring that is filled
    for the programme's own. Returns what labels must leave free."""
    theme = themes.current()
    arc_s = _ARC_PX * (frame.times_s[1] - frame.times_s[0]) / frame.area.width()
    for spot in spots:
        lines = _lines(frame, spot.star, spot.time_s[:, None] + np.linspace(-arc_s, arc_s, 5))
        for k in range(len(spot.star)):
            _paint_line(painter, frame, lines, k, 1.5)
        if not frame.by_azimuth:
            painter.setPen(QPen(QColor(theme.accent), 1.2))
            painter.drawPolyline(QPolygonF(list(map(QPointF, lines.x[:, 2], lines.y[:, 2]))))
    for spot in spots:
        planned = isinstance(spot.subject, ProgrammeItem)
        painter.setPen(QPen(QColor(theme.accent), 1.5))
        painter.setBrush(QColor(theme.accent if planned else theme.base))
        radius = _DOT_PX + 1 if planned else _DOT_PX - 0.5
        painter.drawEllipse(spot.point, radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    return [around(spot.point, _DOT_PX) for spot in spots]


def paint_chosen(painter: QPainter, frame: Frame, spot: Spot) -> list[Label]:
    """The pair in hand, with its stars' whole courses; returns their names and times."""
    lines = _lines(frame, spot.star, np.linspace(*frame.times_s, 2 * _COURSE_POINTS))
    for k in range(len(spot.star)):
        _paint_line(painter, frame, lines, k, 2.4)
    painter.setPen(QPen(QColor(themes.current().warning), 2.5))
    painter.drawEllipse(spot.point, 2 * _DOT_PX + 1, 2 * _DOT_PX + 1)
    labels = []
    for star, time_s, point, leading in zip(
        spot.star.tolist(), spot.time_s, *_star_points(frame, spot), strict=True
    ):
        side = frame.chart.sides[0 if leading else 1]
        text = f"{_name(frame, star)}, {side}, {clock_minutes(frame.chart.sky.reading_s(time_s))}"
        if frame.area.contains(point):
            labels.append(Label(text, point, _colour(leading), 2 * _DOT_PX + 2, bold=True))
    return labels


def paint_vertical(painter: QPainter, frame: Frame) -> tuple[list[Label], Array]:
    """The mark's vertical, with a diamond where a bright star crosses it. Returns the labels,
    and those stars."""
    chart, theme, area = frame.chart, themes.current(), frame.area
    assert chart.mark_azimuth_rad is not None
    labels: list[Label] = []
    stars: list[int] = []
    points: list[QPointF] = []
    room = 2.4 * painter.fontMetrics().height()  # or one could not tell whose name is whose
    painter.setPen(QPen(QColor(theme.accent), 2))
    name = chart.sky.mark_name
    for text, turn_rad in ((f"Over {name}", 0.0), (f"Opposite {name}", TAU / 2)):
        y = float(frame.y(0.0, chart.mark_azimuth_rad + turn_rad))
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        labels.append(Label(text, QPointF(area.right() - 1, y), theme.accent, 1, bold=True))
    painter.setPen(QColor(theme.text))
    painter.setBrush(QColor(theme.text))
    for crossing in chart.crossings:
        x, y = float(frame.x(crossing.time_s)), float(frame.y(0.0, crossing.azimuth_rad))
        if len(stars) == _MOST_CROSSINGS:
            break
        if area.contains(x, y) and all(abs(p.x() - x) + abs(p.y() - y) > room for p in points):
            points.append(QPointF(x, y))
            corners = ((0, -5), (4, 0), (0, 5), (-4, 0))
            painter.drawPolygon(QPolygonF([QPointF(x + dx, y + dy) for dx, dy in corners]))
            when = clock_minutes(chart.sky.reading_s(crossing.time_s))
            text = f"{_name(frame, crossing.star)}\n{when}"
            labels.append(Label(text, QPointF(x, y), theme.text, 5, centred=True))
            stars.append(crossing.star)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    return labels, np.array(list(dict.fromkeys(stars)), int)
