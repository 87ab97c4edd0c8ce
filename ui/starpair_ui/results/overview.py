"""One topic of Results on screen: figures on the left, a plot and tables on the right."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QTabBar, QTabWidget, QWidget

from starpair.reduction.blocks import Grid, Plot
from starpair_ui.look.theme import Theme
from starpair_ui.widgets.basics import TextTable, column, label, literal, panel, row
from starpair_ui.widgets.figures import FigureView
from starpair_ui.widgets.plots import draw_plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Section = tuple[str, Sequence[tuple[str, str]]]


@dataclass(frozen=True)
class Topic:
    """One subject of the overview. Its plots and tables are made only when it is shown.
    `found_tables` makes those whose very titles are not known before."""

    title: str
    sections: Callable[[], Sequence[Section]]
    plots: Callable[[], Sequence[Plot]]
    tables: dict[str, Callable[[], Grid]]
    footnote: str = ""
    found_tables: Callable[[], dict[str, Grid]] = dict


class Overview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._plots: Sequence[Plot] = ()
        self.facts, self.tables = QScrollArea(widgetResizable=True), QTabWidget()
        self.facts.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.figure = FigureView(self._draw)
        self.footnote = label("", "hint", wrap=True)
        self.plot_tabs = QTabBar(drawBase=False, expanding=False)
        self.plot_tabs.setAccessibleName("Plots")
        self.plot_tabs.currentChanged.connect(self.figure.redraw)
        right = column(self.plot_tabs, (self.figure, 1), (self.tables, 1), self.footnote)
        self.setLayout(row((self.facts, 2), (right, 4), spacing=10))

    def show_topic(self, topic: Topic) -> None:
        parts = column(margin=8, spacing=0)
        sections = topic.sections()
        for title, lines in sections:
            parts.addSpacing(8 if parts.count() else 0)
            parts.addWidget(label(title, "heading", wrap=True))
            for name, text in lines:
                parts.addSpacing(5)
                for words, role in ((name, "hint"), (text, "")):
                    if words:
                        parts.addWidget(label(words, role, wrap=True))
        parts.addStretch(1)
        self.facts.setWidget(panel(parts, "card"))
        self.facts.setVisible(bool(sections))
        self._plots = topic.plots()
        self._show_plot_tabs()
        self.figure.setVisible(bool(self._plots))
        self.figure.redraw()
        self.footnote.setText(topic.footnote)
        self.footnote.setVisible(bool(topic.footnote))
        grids = {title: make() for title, make in topic.tables.items()} | topic.found_tables()
        self.tables.setVisible(bool(grids))
        while old := self.tables.widget(0):
            self.tables.removeTab(0)
            old.deleteLater()
        for title, grid in grids.items():
            table = TextTable()
            self.tables.addTab(table, literal(title))
            table.fill(grid.header, grid.rows)

    def _show_plot_tabs(self) -> None:
        """Plots that name their tabs are shown one at a time, and others one above the other."""
        while self.plot_tabs.count():
            self.plot_tabs.removeTab(0)
        if all(plot.tab for plot in self._plots):
            for plot in self._plots:
                self.plot_tabs.addTab(plot.tab)
        self.plot_tabs.setVisible(self.plot_tabs.count() > 1)

    def _draw(self, figure: "Figure", theme: Theme) -> None:
        chosen = self.plot_tabs.currentIndex()
        draw_plots(self._plots if chosen < 0 else self._plots[chosen : chosen + 1], figure, theme)
