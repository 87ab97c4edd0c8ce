"""The pair diagram on paper: zenith distance and azimuth against sidereal time.

The east or south star is red, solid and round, the other black, dashed and square, so that they
stay apart in black and white and at night.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from starpair.planning.plot_data import Curve, Diagram
from starpair.report.programme import DIAGRAMS_ACROSS
from starpair_ui.look.theme import Theme
from starpair_ui.plan.diagram_scales import almucantar, azimuth_scale, marks, zenith_scale
from starpair_ui.printing.lettering import MM, SMALLEST, text_width
from starpair_ui.printing.sketch import GAP, LINE, Dash, Frame, Marker, Sketch, side_room
from starpair_ui.widgets.ticks import clock_ticks

_GUTTER = 5 * MM
_UPPER_SHARE = 0.66
_MOST_TICKS = 5
_CURVE_WIDTH = 12
_SAMPLE = 5 * MM  # of a curve, in the legend


class _Look(NamedTuple):
    colour: str
    dash: Dash
    marker: Marker


def _look(curve: Curve, theme: Theme) -> _Look:
    if curve.leading:
        return _Look(theme.east, "solid", "dot")
    return _Look(theme.west, "dashed", "square")


def paint_diagrams(
    subject: Sequence[tuple[str, Diagram]], painter: QPainter, box: QRectF, theme: Theme
) -> None:
    """Titled diagrams, side by side."""
    pitch = (box.width() + _GUTTER) / DIAGRAMS_ACROSS
    for k, (title, diagram) in enumerate(subject):
        own = QRectF(box.left() + k * pitch, box.top(), pitch - _GUTTER, box.height())
        sketch, top = Sketch(painter, theme), QPointF(own.center().x(), own.top())
        sketch.text(title, top, (0.5, 0), bold=True, room=own.width())
        upper, lower = _axes(sketch, diagram, own.adjusted(0, LINE + GAP, 0, -GAP))
        _curves(sketch, diagram, upper, lower)
        _legend(sketch, diagram, upper.box)
        _marks(sketch, diagram, upper, lower)


def _axes(sketch: Sketch, diagram: Diagram, box: QRectF) -> tuple[Frame, list[Frame]]:
    """Returns the frame of the zenith distances, and one for each star's azimuth."""
    zenith = zenith_scale(diagram, _MOST_TICKS)
    azimuths = [azimuth_scale(diagram, k) for k in range(len(diagram.curves))]
    left = side_room(zenith.ticks + azimuths[0].ticks)
    right = side_room(azimuths[1].ticks if len(azimuths) > 1 else [])
    inner = box.adjusted(left, 2 * LINE + GAP, -right, -2 * LINE - GAP)
    sidereal_s = float(diagram.sidereal_s[0]), float(diagram.sidereal_s[-1])
    clock_s = float(diagram.clock_s[0]), float(diagram.clock_s[-1])
    split = inner.height() * _UPPER_SHARE
    upper = Frame(inner.adjusted(0, 0, 0, split - inner.height()), sidereal_s, zenith.ends_rad)
    below = inner.adjusted(0, split + LINE, 0, 0)
    lower = [Frame(below, sidereal_s, scale.ends_rad) for scale in azimuths]

    times = clock_ticks(*sidereal_s, _MOST_TICKS)
    sketch.grid(upper, times, zenith.ticks)
    sketch.grid(lower[0], times, azimuths[0].ticks)
    sketch.level_axis(lower[0], times, "Sidereal time")
    by_clock = replace(upper, x_ends=clock_s)
    sketch.level_axis(by_clock, clock_ticks(*clock_s, _MOST_TICKS), "Clock", above=True)
    sketch.upright_axis(upper, zenith.ticks, "Zenith distance", -left)
    for k, curve in enumerate(diagram.curves):
        title, colour = f"A, {curve.pointing.star.name}", _look(curve, sketch.theme).colour
        sketch.upright_axis(lower[k], azimuths[k].ticks, title, right if k else -left, colour)
    return upper, lower


def _curves(sketch: Sketch, diagram: Diagram, upper: Frame, lower: Sequence[Frame]) -> None:
    for curve, below in zip(diagram.curves, lower, strict=True):
        look = _look(curve, sketch.theme)
        for frame, angles_rad in ((upper, curve.zenith_distance_rad), (below, curve.azimuth_rad)):
            points = frame.points(diagram.sidereal_s.tolist(), angles_rad.tolist())
            sketch.line(points, look.colour, _CURVE_WIDTH, look.dash)


def _legend(sketch: Sketch, diagram: Diagram, box: QRectF) -> None:
    share = box.width() / len(diagram.curves)
    strip = QRectF(box.left(), box.top(), box.width(), 1.2 * LINE)
    sketch.painter.fillRect(
        strip.adjusted(4, 4, -4, 0), QColor(sketch.theme.base)
    )  # hides the grid
    sketch.keep_clear(strip)
    room, y = share - _SAMPLE - 2 * GAP, box.top() + 0.7 * LINE
    for k, curve in enumerate(diagram.curves):
        look, name = _look(curve, sketch.theme), f"{curve.pointing.star.name} ({curve.side})"
        if text_width(name, SMALLEST) > room:
            name = f"{curve.pointing.star.name} ({curve.side[0].upper()})"
        width = _SAMPLE + GAP + min(text_width(name, SMALLEST), room)
        x = box.left() + (k + 0.5) * share - width / 2
        sketch.line([QPointF(x, y), QPointF(x + _SAMPLE, y)], look.colour, _CURVE_WIDTH, look.dash)
        sketch.text(name, QPointF(x + _SAMPLE + GAP, y), (0, 0.5), size=SMALLEST, room=room)


def _marks(sketch: Sketch, diagram: Diagram, upper: Frame, lower: Sequence[Frame]) -> None:
    """Where each star is observed. The labels come last, so that no line crosses them."""
    item, accent, labels = diagram.item, sketch.theme.accent, []
    if item.recipe.movable:
        z_rad, text = almucantar(diagram, item)
        ends = upper.points(upper.x_ends, (z_rad, z_rad))
        sketch.line(ends, accent, 9)
    for curve, below in zip(diagram.curves, lower, strict=True):
        look = _look(curve, sketch.theme)
        for frame, mark in zip((upper, below), marks(diagram, curve, item), strict=True):
            at = frame.point(mark.sidereal_s, mark.angle_rad)
            foot, head = QPointF(at.x(), frame.box.bottom()), QPointF(at.x(), frame.box.top())
            if frame is upper:
                head += QPointF(0, 1.2 * LINE)  # below the legend
            sketch.line([foot, head], look.colour, 7, "dotted")
            sketch.marker(at, look.marker, look.colour)
            labels.append((mark.label, at, frame.box, look.colour, mark.way))
    if item.recipe.movable:
        early = diagram.sidereal_of(item.stars[0].time_s) < sum(upper.x_ends) / 2
        labels.append((text, ends[1] if early else ends[0], upper.box, accent, 1))
    for label in labels:
        sketch.label(*label, bold=True)
