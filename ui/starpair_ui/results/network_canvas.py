"""The network's plan on the screen: zoomed, moved and pointed at."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from starpair_ui.look import theme as themes
from starpair_ui.printing.lettering import SMALL
from starpair_ui.printing.network_layout import NetworkLayout, Viewpoint
from starpair_ui.printing.network_plan import NetworkPlan, plan_field

ZOOM_STEP = 1.5
_MOST_ZOOM = 1e5  # parts an eccentric station from its centre in a network of 100 km
_REACH_PX = 10
_ARROWS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class NetworkCanvas(QWidget):
    """`picked` carries the number of the sight that was clicked, `stepped` asks for the next (1)
    or previous (−1) one, and `activated` for the rows of the chosen one."""

    picked = Signal(int)
    stepped = Signal(int)
    activated = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.plan: NetworkLayout | None = None
        self.view = Viewpoint(0.0, 0.0)
        self.chosen: int | None = None
        self.names: list[tuple[str, QRectF]] = []
        self._pressed_at, self._dragging = QPointF(), False
        self.setAccessibleName("Plan of the network")
        self.setToolTip("Drag or arrows move, the wheel zooms, a click or PgDown chooses a line")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(200)

    def show_plan(self, plan: NetworkLayout, keep_view: bool) -> None:
        self.plan, self.chosen = plan, None
        self._look(self.view if keep_view and self.view.zoom > 1 else plan.whole)

    def show_whole(self) -> None:
        if self.plan:
            self._look(self.plan.whole)

    def choose(self, sight: int | None, follow: bool) -> None:
        """With `follow`, a line that is out of sight is brought to the middle."""
        self.chosen = sight
        if self.plan and follow and len(ends := self.plan.ends[self.plan.drawn == sight].ravel()):
            places = self.plan.places(self.view, self._field)[ends]
            if not all(self._field.contains(x, y) for x, y in places.tolist()):
                east_m, north_m = self.plan.plan_m[ends].mean(axis=0).tolist()
                self.view = Viewpoint(east_m, north_m, self.view.zoom)
        self.update()

    def zoom(self, factor: float, about_px: QPointF | None = None) -> None:
        """The place under `about_px`, or else the middle, stays where it is."""
        off_px = self._field.center() * self._px - about_px if about_px else QPointF()
        self._shift(off_px)
        self._look(self.view._replace(zoom=min(max(self.view.zoom * factor, 1.0), _MOST_ZOOM)))
        self._shift(-off_px)

    def place_px(self, name: str) -> QPointF:
        """Where a point of the plan is in the widget."""
        assert self.plan
        number = [point.name for point in self.plan.points].index(name)
        return QPointF(*self.plan.places(self.view, self._field)[number].tolist()) * self._px

    @property
    def _px(self) -> float:
        """Pixels for a unit of the painter, such that its type is the window's small type."""
        return min(self.font().pixelSize() - 1, max(self.width(), 1) / 36) / SMALL

    @property
    def _box(self) -> QRectF:
        return QRectF(0, 0, self.width() / self._px, self.height() / self._px)

    @property
    def _field(self) -> QRectF:
        return plan_field(self._box)

    def _look(self, view: Viewpoint) -> None:
        self.view = view
        self.update()

    def _shift(self, by_px: QPointF) -> None:
        if self.plan:
            by_m = by_px / (self._px * self.plan.scale(self.view, self._field))
            east_m, north_m, zoom = self.view
            self._look(Viewpoint(east_m - by_m.x(), north_m + by_m.y(), zoom))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = themes.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))
            painter.setPen(QColor(theme.accent if self.hasFocus() else theme.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self.plan:
                painter.scale(self._px, self._px)
                plan = NetworkPlan(self.plan, self.view, painter, self._box, theme)
                plan.paint(self.chosen, hairlines=True)
                self.names = plan.names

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
        if not self._dragging and (sight := self._sight_at(event.position())) is not None:
            self.picked.emit(sight)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (sight := self._sight_at(event.position())) is not None:
            self.picked.emit(sight)
            self.activated.emit()

    def _sight_at(self, at_px: QPointF) -> int | None:
        if self.plan is None:
            return None
        return self.plan.sight_near(at_px / self._px, _REACH_PX / self._px, self.view, self._field)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self._shift(QPointF(*_ARROWS[key]) * (self.height() / 6))
        elif key in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp):
            self.stepped.emit(1 if key == Qt.Key.Key_PageDown else -1)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activated.emit()
        elif key == Qt.Key.Key_Equal:  # + without Shift
            self.zoom(ZOOM_STEP)
        else:
            super().keyPressEvent(event)
