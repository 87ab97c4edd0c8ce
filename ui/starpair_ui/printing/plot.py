"""A sheet's `Plot` on paper."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from starpair.notation.constants import MINUTE_DAYS
from starpair.reduction.blocks import Plot, Series
from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import MM, SMALLEST, text_width
from starpair_ui.printing.sketch import GAP, LINE, Frame, Sketch, side_room
from starpair_ui.widgets.plots import MOST_POINT_LABELS
from starpair_ui.widgets.ticks import date_ticks, number_ticks

_SAMPLE = 6 * MM  # of a series, in the legend
_WIDEST_NAME = 45 * MM
_X_TICK_ROOM, _Y_TICK_ROOM = 18 * MM, 6 * MM
_DATE_ROOM = 20 * MM


def paint_plot(plot: Plot, painter: QPainter, box: QRectF, theme: Theme) -> None:
    sketch, every = Sketch(painter, theme), [_finite(series) for series in plot.series]
    named = [series for series in every if series.label]
    names = min(max((text_width(s.label, SMALLEST) for s in named), default=0), _WIDEST_NAME)
    right = names + _SAMPLE + 3 * GAP if named else 6 * MM
    lines_below = (2 if plot.dates else 1) + (1 if plot.x_label else 0)
    inner = box.adjusted(0, LINE + GAP, -right, -GAP - LINE * lines_below)
    frame = _axes(sketch, plot, every, inner)
    title_at = QPointF(frame.box.center().x(), box.top())
    sketch.text(plot.title, title_at, (0.5, 0), room=frame.box.width())
    if plot.zero_line:
        sketch.line(frame.points(frame.x_ends, (0, 0)), theme.dim, 8)
    for series in plot.series:
        for x, y in _unbroken(series):
            _draw(sketch, series, frame.points(x, y))
    for series in every:
        if len(series.point_labels) <= MOST_POINT_LABELS:
            for text, at in zip(
                series.point_labels, frame.points(series.x, series.y), strict=False
            ):
                if text:
                    sketch.label(text, at, frame.box, theme.text)
    for k, series in enumerate(named):
        start = frame.box.topRight() + QPointF(2 * GAP, (k + 0.5) * 1.2 * LINE)
        end = start + QPointF(_SAMPLE, 0)
        is_line = series.style in ("line", "dashed", "bold")
        _draw(sketch, series, [start, end] if is_line else [(start + end) / 2])
        sketch.text(series.label, end + QPointF(GAP, 0), (0, 0.5), size=SMALLEST, room=names)


def _finite(series: Series) -> Series:
    points = enumerate(zip(series.x, series.y, strict=True))
    kept = [k for k, (x, y) in points if math.isfinite(x) and math.isfinite(y)]
    return replace(
        series,
        x=[series.x[k] for k in kept],
        y=[series.y[k] for k in kept],
        point_labels=[series.point_labels[k] for k in kept if k < len(series.point_labels)],
    )


def _unbroken(series: Series) -> Iterator[tuple[Sequence[float], Sequence[float]]]:
    """The stretches between gaps, which a line must not bridge."""
    points = zip(series.x, series.y, strict=True)
    for is_known, stretch in groupby(points, lambda point: all(map(math.isfinite, point))):
        if is_known:
            x, y = zip(*stretch, strict=True)
            yield x, y


def _ends(values: Sequence[float], margin: float, if_alike: float = 1.0) -> tuple[float, float]:
    """Values that differ by no more than rounding get `if_alike` on either side."""
    low, high = float(min(values, default=0)), float(max(values, default=0))
    size = max(abs(low), abs(high), 1.0)
    spare = (high - low) * margin if high - low > 1e-11 * size else max(if_alike, 1e-9 * size)
    return low - spare, high + spare


def _to_one_scale(frame: Frame) -> Frame:
    """Widen one axis, so that a unit is as long on both."""
    (left, right), (bottom, top) = frame.x_ends, frame.y_ends
    width, height = frame.box.width(), frame.box.height()
    half = max((right - left) / width, (top - bottom) / height) / 2
    x, y = (left + right) / 2, (bottom + top) / 2
    return Frame(
        frame.box, (x - half * width, x + half * width), (y - half * height, y + half * height)
    )


def _axes(sketch: Sketch, plot: Plot, every: Sequence[Series], box: QRectF) -> Frame:
    xs, ys = [x for s in every for x in s.x], [y for s in every for y in s.y]
    x_ends = _ends(xs, 0.06, 30 * MINUTE_DAYS if plot.dates else 1.0)
    y_ends = _ends([*ys, 0.0] if plot.zero_line else ys, 0.12)
    # The numbers' width decides the frame and, on a square plot, the frame the numbers.
    left = 0.0
    for _ in range(2):
        frame = Frame(box.adjusted(left, 0, 0, 0), x_ends, y_ends)
        frame = _to_one_scale(frame) if plot.square else frame
        y_ticks = number_ticks(*frame.y_ends, max(int(box.height() / _Y_TICK_ROOM), 2))
        left = left or side_room(y_ticks) + GAP
    most = int(frame.box.width() / _X_TICK_ROOM)
    if plot.dates:
        x_ticks = date_ticks(*frame.x_ends, max(int(frame.box.width() / _DATE_ROOM), 2))
    else:
        counts = bool(every) and all(isinstance(x, int) for x in every[0].x)
        x_ticks = number_ticks(*frame.x_ends, most * 3 // 2, whole=counts)
    sketch.grid(frame, x_ticks, y_ticks)
    sketch.level_axis(frame, x_ticks, plot.x_label)
    sketch.upright_axis(frame, y_ticks, plot.y_label, -left)
    return frame


def _draw(sketch: Sketch, series: Series, points: Sequence[QPointF]) -> None:
    theme = sketch.theme
    match series.style:
        case "points":
            for point in points:
                sketch.marker(point, "dot", theme.accent, 19)
        case "open":
            for point in points:
                sketch.marker(point, "open", theme.east)
        case "crosses":
            for point in points:
                sketch.marker(point, "cross", theme.warning, 32)
        case "line":
            sketch.line(points, theme.dim, 9)
        case "dashed":
            sketch.line(points, theme.dim, 10, "dashed")
        case "bold":
            sketch.line(points, theme.east, 18)
