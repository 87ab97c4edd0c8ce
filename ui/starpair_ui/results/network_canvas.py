"""The network's plan on the screen: zoomed, moved and pointed at."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from starpair_ui.look import theme as themes
from starpair_ui.printing.network_layout import NetworkLayout
from starpair_ui.printing.network_plan import NetworkPlan, plan_field
from starpair_ui.printing.plan_view import Viewpoint
from starpair_ui.results.plan_canvas import PlanCanvas

_MOST_ZOOM = 1e5  # parts an eccentric station from its centre in a network of 100 km
_REACH_PX = 10


class NetworkCanvas(PlanCanvas):
    """What is chosen on it is a sight."""

    def __init__(self) -> None:
        super().__init__("Plan of the network")
        self.plan: NetworkLayout | None = None
        self.names: list[tuple[str, QRectF]] = []
        self.setToolTip("Drag or arrows move, the wheel zooms, a click or PgDown chooses a line")

    def show_plan(self, plan: NetworkLayout, keep_view: bool) -> None:
        self.plan = plan
        self._show_extent(plan, (1.0, _MOST_ZOOM), keep_view)

    def choose(self, sight: int | None, follow: bool) -> None:
        """With `follow`, a line that is out of sight is brought to the middle."""
        self.chosen = sight
        if self.plan and follow and len(ends := self.plan.ends[self.plan.drawn == sight].ravel()):
            places = self.plan.places(self.view, self._field)[ends]
            if not all(self._field.contains(x, y) for x, y in places.tolist()):
                east_m, north_m = self.plan.plan_m[ends].mean(axis=0).tolist()
                self.view = Viewpoint(east_m, north_m, self.view.zoom)
        self.update()

    def place_px(self, name: str) -> QPointF:
        """Where a point of the plan is in the widget."""
        assert self.plan
        number = [point.name for point in self.plan.points].index(name)
        return QPointF(*self.plan.places(self.view, self._field)[number].tolist()) * self._px

    @property
    def _field(self) -> QRectF:
        return plan_field(self._box)

    def _number_at(self, at: QPointF) -> int | None:
        if self.plan is None:
            return None
        return self.plan.sight_near(at, _REACH_PX / self._px, self.view, self._field)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = themes.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))
            self._paint_outline(painter)
            if self.plan:
                painter.scale(self._px, self._px)
                plan = NetworkPlan(self.plan, self.view, painter, self._box, theme)
                plan.paint(self.chosen, hairlines=True)
                self.names = plan.names
