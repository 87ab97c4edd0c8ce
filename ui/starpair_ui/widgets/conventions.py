"""A small picture of what a column means: which limb, which face, which end of the bubble."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.errors import InputError
from starpair.instrument.theodolite import Instrument
from starpair.notation.printing import Units
from starpair.reduction import columns
from starpair.reduction.method import Method
from starpair_ui.look import theme
from starpair_ui.widgets.sketch import HEIGHT, MIDDLE_X, MIDDLE_Y, WIDTH, Sketch, step


@dataclass(frozen=True)
class _Shown:
    """`value` is the column's value as read, or None while it is blank or half typed."""

    value: Any
    method: Method
    instrument: Instrument


def _limb(sketch: Sketch, shown: _Shown) -> str:
    x, y, sun, field = MIDDLE_X, MIDDLE_Y, 20, 53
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


def _face(sketch: Sketch, shown: _Shown) -> str:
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
    sketch.line(x, y, *step(x, y, 55, 52), "text", 2)
    sketch.disc(*step(x, y, 55, 58), 3, "text", "text")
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


def _vial(sketch: Sketch, y: float, left_text: str, right_text: str) -> None:
    sketch.box(QRectF(50, y - 9, 160, 18), fill="base", corner=9)
    sketch.box(QRectF(92, y - 6, 76, 12), "accent", "selection", corner=6)
    for x in range(62, 200, 8):
        sketch.line(x, y + 5, x, y + 9, width=0.7)
    for x, text in ((92, left_text), (168, right_text)):
        sketch.line(x, y - 14, x, y + 9, "accent", 1.5)
        sketch.words(x, y - 22, text, "text")


def _striding_level(sketch: Sketch, shown: _Shown) -> str:
    for position, y in enumerate((38, 94)):
        texts = ("second", "first")
        if shown.value and position < len(shown.value):
            right, left = shown.value[position]
            texts = (f"2nd: {left:g}", f"1st: {right:g}")
        _vial(sketch, y, *texts)
        sketch.words(26, y, "left")
        sketch.words(236, y, "right")
    return "The end on your right first. Then turn\nthe level end for end, and read again."


def _altitude_level(sketch: Sketch, shown: _Shown) -> str:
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


def _level(sketch: Sketch, shown: _Shown) -> str:
    is_striding = "striding_level_value" in shown.method.constants
    return (_striding_level if is_striding else _altitude_level)(sketch, shown)


def _eyepiece(sketch: Sketch, shown: _Shown) -> str:
    x, y = MIDDLE_X, MIDDLE_Y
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


def _angle(sketch: Sketch, shown: _Shown) -> str:
    x, y = MIDDLE_X, 62
    angle_deg = math.degrees(shown.value.mean_rad) if shown.value else 80.0
    mark_deg = -40
    for heading_deg, name in ((mark_deg, "mark"), (mark_deg + angle_deg, "star")):
        sketch.line(x, y, *step(x, y, heading_deg, 44), "text")
        tip_x, tip_y = step(x, y, heading_deg, 46)
        sketch.disc(tip_x, tip_y, 3, "text", "text" if name == "star" else "base")
        sketch.words(tip_x + (22 if tip_x >= x else -24), tip_y, name, "text")
    sketch.turn(x, y, 27, mark_deg, mark_deg + angle_deg)
    return "Seen from above: always clockwise,\nfrom the mark to the star."


_DRAWINGS: dict[str, Callable[[Sketch, _Shown], str]] = {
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
        self.setMinimumSize(WIDTH * 4 // 5, HEIGHT * 4 // 5)
        theme.state().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(WIDTH, HEIGHT) * (self.font().pixelSize() / 12)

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
        scale = min(self.width() / WIDTH, self.height() / HEIGHT, 1.6)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(
                (self.width() - scale * WIDTH) / 2, (self.height() - scale * HEIGHT) / 2
            )
            painter.scale(scale, scale)
            font = self.font()
            font.setPixelSize(12)
            painter.setFont(font)
            sketch = Sketch(painter)
            self.caption = _DRAWINGS[self._key](sketch, self._shown)
            sketch.caption(self.caption)


def _read(method: Method, key: str, raw: Any, units: Units) -> Any:
    kind = next(column.kind for column in method.columns if column.key == key)
    try:
        return None if raw in (None, "") else kind.read(raw, units)
    except InputError:
        return None
