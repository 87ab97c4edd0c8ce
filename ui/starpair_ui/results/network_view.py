"""The survey's network in Results: its plan, its coordinates, and each line's observations."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget

from starpair.notation.printing import Units
from starpair.report.network_tables import closures_grid, coordinates_grid
from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network, Residual
from starpair_ui.printing.network_layout import NetworkLayout, Sight
from starpair_ui.results import network_texts as texts
from starpair_ui.results.network_canvas import NetworkCanvas
from starpair_ui.results.plan_canvas import ZOOM_STEP
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.key_caps import add_tab
from starpair_ui.widgets.long_table import LongTable

_POINTS, _LINES, _CLOSURES = range(3)


class NetworkView(QWidget):
    """`rows_wanted` carries a page's index and a row's, or None."""

    rows_wanted = Signal(int, object)
    points_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.network: Network | None = None
        self._units = Units()
        self._sights: list[Sight] = []
        self._residuals: list[Residual] = []
        self.canvas, self.remarks = NetworkCanvas(), QScrollArea(widgetResizable=True)
        self.remarks.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        tools = row(
            button("Nearer", partial(self.canvas.zoom, ZOOM_STEP), "+"),
            button("Farther", partial(self.canvas.zoom, 1 / ZOOM_STEP), "-"),
            button("Whole plan", self.canvas.show_whole, "0"),
            None,
        )
        held = button("Held points and weights…", self.points_wanted.emit, "Alt+P")
        self.points, self.lines = LongTable("Coordinates"), LongTable("Lines")
        self.observations, self.closures = LongTable("Observations"), LongTable("Misclosures")
        self.title = label(wrap=True)
        self._go = button("Go to its rows  Enter", self._open_rows)
        chosen = column(row((self.title, 1), self._go), (self.observations, 1), spacing=3)
        lines = panel(row((self.lines, 1), (chosen, 2), margin=3), "clear")
        lines.setFocusProxy(self.lines)
        self.tabs = QTabWidget()
        parts = {"Coordinates": self.points, "Lines": lines, "Misclosures": self.closures}
        for index, (name, part) in enumerate(parts.items()):
            add_tab(self.tabs, part, name, f"Alt+{index + 1}")
            QShortcut(f"Alt+{index + 1}", self).activated.connect(partial(self._show_tab, index))
        self._drawing = panel(column((self.canvas, 1), tools), "clear")
        top = row((self._drawing, 5), (column((self.remarks, 1), row(None, held)), 3))
        self._rows = column((top, 3), (self.tabs, 1))
        self.setLayout(self._rows)
        self.tabs.setMinimumHeight(13 * self.fontMetrics().height())
        self.canvas.picked.connect(self._pick)
        self.canvas.stepped.connect(self._step)
        self.lines.moved.connect(self._show_sight)
        for source in (self.canvas, self.lines, self.observations):
            source.activated.connect(self._open_rows)

    def show_network(self, network: Network, reduced: BookReduction, same_book: bool) -> None:
        """After an edit of the `same_book`, the zoom and the chosen line are kept."""
        before = self.canvas.chosen if same_book else None
        ends = None if before is None else set(self._sights[before][:2])
        plan, units = NetworkLayout(network), reduced.setup.units
        self.network, self._units, self._sights = network, units, plan.sights
        self.canvas.show_plan(plan, keep_view=same_book)
        self._drawing.setVisible(bool(plan.points))  # a network of heights alone has no plan
        self._rows.setStretch(1, 1 if plan.points else 9)
        words = [label(text, role, wrap=True) for text, role in texts.remarks(network, reduced)]
        self.remarks.setWidget(panel(column(*words, None, margin=8), "card"))
        grids = {
            self.points: coordinates_grid(network, units),
            self.closures: closures_grid(network, units),
        }
        for table, grid in grids.items():
            table.fill(grid.header, grid.rows, list)
        self.lines.fill(texts.SIGHT_HEADER, plan.sights, texts.sight_cells)
        self.tabs.setTabVisible(_CLOSURES, bool(network.closures))
        self._list_observations("Choose a line to see its observations.", [])
        if not same_book:
            self.tabs.setCurrentIndex(_POINTS)
        for number, sight in enumerate(plan.sights):
            if {sight.start, sight.end} == ends:
                self.lines.selectRow(number)

    def _show_tab(self, index: int) -> None:
        if self.tabs.isTabVisible(index) and (part := self.tabs.widget(index)):
            self.tabs.setCurrentIndex(index)
            part.setFocus()

    def _pick(self, number: int) -> None:
        """The plan stays where it is under the mouse."""
        self.canvas.choose(number, follow=False)
        self._select(number)

    def _step(self, way: int) -> None:
        if self._sights:
            first = 0 if way > 0 else -1
            now = self.canvas.chosen
            self._select((first if now is None else now + way) % len(self._sights))

    def _select(self, number: int) -> None:
        self.tabs.setCurrentIndex(_LINES)
        self.lines.selectRow(number)

    def _show_sight(self, number: int) -> None:
        if self.network:
            sight = self._sights[number]
            self.canvas.choose(number, follow=number != self.canvas.chosen)
            worst_first = sorted(sight.residuals, key=lambda r: -abs(r.normalised or 0.0))
            self._list_observations(
                texts.sight_title(self.network, sight, self._units), worst_first
            )

    def _list_observations(self, title: str, residuals: list[Residual]) -> None:
        self._residuals = residuals
        self.title.setText(title)
        cells = partial(texts.residual_cells, units=self._units)
        self.observations.fill(texts.RESIDUAL_HEADER, residuals, cells)
        self.observations.selectRow(0)
        self._go.setEnabled(bool(residuals))

    def _open_rows(self) -> None:
        if self._residuals and (residual := self._residuals[self.observations.row or 0]).page:
            self.rows_wanted.emit(residual.page - 1, next(iter(residual.rows), None))
