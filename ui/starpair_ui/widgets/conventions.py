"""A small picture of what a column means: which limb, which face, which end of the bubble."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.errors import InputError
from starpair.instrument.theodolite import Instrument
from starpair.notation.printing import Units
from starpair.reduction import columns
from starpair.reduction.method import Method
from starpair_ui.look import theme

# Everything is drawn on a sheet of this size, which is then scaled to the widget.
_WIDTH, _HEIGHT, _CAPTION_TOP = 260, 150, 114
_MIDDLE_X, _MIDDLE_Y = 130, 57


class _Sketch:
    """Lines, discs and words. Colours are given by their names in the theme."""

    def __init__(self, painter: QPainter) -> None:
        self.painter = painter

    def _use(self, colour: str, width: float = 1.2, fill: str = "") -> None:
        colours = theme.current()
        self.painter.setPen(QPen(QColor(getattr(colours, colour)), width))
        self.painter.setBrush(QColor(getattr(colours, fill)) if fill else Qt.BrushStyle.NoBrush)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: str = "dim", width: float = 1.2
    ) -> None:
        self._use(colour, width)
        self.painter.drawLine(QPointF(x1, y1), QPointF(x2, y2))

    def disc(self, x: float, y: float, radius: float, colour: str = "dim", fill: str = "") -> None:
        self._use(colour, fill=fill)
        self.painter.drawEllipse(QPointF(x, y), radius, radius)

    def box(self, area: QRectF, colour: str = "dim", fill: str = "", corner: float = 2) -> None:
        self._use(colour, fill=fill)
        self.painter.drawRoundedRect(area, corner, corner)

    def words(self, x: float, y: float, text: str, colour: str = "dim") -> None:
        self._use(colour)
        self.painter.drawText(QRectF(x - 120, y - 20, 240, 40), Qt.AlignmentFlag.AlignCenter, text)

    def head(self, x: float, y: float, heading_deg: float) -> None:
        """The tip of an arrow."""
        for barb_deg in (155, -155):
            self.line(x, y, *_step(x, y, heading_deg + barb_deg, 8), "accent", 2)

    def turn(self, x: float, y: float, radius: float, from_deg: float, to_deg: float) -> None:
        """An arc with an arrow's tip at its end."""
        self._use("accent", 2)
        area = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
        self.painter.drawArc(area, round(16 * (90 - from_deg)), round(16 * (from_deg - to_deg)))
        self.head(*_step(x, y, to_deg, radius), to_deg + math.copysign(82, to_deg - from_deg))

    def caption(self, text: str) -> None:
        self._use("text")
        area = QRectF(0, _CAPTION_TOP, _WIDTH, _HEIGHT - _CAPTION_TOP)
        self.painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)


def _step(x: float, y: float, heading_deg: float, length: float) -> tuple[float, float]:
    """Headings count clockwise from the top of the picture."""
    heading_rad = math.radians(heading_deg)
    return x + length * math.sin(heading_rad), y - length * math.cos(heading_rad)


@dataclass(frozen=True)
class _Shown:
    """`value` is the column's value as read, or None while it is blank or half typed."""

    value: Any
    method: Method
    instrument: Instrument


def _limb(sketch: _Sketch, shown: _Shown) -> str:
    x, y, sun, field = _MIDDLE_X, _MIDDLE_Y, 20, 53
    right = columns.limb_sign(shown.value, ("left", "right"))
    lower = columns.limb_sign(shown.value, ("upper", "lower"))
    sketch.disc(x, y, field, "line", "base")
    sketch.disc(x - right * sun, y - lower * sun, sun, "accent", "selection")
    sketch.line(x, y - field, x, y + field, *(("text", 2) if right else ("dim", 1)))
    sketch.line(x - field, y, x + field, y, *(("text", 2) if lower else ("dim", 1)))
    sketch.words(x - 78, y, "left")
    sketch.words(x + 80, y, "right")
    if right and lower:
        rule = f"Threads on the {shown.value.replace(' ', ' and ')} edges,"
    elif right or lower:
        rule = f"The thread on the {shown.value} edge,"
    elif shown.value:
        return "The threads halve the Sun."
    else:
        rule = "Name the edge that the thread touches,"
    return f"{rule}\nas in the sky, not an inverted image."


