"""The field of view, with its threads, stars and mark."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QRadialGradient,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.notation.constants import ARCSEC
from starpair.simulation.eyepiece_view import Image, View
from starpair_ui.look import theme

ZOOMS = (1, 4, 12)


def _faded(colour: str, alpha: int) -> QColor:
    faded = QColor(colour)
    faded.setAlpha(alpha)
    return faded


class Eyepiece(QWidget):
    """Dragging moves the sky with the pointer, and the wheel turns the micrometer."""

    dragged = Signal(float, float)  # the telescope's turn to the right and upwards, in radians
    wheeled = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.view = View(600 * ARCSEC, [])
        self.zoom = ZOOMS[0]
        self.caption = ""
        self._grabbed: QPointF | None = None
        self.setMinimumSize(200, 200)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Eyepiece")

    @property
    def _radius(self) -> float:
        return min(self.width(), self.height()) / 2 - 3

    @property
    def pixel_rad(self) -> float:
        return self.view.radius_rad / self.zoom / self._radius

    def show_view(self, view: View, caption: str = "") -> None:
        self.view, self.caption = view, caption
        self.update()

    def next_zoom(self) -> None:
        self.zoom = ZOOMS[(ZOOMS.index(self.zoom) + 1) % len(ZOOMS)]

    def _middle_rad(self) -> tuple[float, float]:
        """A stronger eyepiece slides to where the work is: the micrometer's thread, or the
        thread nearest to the brightest star."""
        view = self.view
        star = min(view.images, key=lambda image: image.magnitude, default=None)
        if self.zoom == 1:
            return 0.0, 0.0
        if view.movable:
            place_rad, upright = view.movable
            right_rad, above_rad = (star.right_rad, star.above_rad) if star else (0.0, 0.0)
            return (place_rad, above_rad) if upright else (right_rad, place_rad)
        above_rad = star.above_rad if star else 0.0
        return 0.0, min(view.horizontal_threads_rad, key=lambda place: abs(place - above_rad))

    def point(self, right_rad: float, above_rad: float) -> QPointF:
        middle = self._middle_rad()
        away = QPointF(right_rad - middle[0], middle[1] - above_rad)
        return QRectF(self.rect()).center() + away * (1 / self.pixel_rad)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, view = theme.current(), self.view
        dark, light = (look.base, look.warning) if look.is_night else (look.text, look.base)
        centre, field = QRectF(self.rect()).center(), QPainterPath()
        field.addEllipse(centre, self._radius, self._radius)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillPath(field, QColor(dark))
            painter.setClipPath(field)
            for image in view.images:
                self._draw_image(painter, image, light)
            if view.mark_rad:
                self._draw_mark(painter, self.point(*view.mark_rad), light)
            painter.setPen(QPen(_faded(light, 120), 1))
            self._draw_thread(painter, 0.0, upright=True)
            for above_rad in view.horizontal_threads_rad:
                self._draw_thread(painter, above_rad, upright=False)
            if view.movable:
                painter.setPen(QPen(_faded(light, 220), 1, Qt.PenStyle.DashLine))
                self._draw_thread(painter, *view.movable)
            painter.setPen(QColor(light))
            low = QRectF(0, centre.y() + self._radius * 0.62, self.width(), self._radius * 0.3)
            painter.drawText(low, Qt.AlignmentFlag.AlignCenter, self.caption)
            painter.setClipping(False)
            painter.strokePath(field, QPen(QColor(look.dim), 3))
            painter.setPen(QColor(look.dim))
            corner = centre + QPointF(-self._radius, self._radius)
            painter.drawText(corner, f"× {self.zoom}" if self.zoom > 1 else "")

    def _draw_thread(self, painter: QPainter, place_rad: float, upright: bool) -> None:
        if upright:
            x = self.point(place_rad, 0.0).x()
            painter.drawLine(QPointF(x, 0), QPointF(x, self.height()))
        else:
            y = self.point(0.0, place_rad).y()
            painter.drawLine(QPointF(0, y), QPointF(self.width(), y))

    def _draw_image(self, painter: QPainter, image: Image, light: str) -> None:
        at = self.point(image.right_rad, image.above_rad)
        painter.setPen(Qt.PenStyle.NoPen)
        if image.radius_rad:  # the Sun, through its filter
            painter.setBrush(_faded(light, 110))
            size = image.radius_rad / self.pixel_rad
        else:
            size = max(8.5 - 0.8 * image.magnitude, 3.0)
            glow = QRadialGradient(at, size)
            glow.setStops([(0.3, QColor(light)), (0.55, _faded(light, 90)), (1, _faded(light, 0))])
            painter.setBrush(glow)
        painter.drawEllipse(at, size, size)

    def _draw_mark(self, painter: QPainter, at: QPointF, light: str) -> None:
        """A lamp on its tripod."""
        size = 14 * ARCSEC / self.pixel_rad + 3
        painter.setPen(QPen(_faded(light, 150), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(at, size, size)
        for way in (-1, 1):
            painter.drawLine(at + QPointF(0, size), at + QPointF(way * 1.5 * size, 5 * size))
        painter.setBrush(QColor(light))
        painter.drawEllipse(at, 2, 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None:
            moved, self._grabbed = event.position() - self._grabbed, event.position()
            self.dragged.emit(-moved.x() * self.pixel_rad, moved.y() * self.pixel_rad)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.wheeled.emit(event.angleDelta().y() / 120)
