"""The working chart within its border, for the screen and for paper, in tenths of a point."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from starpair.notation.constants import Array
from starpair.station.chart.contours import TINTED_LEVELS_M, USUAL_LEVELS_M
from starpair.station.chart.figures import charted_dm
from starpair.station.chart.model import Chart
from starpair.station.chart.thinning import thin
from starpair_ui.look.theme import Theme
from starpair_ui.printing.chart_border import ChartBorder
from starpair_ui.printing.chart_figures import HEIGHT, figure_widths, paint_figure
from starpair_ui.printing.chart_labels import ChartLabels
from starpair_ui.printing.plan_view import Placing, corners
from starpair_ui.printing.sketch import Sketch
from starpair_ui.widgets.labels import around

_AIR = 62  # between figures, which leaves room for the bottom and the contours' numbers
_MARK, _RING = 36, 13
_FINEST = 5  # a line's points that are closer together than this cannot be told apart
_TRACK_STEP = 40  # a boat's track is smooth enough for fewer
_TINT_STRENGTHS = 0.5, 0.45, 0.2  # of the ground that dries, and of the next two bands


class Layer(Enum):
    DEPTHS = "Depths"
    CONTOURS = "Contours"
    LINES = "Lines"
    MARKS = "Marks"
    CIRCLES = "Danger circles"
    BOTTOM = "Bottom"


class ChartPicture:
    """One painting of the chart. `figures` and `rings` have the boxes of soundings by their
    numbers, and afterwards `labels` has the other texts that found room."""

    def __init__(
        self, chart: Chart, placing: Placing, layers: Collection[Layer] = tuple(Layer)
    ) -> None:
        self._chart, self._placing, self._layers = chart, placing, layers
        self._places = placing.places(chart.plan_m)
        low, high = corners(placing.field)
        self._in_view = np.flatnonzero(((self._places > low) & (self._places < high)).all(axis=1))
        self.figures: dict[int, QRectF] = {}
        self.rings: dict[int, QRectF] = {}
        self.labels: list[tuple[str, QRectF]] = []
        if Layer.DEPTHS in layers:
            self._choose_figures(low, high)

    def _choose_figures(self, low: Array, high: Array) -> None:
        """A figure that the border would cut is moved in, since half of one reads as another."""
        chart, numbers = self._chart, self._in_view
        depths_m, doubtful = chart.depths_m[numbers], chart.doubtful[numbers]
        widths = figure_widths(charted_dm(depths_m), doubtful)
        halves = np.column_stack([widths + 8, np.full(len(widths), HEIGHT)]) / 2
        places = self._places[numbers].clip(low + halves, high - halves)
        shown, flagged = thin(places, widths + _AIR, HEIGHT + _AIR, depths_m, doubtful)
        boxes = np.hstack([places - halves, 2 * halves])[shown].tolist()
        self.figures = {k: QRectF(*b) for k, b in zip(numbers[shown].tolist(), boxes, strict=True)}
        self.rings = {int(numbers[k]): around(QPointF(*places[k].tolist()), _RING) for k in flagged}

    def paint(self, painter: QPainter, theme: Theme, hairlines: bool = False) -> None:
        """A screen draws `hairlines` many times faster than wide ones."""
        self._painter, self._theme, self._hairlines = painter, theme, hairlines
        chart, layers, sketch = self._chart, self._layers, Sketch(painter, theme)
        border = ChartBorder(chart.projection, self._placing, sketch)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.save()
        painter.setClipRect(self._placing.field, Qt.ClipOperation.IntersectClip)
        border.paint_graticule(self._pen(theme.line, 2.5))
        if Layer.LINES in layers:
            self._paint_tracks()
        if Layer.CIRCLES in layers:
            self._paint_danger_circles()
        contours = self._paint_contours() if Layer.CONTOURS in layers else {}
        for box in self.figures.values():  # lines give way to figures, and the tints do not
            painter.fillRect(box, QColor(theme.base))
        if Layer.CONTOURS in layers:
            self._paint_tints()
        self._paint_figures()
        self._paint_labels(sketch, contours)
        painter.restore()
        border.paint()
        painter.restore()

    def _pen(self, colour: str | QColor, width: float) -> QPen:
        pen = QPen(QColor(colour), 0 if self._hairlines else width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        return pen

    def _runs(self, lines_m: Sequence[Array], finest: float = _FINEST) -> list[Array]:
        """The parts of lines that may be in view, in the picture and without needless points."""
        if not lines_m:
            return []
        places = self._placing.places(np.vstack(lines_m))
        wanted = self._placing.may_show(np.stack([places[:-1], places[1:]], axis=1))
        wanted[np.cumsum([len(line) for line in lines_m[:-1]], dtype=int) - 1] = False
        changes = np.flatnonzero(np.diff(wanted, prepend=False, append=False)).reshape(-1, 2)
        return [_simplified(places[start : stop + 1], finest) for start, stop in changes.tolist()]

    def _paint_runs(self, runs: Iterable[Array], pen: QPen) -> None:
        self._painter.setPen(pen)
        for run in runs:
            self._painter.drawPolyline(_polygon(run))

    def _paint_tracks(self) -> None:
        """The closer the lines lie, the fainter, so that they never grey the chart."""
        chart, field = self._chart, self._placing.field
        parts = [slice(line.start, line.stop) for line in chart.lines]
        runs = self._runs(
            [chart.plan_m[part][chart.in_survey[part]] for part in parts], _TRACK_STEP
        )
        length = sum(np.hypot(*np.diff(run, axis=0).T).sum() for run in runs)
        spacing = field.width() * field.height() / max(length, 1.0)
        ink = QColor(self._theme.dim)
        ink.setAlphaF(min(max(spacing / 1200, 0.1), 0.5))
        self._paint_runs(runs, self._pen(ink, 3))

    def _paint_danger_circles(self) -> None:
        circles_m = [circle_m for circle_m in self._chart.danger_circles_m if len(circle_m)]
        self._paint_runs(self._runs(circles_m), danger_pen(self._theme, len(circles_m)))

    def _paint_tints(self) -> None:
        theme, shoaler = self._theme, QPainterPath()
        for tint in self._chart.tints:
            ground = QPainterPath()
            for outline_m in tint.outlines_m:
                ground.addPolygon(_polygon(self._held_in(self._placing.places(outline_m))))
            band = QPainterPath(ground)
            band.addPath(shoaler)  # which the odd-even rule takes out
            self._painter.fillPath(band, tint_colour(theme, tint.level_m))
            shoaler = ground

    def _paint_contours(self) -> dict[float, list[Array]]:
        """Returns each level's lines in the picture."""
        theme = self._theme
        contours = {c.level_m: self._runs(c.lines_m) for c in self._chart.contours}
        for level_m, runs in contours.items():
            self._paint_runs(runs, self._pen(theme.contour, 6 if level_m in USUAL_LEVELS_M else 3))
        return contours

    def _held_in(self, outline: Array) -> Array:
        """An outline with few points where it is out of view, which fills the field alike."""
        low, high = corners(self._placing.field)
        sides = (outline > high).astype(int) - (outline < low)
        same = (sides[1:] == sides[:-1]).all(axis=1)
        needless = np.concatenate([[False], same[1:] & same[:-1], [False]]) & sides.any(axis=1)
        return _simplified(outline[~needless])

    def _paint_figures(self) -> None:
        chart, ink = self._chart, QColor(self._theme.text)
        depths_dm = charted_dm(chart.depths_m[list(self.figures)]).tolist()
        for (number, box), depth_dm in zip(self.figures.items(), depths_dm, strict=True):
            paint_figure(self._painter, box.center(), depth_dm, bool(chart.doubtful[number]), ink)
        self._painter.setPen(QPen(QColor(self._theme.east), 6))
        for ring in self.rings.values():
            self._painter.drawEllipse(ring)

    def _paint_labels(self, sketch: Sketch, contours: dict[float, list[Array]]) -> None:
        marks = []
        for mark in self._chart.marks if Layer.MARKS in self._layers else ():
            at = QPointF(*self._placing.places(mark.plan_m).tolist())
            if self._placing.field.contains(at):
                marks.append((mark, at))
                paint_mark(sketch, at)
        taken = [
            *self.figures.values(),
            *self.rings.values(),
            *(around(at, _MARK) for _, at in marks),
        ]
        labels = ChartLabels(self._chart, self._placing, sketch, taken)
        for mark, at in sorted(marks, key=lambda pair: not pair[0].in_use):
            labels.paint_mark(mark.mark.name, at, mark.in_use)
        for level_m, runs in contours.items():
            labels.paint_contour(level_m, runs)
        if Layer.LINES in self._layers:
            labels.paint_line_ends(self._places)
        if Layer.BOTTOM in self._layers:
            shown = np.array(list(self.figures), int)
            labels.paint_bottoms(self._places, np.append(shown, np.setdiff1d(self._in_view, shown)))
        self.labels = labels.placed


