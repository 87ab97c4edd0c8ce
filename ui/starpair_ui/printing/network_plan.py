"""The plan of a network, for the screen and for paper. Lengths are tenths of a point."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import SMALL, text_width
from starpair_ui.printing.network_layout import MARGIN, NetworkLayout, round_down
from starpair_ui.printing.plan_view import Viewpoint
from starpair_ui.printing.sketch import GAP, LINE, Sketch
from starpair_ui.widgets import labels

if TYPE_CHECKING:
    from starpair.station.network.results import Network

_KEY_HEIGHT = 2.6 * LINE
_DOT, _TRIANGLE = 15, 40  # the symbols' radii
_LARGEST_ELLIPSE = MARGIN - 10
_CROWD = 120  # more points than this in view get smaller symbols, and only some get names
_NAME_CELL = 8 * LINE, 4 * LINE  # in a crowd, one point is named in each such patch
_LONGEST_NAME = 14 * LINE
_RING = 42


def plan_field(box: QRectF) -> QRectF:
    """The part of the box above the key."""
    return box.adjusted(0, 0, 0, -_KEY_HEIGHT)


def paint_network(network: "Network", painter: QPainter, box: QRectF, theme: Theme) -> None:
    layout = NetworkLayout(network)
    NetworkPlan(layout, layout.whole, painter, box, theme).paint()


def length_text(length_m: float) -> str:
    if length_m >= 1000:
        return f"{length_m / 1000:g} km"
    return f"{length_m:g} m" if length_m >= 1 else f"{length_m * 1000:g} mm"


class NetworkPlan:
    """One painting of the plan. Afterwards `names` has those that found room, with their boxes."""

    def __init__(
        self, layout: NetworkLayout, view: Viewpoint, painter: QPainter, box: QRectF, theme: Theme
    ) -> None:
        self._layout, self._painter, self._box, self._theme = layout, painter, box, theme
        self._sketch, self._field = Sketch(painter, theme), plan_field(box)
        self._placing = layout.placing(view, self._field)
        self._scale = self._placing.scale
        self._places = layout.places(view, self._field)
        self._spots = [QPointF(x, y) for x, y in self._places.tolist()]
        self._in_view = [k for k, spot in enumerate(self._spots) if self._field.contains(spot)]
        self._crowded = len(self._in_view) > _CROWD
        self._north = QRectF(box.right() - 2 * LINE, box.top(), 2 * LINE, 4 * LINE)
        self.names: list[tuple[str, QRectF]] = []

    def paint(self, chosen: int | None = None, hairlines: bool = False) -> None:
        """`chosen` numbers a sight. A screen draws `hairlines` many times faster than wide ones."""
        layout, painter = self._layout, self._painter
        if not layout.points:
            self._sketch.text("No point has a position, so there is no plan.", self._box.center())
            return
        is_chosen = layout.drawn == (-1 if chosen is None else chosen)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self._field, Qt.ClipOperation.IntersectClip)
        self._paint_sights(is_chosen, hairlines)
        ellipse_bar = self._paint_ellipses()
        for k in self._in_view:
            self._paint_symbol(self._spots[k], layout.points[k].position_held, self._crowded)
        self._paint_names(set(layout.ends[is_chosen].ravel().tolist()))
        self._paint_north()
        painter.restore()
        self._paint_key(ellipse_bar)

    def _lines(self, wanted: NDArray[np.bool_]) -> list[QLineF]:
        """Without those that lie wholly to one side of the picture."""
        ends = self._places[self._layout.ends[wanted]]
        return [
            QLineF(*line) for line in ends[self._placing.may_show(ends)].reshape(-1, 4).tolist()
        ]

    def _paint_sights(self, is_chosen: NDArray[np.bool_], hairlines: bool) -> None:
        painter, theme, flagged = self._painter, self._theme, self._layout.flagged
        chosen = self._lines(is_chosen)
        painter.setPen(QPen(QColor(theme.selection), 70))
        painter.drawLines(chosen)
        faint = theme.line if self._crowded else theme.dim
        painter.setPen(QPen(QColor(faint), 0 if hairlines else 3))
        painter.drawLines(self._lines(~flagged))
        painter.setPen(QPen(QColor(theme.accent), 12))
        painter.drawLines(chosen)
        for line in self._lines(flagged):
            self._paint_flagged(line)

    def _paint_flagged(self, line: QLineF) -> None:
        """Heavy and crossed, since neither the night's red nor paper has a colour to spare."""
        self._sketch.line([line.p1(), line.p2()], self._theme.warning, 18)
        self._sketch.marker(line.center(), "cross", self._theme.warning, 32)

    def _paint_ellipses(self) -> tuple[float, float] | None:
        """Returns their scale as a length in metres and its length in the picture."""
        points, painter = self._layout.points, self._painter
        ellipses = [(k, e) for k in self._in_view if (e := points[k].ellipse) and e.major_m > 0]
        if not ellipses:
            return None
        spacing = math.sqrt(self._field.width() * self._field.height() / len(self._in_view))
        largest_m = max(ellipse.major_m for _, ellipse in ellipses)
        scale = min(_LARGEST_ELLIPSE, spacing / 3) / largest_m
        painter.setPen(QPen(QColor(self._theme.accent), 4 if self._crowded else 8))
        for k, (major_m, minor_m, azimuth_rad) in ellipses:
            painter.save()
            painter.translate(self._spots[k])
            painter.rotate(math.degrees(azimuth_rad))
            painter.drawEllipse(QPointF(), minor_m * scale, major_m * scale)
            painter.restore()
        bar_m = round_down(2 * _LARGEST_ELLIPSE / scale)
        return bar_m, bar_m * scale

    def _paint_symbol(self, at: QPointF, held: bool, small: bool = False) -> None:
        painter = self._painter
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._theme.text))
        if held:
            corners = ((0, -1), (0.87, 0.5), (-0.87, 0.5))
            painter.drawPolygon(QPolygonF([at + QPointF(x, y) * _TRIANGLE for x, y in corners]))
        else:
            painter.drawEllipse(labels.around(at, _DOT / 2 if small else _DOT))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _named_points(self, chosen: set[int]) -> list[int]:
        """The ends of the chosen line first, then held points, then the ends of flagged lines."""
        layout = self._layout
        flagged = set(layout.ends[layout.flagged].ravel().tolist())
        order = sorted(
            self._in_view,
            key=lambda k: (k not in chosen, not layout.points[k].position_held, k not in flagged),
        )
        if not self._crowded:
            return order
        cells: dict[object, int] = {}
        for k in order:
            cells.setdefault(k if k in chosen else tuple(self._places[k] // _NAME_CELL), k)
        return list(cells.values())

    def _paint_names(self, chosen: set[int]) -> None:
        points, named = self._layout.points, self._named_points(chosen)
        wanted = []
        for k in named:
            width = min(text_width(points[k].name, SMALL, k in chosen), _LONGEST_NAME)
            important = k in chosen or points[k].position_held
            wanted.append(labels.Wanted(self._spots[k], QSizeF(width + 20, LINE), _RING, important))
        symbols = [labels.around(self._spots[k], _TRIANGLE) for k in named]
        ground = QColor(self._theme.base)
        ground.setAlphaF(0.8 if self._crowded else 0.5)  # an ellipse still shows through
        boxes = labels.place(wanted, self._field, [self._north, *symbols])
        for k, box in zip(named, boxes, strict=True):
            if box is not None:
                self._painter.fillRect(box, ground)
                self._sketch.text(
                    points[k].name, box.center(), bold=k in chosen, room=_LONGEST_NAME
                )
                self._paint_leader(k, box)
                self.names.append((points[k].name, box))

    def _paint_leader(self, number: int, box: QRectF) -> None:
        """A dotted line from a name to its point, if it could be taken for another point's."""
        corners = (box.left(), box.top()), (box.right(), box.bottom())
        on_box = self._places.clip(*corners)
        gaps = np.hypot(*(self._places - on_box).T)
        if np.count_nonzero(gaps < 2 * gaps[number]) > 1:
            ends = [self._spots[number], QPointF(*on_box[number].tolist())]
            self._sketch.line(ends, self._theme.text, 7, "dotted")

    def _paint_north(self) -> None:
        tip, ink = (
            QPointF(self._north.center().x(), self._north.top() + 1.5 * LINE),
            self._theme.text,
        )
        self._sketch.text("N", tip, (0.5, 1.0), bold=True)
        self._sketch.line([tip, tip + QPointF(0, 2.3 * LINE)], ink, 7)
        self._sketch.line([tip + QPointF(-25, 65), tip, tip + QPointF(25, 65)], ink, 7)

    def _paint_key(self, ellipse_bar: tuple[float, float] | None) -> None:
        at = QPointF(self._box.left() + GAP, self._field.bottom() + 0.7 * LINE)
        self._paint_symbol(at + QPointF(_TRIANGLE, 10), held=True)
        at = self._caption("held", at + QPointF(2 * _TRIANGLE, 0))
        self._paint_symbol(at, held=False)
        at = self._caption("adjusted", at + QPointF(_DOT, 0))
        if self._layout.flagged.any():
            self._paint_flagged(QLineF(at, at + QPointF(3 * LINE, 0)))
            self._caption("flagged", at + QPointF(3 * LINE, 0))
        bar_m = round_down(max(self._field.width(), 1) / 5 / self._scale)
        at = QPointF(self._box.left() + GAP, self._field.bottom() + 1.9 * LINE)
        at = self._paint_bar(at, bar_m * self._scale, length_text(bar_m))
        if ellipse_bar:
            length_m, length = ellipse_bar
            self._paint_bar(at, length, f"{length_text(length_m)} in the standard ellipses")

    def _paint_bar(self, at: QPointF, length: float, text: str) -> QPointF:
        end, up = at + QPointF(length, 0), QPointF(0, 18)
        self._sketch.line([at - up, at + up, end + up, end - up], self._theme.text, 7)
        return self._caption(text, end)

    def _caption(self, text: str, at: QPointF) -> QPointF:
        """Returns where the key's next entry may begin."""
        self._sketch.text(text, at + QPointF(GAP, 0), (0.0, 0.5))
        return at + QPointF(text_width(text, SMALL) + 4 * GAP, 0)
