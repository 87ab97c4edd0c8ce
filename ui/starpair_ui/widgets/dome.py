"""Painting the whole sky as a disc, for the first screen and the Plan."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from starpair.sky.dome import Dome
from starpair.sky.names import star_at
from starpair_ui.look import theme
from starpair_ui.widgets.labels import Disc, Label, around

_NAMED_TO_MAGNITUDE = 1.4
_COMPASS = {"N": (0, 1), "E": (-1, 0), "S": (0, -1), "W": (1, 0)}


def paint_ground(painter: QPainter, disc: Disc) -> QPainterPath:
    """An empty disc; returns its rim."""
    rim = QPainterPath()
    rim.addEllipse(disc.middle, disc.radius, disc.radius)
    painter.fillPath(rim, QColor(theme.current().base))
    painter.strokePath(rim, QPen(QColor(theme.current().dim)))
    return rim


def paint_star(painter: QPainter, point: QPointF, radius: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.current().text))
    painter.drawEllipse(point, radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_dome(painter: QPainter, disc: Disc, dome: Dome) -> None:
    """The letters of the compass stand outside, and need 1.3 lines of text all round."""
    line = painter.fontMetrics().height()
    painter.setPen(QColor(theme.current().text))
    for letter, (x, y) in _COMPASS.items():
        point = disc.at(x, y) + QPointF(x, -y) * 0.7 * line
        painter.drawText(around(point, line), Qt.AlignmentFlag.AlignCenter, letter)
    painter.setClipPath(paint_ground(painter, disc))
    painter.setPen(QColor(theme.current().line))
    for start, end in dome.lines.tolist():
        painter.drawLine(disc.at(*start), disc.at(*end))
    painter.setClipping(False)
    scale = float(np.clip(disc.radius / 400, 0.5, 0.7))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.current().text))
    for point, magnitude in zip(dome.stars.tolist(), dome.magnitudes.tolist(), strict=True):
        radius = scale * (5.6 - magnitude)
        painter.drawEllipse(disc.at(*point), radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def star_labels(disc: Disc, dome: Dome, colour: str) -> list[Label]:
    """The names of the brightest stars, in order of brightness."""
    named = np.flatnonzero(dome.magnitudes < _NAMED_TO_MAGNITUDE)
    return [
        Label(star_at(int(dome.indices[k])).name, disc.at(*dome.stars[k]), colour)
        for k in named[np.argsort(dome.magnitudes[named])]
    ]
