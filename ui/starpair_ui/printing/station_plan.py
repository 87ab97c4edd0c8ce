"""Painting the plan of a station, north up, for the screen and the certificate alike.

Labels stand outside the ring, each in the free place nearest to its direction.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from starpair.report.station_plan import Deflection, Sight, StationPlan, distance_text
from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import SMALL, text_width
from starpair_ui.printing.sketch import GAP, LINE, Marker, Sketch

_WIDEST_LABEL = 9.5 * SMALL
_LINEAR_RATIO = 5  # if the farthest mark is more times as far as the nearest, the scale is of logs
_ORIGIN = QPointF()


class Label(NamedTuple):
    sight: Sight
    lines: tuple[str, ...]
    box: QRectF


class _KeyLine(NamedTuple):
    words: str
    marker: Marker | None = None
    colour: str = ""
    arrow: bool = False


def paint_station_plan(plan: StationPlan, painter: QPainter, box: QRectF, theme: Theme) -> None:
    reaches, scale_words = _reaches(plan.marks)
    key = list(_key(plan, scale_words, theme))
    key_height = (len(key) + 1) * LINE
    key_width = max(text_width(line.words, SMALL) for line in key) + 2 * LINE
    if box.width() > 1.8 * box.height():  # the key stands beside the ring, or else below it
        room = box.adjusted(0, 0, -key_width, 0)
        key_at = QPointF(room.right(), box.center().y() - key_height / 2)
    else:
        room = box.adjusted(0, 0, 0, -key_height)
        key_at = QPointF(max(box.center().x() - key_width / 2, box.left()), room.bottom())
    radius = max(min(room.width() / 2 - _WIDEST_LABEL, room.height() / 2 - 3.6 * LINE), 2 * LINE)
    norths = [Sight(0.0, ("True north",)), *filter(None, [plan.grid_north])]
    labels = place_labels(norths, plan.marks, radius, room.translated(-room.center()))
    if unnamed := len(norths) + len(plan.marks) - len(labels):
        key.append(_KeyLine(f"No room for {unnamed} of the names"))

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    sketch = Sketch(painter, theme)
    _paint_key(sketch, key, key_at)
    painter.translate(room.center())
    _paint_labels(sketch, labels, radius)
    _paint_ground(sketch, plan, reaches, radius)
    painter.restore()


def place_labels(
    norths: Sequence[Sight], marks: Sequence[Sight], radius: float, room: QRectF
) -> list[Label]:
    """Whole labels if all fit, and otherwise the marks' names alone, as many as find a place."""
    for most_lines in (None, 1):
        labels: list[Label] = []
        wanted = [(s, s.lines) for s in norths] + [(s, s.lines[:most_lines]) for s in marks]
        for sight, lines in wanted:
            for box in _places(sight.azimuth_rad, lines, radius):
                if room.contains(box) and not any(box.intersects(other.box) for other in labels):
                    labels.append(Label(sight, lines, box))
                    break
        if len(labels) == len(wanted):
            break
    return labels


def _places(azimuth_rad: float, lines: Sequence[str], radius: float) -> Iterator[QRectF]:
    """Boxes just clear of the ring, ever farther round it on both sides."""
    half_x = min(max(text_width(line, SMALL) for line in lines), _WIDEST_LABEL) / 2 + GAP / 2
    half_y = len(lines) * LINE / 2 + GAP / 4
    for turn_deg in sorted(range(-51, 52, 3), key=abs):
        step = _point(azimuth_rad + math.radians(turn_deg), GAP / 2)
        middle = _point(azimuth_rad + math.radians(turn_deg), radius)
        while (
            math.hypot(max(abs(middle.x()) - half_x, 0), max(abs(middle.y()) - half_y, 0))
            < radius + GAP
        ):
            middle += step
        yield QRectF(middle.x() - half_x, middle.y() - half_y, 2 * half_x, 2 * half_y)


def _paint_labels(sketch: Sketch, labels: Sequence[Label], radius: float) -> None:
    for sight, _, box in labels:
        end = _point(sight.azimuth_rad, radius)
        x, y = (
            min(max(end.x(), box.left()), box.right()),
            min(max(end.y(), box.top()), box.bottom()),
        )
        sketch.line([_ORIGIN, end, QPointF(x, y)], sketch.theme.line, 4)
    for _, lines, box in labels:  # after all leaders, so that none runs through the words
        sketch.painter.fillRect(box.adjusted(8, 8, -8, -8), QColor(sketch.theme.base))
        for number, line in enumerate(lines):
            at = box.center() + QPointF(0, (number - (len(lines) - 1) / 2) * LINE)
            colour = sketch.theme.dim if number else sketch.theme.text
            sketch.text(line, at, colour=colour, room=_WIDEST_LABEL)