def paint_mark(sketch: Sketch, at: QPointF) -> None:
    """The triangle and dot of a fixed point."""
    points = [at + QPointF(x, y) * _MARK for x, y in ((0, -1), (0.87, 0.5), (-0.87, 0.5))]
    sketch.painter.setPen(QPen(QColor(sketch.theme.text), 7))
    sketch.painter.drawPolygon(QPolygonF(points))
    sketch.marker(at, "dot", sketch.theme.text, 3)


def danger_pen(theme: Theme, count: int = 1) -> QPen:
    """The more circles, the fainter, so that they do not outshine the depths."""
    ink = QColor(theme.east)
    ink.setAlphaF(min(max(3 / max(count, 1), 0.3), 1.0))
    pen = QPen(ink, 4.5)
    pen.setDashPattern([9, 7])
    return pen


def tint_colour(theme: Theme, level_m: float) -> QColor:
    """Of the band that reaches down to this level."""
    colour = QColor(theme.shoal if level_m > 0 else theme.drying)
    colour.setAlphaF(_TINT_STRENGTHS[TINTED_LEVELS_M.index(level_m)])
    return colour


def _simplified(line: Array, finest: float = _FINEST) -> Array:
    cells = line // finest
    moved = np.concatenate([[True], (cells[1:] != cells[:-1]).any(axis=1)])
    moved[-1] = True
    return np.asarray(line[moved])


def _polygon(line: Array) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in line.tolist()])