def _face(sketch: _Sketch, shown: _Shown) -> str:
    face = shown.value or 1
    side, x = ("left", 33) if face == 1 else ("right", 97)
    sketch.box(QRectF(38, 86, 54, 10), fill="base")
    for standard_x in (41, 83):
        sketch.box(QRectF(standard_x, 36, 6, 50), fill="base")
    sketch.line(33, 44, 97, 44)
    sketch.disc(65, 44, 11, "text", "base")
    sketch.disc(65, 44, 4, "text")
    sketch.box(QRectF(x - 5, 18, 10, 52), "accent", "accent")
    sketch.words(65, 106, "from the eyepiece")
    x, y = 190, 60
    sketch.line(x, y, *_step(x, y, 55, 52), "text", 2)
    sketch.disc(*_step(x, y, 55, 58), 3, "text", "text")
    if shown.instrument.vertical_zero == "zenith":
        sketch.line(x, y, x, 18)
        sketch.words(x, 9, "zenith")
        sketch.turn(x, y, 31, 0, 55 if face == 1 else 55 - 360)
        reads = "the zenith distance z" if face == 1 else "360° − z"
    else:
        sketch.line(x - 50, y, x + 55, y)
        sketch.words(x, y + 12, "horizon")
        sketch.turn(x, y, 31, 90 if face == 1 else -90, 55)
        reads = "the altitude h" if face == 1 else "180° − h, or h again"
    return f"Face {face}: the circle, usually on your {side},\nreads {reads}."


def _vial(sketch: _Sketch, y: float, left_text: str, right_text: str) -> None:
    sketch.box(QRectF(50, y - 9, 160, 18), fill="base", corner=9)
    sketch.box(QRectF(92, y - 6, 76, 12), "accent", "selection", corner=6)
    for x in range(62, 200, 8):
        sketch.line(x, y + 5, x, y + 9, width=0.7)
    for x, text in ((92, left_text), (168, right_text)):
        sketch.line(x, y - 14, x, y + 9, "accent", 1.5)
        sketch.words(x, y - 22, text, "text")


def _striding_level(sketch: _Sketch, shown: _Shown) -> str:
    for position, y in enumerate((38, 94)):
        texts = ("second", "first")
        if shown.value and position < len(shown.value):
            right, left = shown.value[position]
            texts = (f"2nd: {left:g}", f"1st: {right:g}")
        _vial(sketch, y, *texts)
        sketch.words(26, y, "left")
        sketch.words(236, y, "right")
    return "The end on your right first. Then turn\nthe level end for end, and read again."


def _altitude_level(sketch: _Sketch, shown: _Shown) -> str:
    texts = ["lower", "higher"]
    if shown.value:
        texts = [f"{end:g}" for end in sorted(shown.value[-1])]
    keys = {column.key for column in shown.method.columns}
    # With an eyepiece on the axis, the level's sense is tied to the screw and not to the objective.
    if "level_sense" not in shown.method.constants or "eyepiece" in keys:
        _vial(sketch, 62, *texts)
        return "Read both ends of the bubble."
    forwards = shown.instrument.level_sense > 0
    _vial(sketch, 42, *(texts if forwards else texts[::-1]))
    sketch.box(QRectF(60, 68, 150, 20), fill="base")
    sketch.box(QRectF(42, 73, 18, 10), fill="base")
    sketch.line(80, 51, 80, 68)
    sketch.line(180, 51, 180, 68)
    sketch.words(52, 100, "eyepiece")
    sketch.words(200, 100, "objective")
    end = "objective" if forwards else "eyepiece"
    when = " in face 1" if "face" in keys else ""
    return f"Read both ends. The numbers rise\ntowards the {end}{when}."


def _level(sketch: _Sketch, shown: _Shown) -> str:
    is_striding = "striding_level_value" in shown.method.constants
    return (_striding_level if is_striding else _altitude_level)(sketch, shown)


