"""The station's values on screen: figures on the left, a plot and tables on the right."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget

from starpair.notation.printing import Units
from starpair.reduction.blocks import Grid, Plot
from starpair.report import plots, station_sheet, wording
from starpair.station.book_reduction import BookReduction
from starpair.station.combining import Combined
from starpair_ui.look.theme import Theme
from starpair_ui.widgets.basics import TextTable, column, label, literal, panel, row
from starpair_ui.widgets.figures import FigureView
from starpair_ui.widgets.plots import draw_plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ASSUMED = "Taken for granted"
Section = tuple[str, Sequence[tuple[str, str]]]


@dataclass(frozen=True)
class Topic:
    """One subject of the overview. Its plots and tables are made only when it is shown."""

    title: str
    sections: Callable[[], Sequence[Section]]
    plots: Callable[[], Sequence[Plot]]
    tables: dict[str, Callable[[], Grid]]


def topics(reduced: BookReduction) -> Iterator[Topic]:
    station, units = reduced.station, reduced.setup.units
    determined = station.determined if station else []

    def final() -> list[Section]:
        remarks = [
            (notice.level.capitalize(), wording.notice_text(notice)) for notice in reduced.notices
        ]
        values: list[Section] = [*station_sheet.final_values(station, units)] if station else []
        sections = [*values, ("Remarks", remarks), (_ASSUMED, _assumptions(reduced))]
        return [(title, lines) for title, lines in sections if lines]

    def first_plots() -> Sequence[Plot]:
        residuals = [plots.residuals_by_night(c, units) for c in determined if len(c.singles) > 1]
        own = (plot for page in reduced.pages for plot in page.reduction.plots())
        return residuals[:2] or list(islice(own, 1))

    tables: dict[str, Callable[[], Grid]] = {"Pages": partial(station_sheet.pages_grid, reduced)}
    if reduced.has_typed_places:
        tables["Typed places against the catalogue"] = partial(station_sheet.places_grid, reduced)
    yield Topic("Station", final, first_plots, tables)
    for combined in determined:
        yield _combined_topic(combined, units)
    for history in reduced.clocks:
        if len(history.fixes) > 1:
            table = {"Corrections": partial(station_sheet.clock_grid, history)}
            yield Topic(
                f"Going of {history.name}", tuple, partial(plots.clock_plots, history), dict(table)
            )


def _assumptions(reduced: BookReduction) -> list[tuple[str, str]]:
    """Each once, after the pages that make it. They stand in the quiet type of a line's name."""
    pages = defaultdict(list)
    for page in reduced.pages:
        for assumption in page.reduction.assumptions:
            pages[assumption.message].append(str(page.number))
    lines = []
    for message, numbers in pages.items():
        where = f"{'Pages' if len(numbers) > 1 else 'Page'} {', '.join(numbers)}: "
        lines.append(where + message if len(numbers) < len(reduced.pages) else message)
    return [(wording.sentence(line), "") for line in lines]


def _combined_topic(combined: Combined, units: Units) -> Topic:
    def own_plots() -> Sequence[Plot]:
        if combined.singles:
            return [plots.residuals_by_night(combined, units)]
        return combined.determinations[-1].reduction.plots()[:1]

    tables: dict[str, Callable[[], Grid]] = {
        "By night": partial(station_sheet.nights_grid, combined, units)
    }
    if combined.result.budget:
        tables["Error budget"] = partial(wording.budget_grid, combined.result, units)
    if combined.by_stars():
        tables["By star or pair"] = partial(station_sheet.stars_grid, combined, units)
    title = combined.result.label
    return Topic(
        title, lambda: [(title, station_sheet.scatter_lines(combined, units))], own_plots, tables
    )


class Overview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._plots: Sequence[Plot] = ()
        self.facts, self.tables = QScrollArea(widgetResizable=True), QTabWidget()
        self.facts.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.figure = FigureView(self._draw)
        self.setLayout(
            row((self.facts, 2), (column((self.figure, 1), (self.tables, 1)), 4), spacing=10)
        )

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
        self.figure.setVisible(bool(self._plots))
        self.figure.redraw()
        while old := self.tables.widget(0):
            self.tables.removeTab(0)
            old.deleteLater()
        for title, make in topic.tables.items():
            grid, table = make(), TextTable()
            self.tables.addTab(table, literal(title))
            table.fill(grid.header, grid.rows)

    def _draw(self, figure: "Figure", theme: Theme) -> None:
        draw_plots(self._plots, figure, theme)