def _paint_ground(
    sketch: Sketch, plan: StationPlan, reaches: Sequence[float], radius: float
) -> None:
    theme = sketch.theme
    sketch.painter.setPen(QPen(QColor(theme.line), 5))
    sketch.painter.drawEllipse(_ORIGIN, radius, radius)
    _arrow(sketch, _ORIGIN, _point(0.0, radius), theme.text, 7)
    if plan.grid_north:
        sketch.line([_ORIGIN, _point(plan.grid_north.azimuth_rad, radius)], theme.dim, 7, "dashed")
    for mark, reach in zip(plan.marks, reaches, strict=True):
        spot = _point(mark.azimuth_rad, reach * radius)
        sketch.line([_ORIGIN, spot], theme.accent, 7)
        sketch.marker(spot, "square" if mark.distance_m else "open", theme.accent, 18)
    if plan.deflection:
        _paint_deflection(sketch, plan.deflection, radius)
    if plan.instrument:
        spot = _point(plan.instrument.azimuth_rad, max(0.2 * radius, LINE))
        sketch.marker(spot, "cross", theme.dim)
    sketch.marker(_ORIGIN, "dot", theme.text)


def _paint_deflection(sketch: Sketch, deflection: Deflection, radius: float) -> None:
    """To a scale of its own, at which arrow and error ellipse stay inside the ring."""
    (east, north), (east_sigma, north_sigma) = deflection.east_north_rad, deflection.sigmas_rad
    if not (extent := math.hypot(east, north) + max(east_sigma, north_sigma)):
        return
    scale = 0.7 * radius / extent
    tip = QPointF(east * scale, -north * scale)
    _arrow(sketch, _ORIGIN, tip, sketch.theme.east, 12)
    sketch.painter.setPen(QPen(QColor(sketch.theme.east), 6))
    sketch.painter.drawEllipse(tip, max(east_sigma * scale, 1), max(north_sigma * scale, 1))


def _key(plan: StationPlan, scale_words: str, theme: Theme) -> Iterator[_KeyLine]:
    yield _KeyLine("The station's centre" if plan.instrument else "The station", "dot", theme.text)
    if plan.instrument:
        yield _KeyLine(plan.instrument.lines[0], "cross", theme.dim)
    if plan.marks:
        measured = any(mark.distance_m for mark in plan.marks)
        yield _KeyLine(plan.marks_caption, "square" if measured else "open", theme.accent)
        yield _KeyLine(scale_words)
        if measured and not all(mark.distance_m for mark in plan.marks):
            yield _KeyLine("Mark whose distance is not given", "open", theme.accent)
    for number, words in enumerate(plan.deflection.lines if plan.deflection else ()):
        yield _KeyLine(words, colour=theme.east, arrow=number == 0)


def _paint_key(sketch: Sketch, key: Sequence[_KeyLine], top_left: QPointF) -> None:
    for number, line in enumerate(key):
        at = top_left + QPointF(LINE, (number + 0.5) * LINE)
        if line.marker:
            sketch.marker(at, line.marker, line.colour, 18)
        if line.arrow:
            _arrow(sketch, at - QPointF(LINE / 2, 0), at + QPointF(LINE / 2, 0), line.colour, 12)
        sketch.text(line.words, at + QPointF(LINE * 0.8, 0), (0.0, 0.5), colour=sketch.theme.dim)


def _reaches(marks: Sequence[Sight]) -> tuple[list[float], str]:
    """Each mark's distance as a share of the ring's radius, and the scale in words."""
    known = [mark.distance_m for mark in marks if mark.distance_m]
    if not known:
        return [1.0] * len(marks), "No distance is given"
    near, far = min(known), max(known)
    distances = [mark.distance_m or far for mark in marks]
    words = f"Ring at {distance_text(far)}"
    if far <= _LINEAR_RATIO * near:
        return [distance / far for distance in distances], words
    shares = [0.3 + 0.7 * math.log(d / near) / math.log(far / near) for d in distances]
    return shares, f"{words}; logarithmic scale"


def _arrow(sketch: Sketch, start: QPointF, tip: QPointF, colour: str, weight: float) -> None:
    along = tip - start
    if not (length := math.hypot(along.x(), along.y())):
        return
    head = along * (min(55, length) / length)
    wing = QPointF(head.y(), -head.x()) * 0.36
    sketch.line([start, tip - head], colour, weight)
    sketch.painter.setPen(Qt.PenStyle.NoPen)
    sketch.painter.setBrush(QColor(colour))
    sketch.painter.drawPolygon(QPolygonF([tip, tip - head + wing, tip - head - wing]))
    sketch.painter.setBrush(Qt.BrushStyle.NoBrush)


def _point(azimuth_rad: float, distance: float) -> QPointF:
    return QPointF(distance * math.sin(azimuth_rad), -distance * math.cos(azimuth_rad))