def _eyepiece(sketch: _Sketch, shown: _Shown) -> str:
    x, y = _MIDDLE_X, _MIDDLE_Y
    sketch.line(x, 16, x, 98, "line")
    sketch.box(QRectF(x - 50, y - 6, 100, 12), fill="base")
    sketch.box(QRectF(x - 11, y - 28, 22, 56), fill="base")
    for text, dx, dy in (("N", 0, -49), ("S", 0, 49), ("W", -105, 0), ("E", 105, 0)):
        sketch.words(x + dx, y + dy, text)
    if not shown.value:
        return "Seen from above: on which end\nof the axis is the eyepiece?"
    end_x = x + (62 if shown.value == "east" else -62)
    sketch.box(QRectF(end_x - 12, y - 9, 24, 18), "accent", "accent")
    sketch.words(end_x, y - 21, "eyepiece", "text")
    return f"Seen from above: the eyepiece is\nat the {shown.value} end of the axis."


def _angle(sketch: _Sketch, shown: _Shown) -> str:
    x, y = _MIDDLE_X, 62
    angle_deg = math.degrees(shown.value.mean_rad) if shown.value else 80.0
    mark_deg = -40
    for heading_deg, name in ((mark_deg, "mark"), (mark_deg + angle_deg, "star")):
        sketch.line(x, y, *_step(x, y, heading_deg, 44), "text")
        tip_x, tip_y = _step(x, y, heading_deg, 46)
        sketch.disc(tip_x, tip_y, 3, "text", "text" if name == "star" else "base")
        sketch.words(tip_x + (22 if tip_x >= x else -24), tip_y, name, "text")
    sketch.turn(x, y, 27, mark_deg, mark_deg + angle_deg)
    return "Seen from above: always clockwise,\nfrom the mark to the star."


_DRAWINGS: dict[str, Callable[[_Sketch, _Shown], str]] = {
    "limb": _limb,
    "face": _face,
    "level": _level,
    "second_level": _level,
    "eyepiece": _eyepiece,
    "angle": _angle,
}


def has_picture(method: Method, key: str) -> bool:
    """Whether this column of the method's readings has a picture. The keys of a page's other
    tables have none: the `angle` of a link is not the angle from mark to star."""
    return key in _DRAWINGS and any(column.key == key for column in method.columns)


class ConventionPicture(QWidget):
    """Blank until `show_column` is given a column that has a picture."""

    def __init__(self) -> None:
        super().__init__()
        self._key = ""
        self._shown: _Shown | None = None
        self.caption = ""  # as last painted
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.setMinimumSize(_WIDTH * 4 // 5, _HEIGHT * 4 // 5)
        theme.state().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, _HEIGHT) * (self.font().pixelSize() / 12)

    def show_column(
        self,
        method: Method,
        key: str,
        raw: Any = None,
        units: Units | None = None,
        instrument: Instrument | None = None,
    ) -> bool:
        """Picture a value as the book has it, or as it is being typed. Returns `has_picture`."""
        self._key, self._shown = key, None
        if has_picture(method, key):
            value = _read(method, key, raw, units or Units())
            self._shown = _Shown(value, method, instrument or Instrument())
        self.update()
        return self._shown is not None

    def paintEvent(self, event: QPaintEvent) -> None:
        self.caption = ""
        if self._shown is None:
            return
        scale = min(self.width() / _WIDTH, self.height() / _HEIGHT, 1.6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(
                (self.width() - scale * _WIDTH) / 2, (self.height() - scale * _HEIGHT) / 2
            )
            painter.scale(scale, scale)
            font = self.font()
            font.setPixelSize(12)
            painter.setFont(font)
            sketch = _Sketch(painter)
            self.caption = _DRAWINGS[self._key](sketch, self._shown)
            sketch.caption(self.caption)


def _read(method: Method, key: str, raw: Any, units: Units) -> Any:
    kind = next(column.kind for column in method.columns if column.key == key)
    try:
        return None if raw in (None, "") else kind.read(raw, units)
    except InputError:
        return None
