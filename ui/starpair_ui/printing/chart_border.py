"""The chart's graduated border, its meridians and parallels, and its scale bar."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPen

from starpair.station.chart.graduation import latitude_scale, longitude_scale
from starpair.station.chart.mercator import Mercator
from starpair_ui.printing.lettering import MM, SMALLEST, text_width
from starpair_ui.printing.network_layout import round_down
from starpair_ui.printing.network_plan import length_text
from starpair_ui.printing.plan_view import Placing
from starpair_ui.printing.sketch import LINE, Sketch

BORDER = 5.6 * MM  # all round the field: the bars, the numbers and the outer rule
_BAR = 1.1 * MM
_NUMBERS_APART = 26 * MM


class ChartBorder:
    def __init__(self, projection: Mercator, placing: Placing, sketch: Sketch) -> None:
        self._placing, self._sketch, field = placing, sketch, placing.field
        self._west_m, self._north_m = placing.plan_m(field.left(), field.top())
        east_m, south_m = placing.plan_m(field.right(), field.bottom())
        gap_m = _NUMBERS_APART / placing.scale
        self._longitudes = longitude_scale(projection, self._west_m, east_m, gap_m)
        self._latitudes = latitude_scale(projection, south_m, self._north_m, gap_m)

    def _x(self, east_m: float) -> float:
        return self._placing.field.left() + (east_m - self._west_m) * self._placing.scale

    def _y(self, north_m: float) -> float:
        return self._placing.field.top() + (self._north_m - north_m) * self._placing.scale

    def paint_graticule(self, pen: QPen) -> None:
        field, painter = self._placing.field, self._sketch.painter
        xs = [self._x(east_m) for east_m, _ in self._longitudes.labels]
        ys = [self._y(north_m) for north_m, _ in self._latitudes.labels]
        painter.setPen(pen)
        painter.drawLines([QLineF(x, field.top(), x, field.bottom()) for x in xs])
        painter.drawLines([QLineF(field.left(), y, field.right(), y) for y in ys])

    def paint(self) -> None:
        field, painter = self._placing.field, self._sketch.painter
        ink = QColor(self._sketch.theme.text)
        for west_m, east_m in self._longitudes.bars_m.tolist():
            for top in (field.top() - _BAR, field.bottom()):
                left, right = self._x(west_m), self._x(east_m)
                painter.fillRect(QRectF(left, top, right - left, _BAR), ink)
        for south_m, north_m in self._latitudes.bars_m.tolist():
            for left in (field.left() - _BAR, field.right()):
                top, bottom = self._y(north_m), self._y(south_m)
                painter.fillRect(QRectF(left, top, _BAR, bottom - top), ink)
        for out, width in ((0.0, 4), (_BAR, 4), (BORDER - 6, 11)):
            painter.setPen(QPen(ink, width))
            painter.drawRect(field.adjusted(-out, -out, out, out))
        xs = [(self._x(east_m), text) for east_m, text in self._longitudes.labels]
        self._paint_numbers(xs, field)
        painter.save()
        painter.rotate(-90)  # the sides become the top and the bottom
        ys = [(-self._y(north_m), text) for north_m, text in self._latitudes.labels]
        self._paint_numbers(
            ys, QRectF(-field.bottom(), field.left(), field.height(), field.width())
        )
        painter.restore()

    def _paint_numbers(self, numbers: list[tuple[float, str]], field: QRectF) -> None:
        sketch = self._sketch
        for x, text in numbers:
            half = text_width(text, SMALLEST) / 2
            for edge, out in ((field.top(), -1), (field.bottom(), 1)):
                tick = [QPointF(x, edge), QPointF(x, edge + out * 1.6 * _BAR)]
                sketch.line(tick, sketch.theme.text, 5)
                if field.left() - _BAR <= x - half and x + half <= field.right() + _BAR:
                    sketch.text(text, QPointF(x, edge + out * 0.6 * BORDER), size=SMALLEST)


def paint_scale_bar(sketch: Sketch, at: QPointF, room: float, scale: float) -> None:
    """`scale` is the picture's units for a metre on the ground. It is two lines high."""
    length_m = round_down((room - 2 * LINE) / scale)
    parts = 4 if f"{length_m:e}".startswith("2") else 5
    bar = QRectF(at.x() + 20, at.y() + 1.1 * LINE, length_m * scale, _BAR)
    ink, part = QColor(sketch.theme.text), bar.width() / parts
    for k in range(0, parts, 2):
        sketch.painter.fillRect(QRectF(bar.left() + k * part, bar.top(), part, _BAR), ink)
    sketch.painter.setPen(QPen(ink, 4))
    sketch.painter.drawRect(bar)
    sketch.text("0", bar.topLeft(), (0.5, 1.1), size=SMALLEST)
    sketch.text(length_text(length_m), bar.topRight(), (0.5, 1.1), size=SMALLEST)
