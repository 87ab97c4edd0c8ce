"""The manual's pictures, sized to the page and red at night."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from starpair_ui.look import theme

_NORMAL_TYPE_PX = 13


def load_picture(file: Path, room_px: int, type_px: int, pixel_ratio: float) -> QImage:
    """No wider than the room. A figure's lettering grows with the size of type."""
    widest = round(room_px * pixel_ratio)
    if file.suffix == ".svg":
        image = _drawn(file, widest, pixel_ratio * type_px / _NORMAL_TYPE_PX)
    else:
        image = QImage(str(file))
        if image.width() > widest:
            image = image.scaledToWidth(widest, Qt.TransformationMode.SmoothTransformation)
    if theme.current().is_night and not image.isNull():
        image = _reddened(image)
    image.setDevicePixelRatio(pixel_ratio)
    return image


def _drawn(file: Path, widest: int, scale: float) -> QImage:
    drawing = QSvgRenderer(str(file))
    if not drawing.isValid():
        return QImage()
    size = drawing.defaultSize()
    image = QImage(size * min(scale, widest / size.width()), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        drawing.render(painter)
    return image


def _reddened(image: QImage) -> QImage:
    """Red on black. A light picture is inverted, since a red sheet would dazzle."""
    image = image.convertToFormat(QImage.Format.Format_RGB888)
    rows = np.array(image.constBits()).reshape(image.height(), image.bytesPerLine())
    colours = rows[:, : 3 * image.width()].reshape(image.height(), image.width(), 3)
    is_light = colours.mean() > 127
    ink = 255 - colours.min(axis=2) if is_light else colours.max(axis=2)
    darkest, brightest = QColor(theme.NIGHT.base).red(), QColor(theme.NIGHT.text).red()
    red = np.zeros_like(colours, order="C")
    red[..., 0] = darkest + ink * ((brightest - darkest) / 255)
    return QImage(red.data, image.width(), image.height(), red.strides[0], image.format()).copy()
