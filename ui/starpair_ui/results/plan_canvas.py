"""A plan on the screen, zoomed and moved by keys and by the mouse."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from starpair_ui.look import theme as themes
from starpair_ui.printing.lettering import SMALL
from starpair_ui.printing.plan_view import Placing, PlanExtent, Viewpoint

ZOOM_STEP = 1.5
_ARROWS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class PlanCanvas(QWidget):
    """`picked` carries the number of what was clicked, `stepped` asks for the next (1) or previous
    (−1) one, and `activated` for the rows of the chosen one. `nudged` follows an arrow key."""

    picked = Signal(int)
    stepped = Signal(int)
    activated = Signal()
    nudged = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.view = Viewpoint(0.0, 0.0)
        self.chosen: int | None = None
        self._extent: PlanExtent | None = None
        self._zooms = 1.0, 1.0
        self._pressed_at, self._dragging = QPointF(), False
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(200)

    @property
    def _field(self) -> QRectF:
        """The part of `_box` that the plan fills."""
        raise NotImplementedError

    def _number_at(self, at: QPointF) -> int | None:
        """What a click at this place in `_box` chooses."""
        raise NotImplementedError

    def _show_extent(self, extent: PlanExtent, zooms: tuple[float, float], keep_view: bool) -> None:
        """`zooms` are the least and the most."""
        self._extent, self._zooms, self.chosen = extent, zooms, None
        self._look(self.view if keep_view and self.view.zoom > 1 else extent.whole)

    def show_whole(self) -> None:
        if self._extent:
            self._look(self._extent.whole)

    def zoom(self, factor: float, about_px: QPointF | None = None) -> None:
        """The place under `about_px`, or else the middle, stays where it is."""
        off_px = self._field.center() * self._px - about_px if about_px else QPointF()
        least, most = self._zooms
        self._shift(off_px)
        self._look(self.view._replace(zoom=min(max(self.view.zoom * factor, least), most)))
        self._shift(-off_px)

    @property
    def placing(self) -> Placing:
        assert self._extent
        return self._extent.placing(self.view, self._field)

    @property
    def _px(self) -> float:
        """Pixels for a unit of the painter, such that its type is the window's small type."""
        return min(self.font().pixelSize() - 1, max(self.width(), 1) / 36) / SMALL

    @property
    def _box(self) -> QRectF:
        return QRectF(0, 0, self.width() / self._px, self.height() / self._px)

    def _look(self, view: Viewpoint) -> None:
        self.view = view
        self.update()

    def _shift(self, by_px: QPointF) -> None:
        if self._extent:
            by_m = by_px / (self._px * self.placing.scale)
            east_m, north_m, zoom = self.view
            self._look(Viewpoint(east_m - by_m.x(), north_m + by_m.y(), zoom))

    def _paint_outline(self, painter: QPainter) -> None:
        theme = themes.current()
        painter.setPen(QColor(theme.accent if self.hasFocus() else theme.line))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at, self._dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved_px = event.position() - self._pressed_at
        if self._dragging or moved_px.manhattanLength() >= QApplication.startDragDistance():
            self._pressed_at, self._dragging = event.position(), True
            self._shift(moved_px)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (
            not self._dragging
            and (number := self._number_at(event.position() / self._px)) is not None
        ):
            self.picked.emit(number)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (number := self._number_at(event.position() / self._px)) is not None:
            self.picked.emit(number)
            self.activated.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self._shift(QPointF(*_ARROWS[key]) * (self.height() / 6))
            self.nudged.emit()
        elif key in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp):
            self.stepped.emit(1 if key == Qt.Key.Key_PageDown else -1)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activated.emit()
        elif key == Qt.Key.Key_Equal:  # + without Shift
            self.zoom(ZOOM_STEP)
        else:
            super().keyPressEvent(event)
