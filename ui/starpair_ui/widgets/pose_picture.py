"""A small picture of how the telescope or needle stands for a reading."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from starpair.reduction.row_guidance import DipNeedlePose, MagnetPose, Pose, TelescopePose
from starpair_ui.look import theme
from starpair_ui.widgets.sketch import Sketch, step

_WIDTH, _HEIGHT = 220, 112
_X, _Y = 150, 56  # the middle of the view from the side; the view from above is to its left
_HEADINGS_DEG = {"north": 0, "east": 90, "south": 180, "west": 270}


def _from_above(sketch: Sketch) -> tuple[float, float]:
    """A compass rose with magnetic north at the top. Returns its middle."""
    x, y = 40, 52
    sketch.disc(x, y, 24, "line", "base")
    for name, heading_deg in _HEADINGS_DEG.items():
        sketch.words(*step(x, y, heading_deg, 33), name[0].upper())
    sketch.words(x, 103, "from above")
    return x, y


def _telescope(sketch: Sketch, pose: TelescopePose) -> None:
    x, y = _from_above(sketch)
    heading_deg = _HEADINGS_DEG[pose.looks]
    sketch.line(*step(x, y, heading_deg, -16), *step(x, y, heading_deg, 21), "accent", 2)
    sketch.head(*step(x, y, heading_deg, 21), heading_deg)
    side = 1 if pose.looks in ("east", "north") else -1
    left, right = "WE" if pose.looks in ("east", "west") else "SN"
    sketch.line(_X - 50, _Y, _X + 50, _Y, "line")
    sketch.words(_X - 59, _Y, left)
    sketch.words(_X + 59, _Y, right)
    sight_deg = side * math.degrees(pose.zenith_rad)
    sketch.line(*step(_X, _Y, sight_deg, -34), *step(_X, _Y, sight_deg, -20), "dim", 4)
    sketch.line(*step(_X, _Y, sight_deg, -20), *step(_X, _Y, sight_deg, 22), "dim", 11)
    sketch.line(*step(_X, _Y, sight_deg, 29), *step(_X, _Y, sight_deg, 46), "accent", 2)
    sketch.head(*step(_X, _Y, sight_deg, 46), sight_deg)
    across_deg = sight_deg - side * (90 if pose.sensor_up else -90)
    x, y = step(_X, _Y, across_deg, 12)
    sketch.line(*step(x, y, sight_deg, -9), *step(x, y, sight_deg, 9), "accent", 7)
    sketch.words(
        *step(_X, _Y, across_deg, 27 + 11 * abs(math.cos(pose.zenith_rad))), "sensor", "text"
    )


def _magnet(sketch: Sketch, pose: MagnetPose) -> None:
    x = _WIDTH / 2
    sketch.line(x, _Y + 8, x, 104, "dim", 2)
    sketch.box(QRectF(x - 70, _Y - 8, 140, 16), "text", "base")
    sketch.words(x - 82, _Y, "S")
    sketch.words(x + 82, _Y, "N")
    way = -1 if pose.erect else 1
    sketch.line(x - 66, _Y + way * 8, x + 66, _Y + way * 8, "accent", 4)
    sketch.words(x + 40, _Y + way * 22, "its top", "text")
    if not pose.erect:
        sketch.turn(x - 40, _Y, 22, -20, 160)


def _dip_needle(sketch: Sketch, pose: DipNeedlePose) -> None:
    x, y = _from_above(sketch)
    facing_deg = 90 if pose.circle_east else 270
    sketch.line(x, y - 20, x, y + 20, "text", 3)
    sketch.line(x, y, *step(x, y, facing_deg, 20), "accent", 2)
    sketch.head(*step(x, y, facing_deg, 20), facing_deg)
    # Whoever faces a circle that looks east has north on the right.
    side = 1 if pose.circle_east else -1
    y = 48
    sketch.disc(_X, y, 44, "dim", "base")
    sketch.words(_X + side * 54, y, "N")
    sketch.words(_X - side * 54, y, "S")
    north_end_deg = side * (90 + math.degrees(pose.dip_rad))
    a_deg = north_end_deg + (0 if pose.a_down == (pose.dip_rad >= 0) else 180)
    sketch.line(*step(_X, y, a_deg, -41), *step(_X, y, a_deg, 41), "accent", 3)
    sketch.disc(_X, y, 3, "text", "text")
    for name, end_deg in (("A", a_deg), ("B", a_deg + 180)):
        sketch.words(*step(_X, y, end_deg + 22, 30), name, "text" if pose.lettering_out else "dim")
    sketch.words(_X, 103, "letters to you" if pose.lettering_out else "letters behind")


class PosePicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pose: Pose | None = None
        self.setFixedSize(_WIDTH, _HEIGHT)
        theme.state().changed.connect(self.update)

    def show_pose(self, pose: Pose) -> None:
        self.pose = pose
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = self.font()
            font.setPixelSize(12)
            painter.setFont(font)
            match self.pose:
                case TelescopePose():
                    _telescope(Sketch(painter), self.pose)
                case MagnetPose():
                    _magnet(Sketch(painter), self.pose)
                case DipNeedlePose():
                    _dip_needle(Sketch(painter), self.pose)
