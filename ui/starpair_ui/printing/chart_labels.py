"""The chart's names and numbers, each put where it covers no sounding and no other."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor

from starpair.notation.constants import Array
from starpair.report.chart_texts import line_end
from starpair.station.chart.model import Chart
from starpair_ui.printing.lettering import MM, SMALL, text_width
from starpair_ui.printing.plan_view import Placing, corners
from starpair_ui.printing.sketch import LINE, Sketch
from starpair_ui.widgets import labels

_TINY = 50
_LONGEST_NAME = 14 * LINE
_CONTOUR_LABELS_APART = 45 * MM
_SHORTEST_LABELLED = 12 * MM  # a label would swallow a smaller ring
_BOTTOMS_APART = 14 * MM
_FEW_LINE_ENDS = 16  # among more, a label beside an end could be taken for another line's
_MOST_LINE_ENDS = 400  # more cannot all find room, and trying takes time


class ChartLabels:
    """`placed` has each text with its box. What is painted first has the first choice."""

    def __init__(self, chart: Chart, placing: Placing, sketch: Sketch, taken: list[QRectF]) -> None:
        self._chart, self._placing, self._sketch = chart, placing, sketch
        self._taken = np.array([corners(box) for box in taken]).reshape(-1, 4)
        self.placed: list[tuple[str, QRectF]] = []

    def _touching(self, box: QRectF) -> Array:
        left, top, right, bottom = self._taken.T
        across = (left < box.right()) & (right > box.left())
        return np.asarray(self._taken[across & (top < box.bottom()) & (bottom > box.top())])

    def _is_free(self, box: QRectF) -> bool:
        return self._placing.field.contains(box) and not len(self._touching(box))

    def _take(self, text: str, box: QRectF) -> None:
        self._taken = np.vstack([self._taken, corners(box).ravel()])
        self.placed.append((text, box))

    def _beside(self, at: QPointF, size: QSizeF, clearance: float) -> QRectF | None:
        near = self._touching(labels.around(at, size.width() + size.height() + clearance + 10))
        boxes = [QRectF(QPointF(*box[:2]), QPointF(*box[2:])) for box in near.tolist()]
        return labels.place([labels.Wanted(at, size, clearance)], self._placing.field, boxes)[0]

    def paint_mark(self, name: str, at: QPointF, in_use: bool) -> None:
        """Among soundings, a name moves out on a leader, and is set small if it must be."""
        sketch = self._sketch
        for size in (SMALL, _TINY):
            width = min(text_width(name, size, in_use), _LONGEST_NAME)
            for clearance in range(45, 900 if in_use else 200, 50):
                if box := self._beside(at, QSizeF(width, size), clearance):
                    if clearance > 100:
                        end = np.clip((at.x(), at.y()), *corners(box))
                        sketch.line([at, QPointF(*end.tolist())], sketch.theme.text, 4)
                    self._clear(box)
                    sketch.text(name, box.center(), size=size, bold=in_use, room=_LONGEST_NAME)
                    self._take(name, box)
                    return

    def _clear(self, box: QRectF) -> None:
        ground = QColor(self._sketch.theme.base)
        ground.setAlphaF(0.85)
        self._sketch.painter.fillRect(box, ground)

    def paint_contour(self, level_m: float, lines: list[Array]) -> None:
        """`lines` are in the picture. The longest are labelled first."""
        text = f"{level_m:g}" if level_m >= 0 else f"dries {-level_m:g}"
        size = QSizeF(text_width(text, _TINY, True) + 6, _TINY)
        done = np.empty((0, 2))
        for line in sorted(lines, key=len, reverse=True):
            if np.ptp(line, axis=0).max() * np.pi < _SHORTEST_LABELLED:
                continue
            run = np.concatenate([[0.0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
            along = np.linspace(0, run[-1], min(int(run[-1] / 30), 2000) + 2)
            along = np.roll(along, -min(len(along) // 2, 15))  # not at the very end, if possible
            spots = np.column_stack([np.interp(along, run, values) for values in line.T])
            apart = _CONTOUR_LABELS_APART / 2
            for spot in spots:
                if len(done) and np.hypot(*(done - spot).T).min() < apart:
                    continue
                box = QRectF(QPointF(), size)
                box.moveCenter(QPointF(*spot.tolist()))
                if self._is_free(box):
                    self._clear(box)
                    colour = self._sketch.theme.contour
                    self._sketch.text(text, box.center(), colour=colour, size=_TINY, bold=True)
                    self._take(text, box)
                    done, apart = np.vstack([done, spot]), _CONTOUR_LABELS_APART

    def paint_line_ends(self, places: Array) -> None:
        """`places` are those of all soundings. All beginnings come before any end, and one
        with no room for its time may still get its number."""
        lines, field = self._chart.lines, self._placing.field
        ends = [(line.name, line.start, min(line.start + 5, line.stop - 1)) for line in lines]
        longer = [line for line in lines if line.stop - line.start > 1]
        ends += [(line.name, line.stop - 1, max(line.stop - 6, line.start)) for line in longer]
        ends = [end for end in ends if field.contains(*places[end[1]].tolist())]
        crowded_out = []
        for name, number, inner in ends[:: len(ends) // _MOST_LINE_ENDS + 1]:
            text, at = line_end(self._chart, name, number), QPointF(*places[number].tolist())
            outwards = places[number] - places[inner]
            if self._paint_ahead(text, at, outwards):
                continue
            size = QSizeF(text_width(text, _TINY), _TINY)
            if len(ends) <= _FEW_LINE_ENDS and (box := self._beside(at, size, 40)):
                self._paint_line_end(text, box, upright=False)
            elif name:
                crowded_out.append((f"line {name[:12]}", at, outwards))
        for text, at, outwards in crowded_out:
            self._paint_ahead(text, at, outwards)

    def _paint_ahead(self, text: str, at: QPointF, outwards: Array) -> bool:
        """Beyond a line's end and in its direction. Returns whether there was room."""
        size = QSizeF(text_width(text, _TINY), 1.4 * _TINY)
        upright = bool(abs(outwards[1]) > abs(outwards[0]))
        way = 1 if outwards[int(upright)] >= 0 else -1
        box = QRectF(QPointF(), size.transposed() if upright else size)
        for clearance in (50,) if upright else (75, 110):
            step = way * (size.width() / 2 + clearance)
            box.moveCenter(at + (QPointF(0, step) if upright else QPointF(step, 0)))
            if self._is_free(box):
                self._paint_line_end(text, box, upright)
                return True
        return False

    def _paint_line_end(self, text: str, box: QRectF, upright: bool) -> None:
        sketch = self._sketch
        self._clear(box)
        sketch.painter.save()
        sketch.painter.translate(box.center())
        sketch.painter.rotate(-90 if upright else 0)
        sketch.text(text, QPointF(), colour=sketch.theme.dim, size=_TINY)
        sketch.painter.restore()
        self._take(text, box)

    def paint_bottoms(self, places: Array, numbers: Array) -> None:
        """Under their soundings. `numbers` are those in view, the ones with figures first."""
        bottoms = self._chart.bottoms
        numbers = numbers[bottoms[numbers] != ""]
        patches = (places[numbers] // _BOTTOMS_APART).tolist()
        tries: dict[tuple[object, ...], int] = {}
        for number, patch in zip(numbers.tolist(), patches, strict=True):
            text = bottoms[number]
            key = text, *patch
            tries[key] = tries.get(key, 3) - 1
            if tries[key] < 0:
                continue
            width, (x, y) = min(text_width(text, _TINY), 6 * LINE), places[number].tolist()
            if self._is_free(box := QRectF(x - width / 2, y + 38, width, _TINY)):
                self._clear(box)  # or the line through an S would make a $ of it
                colour = self._sketch.theme.dim
                self._sketch.text(text, box.center(), colour=colour, size=_TINY, room=width)
                self._take(text, box)
                tries[key] = 0
