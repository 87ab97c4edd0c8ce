"""What stands beside the table: the diagram, the sky chart, the limits and the advice."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget

from starpair.observing.session import Session
from starpair.planning import wording
from starpair.planning.advice import Advice, advise
from starpair.planning.items import Item
from starpair.planning.outlook import Outlook
from starpair.planning.pictures import chart, diagram
from starpair.planning.request import LIMITS
from starpair_ui.look.theme import Theme
from starpair_ui.plan.diagram import DiagramView
from starpair_ui.plan.sky_chart import draw_chart
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.widgets.basics import TextTable, column, label
from starpair_ui.widgets.figures import FigureView
from starpair_ui.widgets.jobs import Jobs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NO_MARK = (
    "For advice on a mark, choose the method azimuth or vertical-transit and type the mark's "
    "azimuth above. Starpair then plans the night by variant A, by variant B and by the pole star."
)


class FittedTable(TextTable):
    """A few rows to read, no taller than they are."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(self.SelectionMode.NoSelection)

    def fit(self, most_rows: int) -> None:
        row_px = self.fontMetrics().height() + 5
        self.verticalHeader().setMinimumSectionSize(row_px)
        self.verticalHeader().setDefaultSectionSize(row_px)
        self.resizeColumnsToContents()
        for k in range(self.columnCount() - 1):
            self.setColumnWidth(k, self.columnWidth(k) + 12)
        header_px = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header_px + row_px * min(max(self.rowCount(), 2), most_rows) + 4)


class AdviceView(QWidget):
    """It plans three whole nights, so it does that only while it is seen."""

    def __init__(self) -> None:
        super().__init__()
        self._sky: Outlook | None = None
        self.jobs = Jobs(self)
        self.verdict, self.reasons = label(role="title", wrap=True), label(wrap=True)
        self.table = FittedTable()
        self.jobs.failed.connect(self.reasons.setText)
        self.setLayout(column(self.verdict, self.table, self.reasons, None, margin=8, spacing=8))

    def show_sky(self, sky: Outlook | None) -> None:
        self._sky = sky
        self.jobs.cancel()
        self.verdict.setText("")
        self.table.hide()
        for_mark = sky is not None and sky.request.azimuth_rad is not None
        self.reasons.setText("Planning the night each way…" if for_mark else _NO_MARK)
        if sky and for_mark and self.isVisible():
            self.jobs.start(lambda progress: advise(sky), self._show_advice)

    def showEvent(self, event: QShowEvent) -> None:
        self.show_sky(self._sky)

    def _show_advice(self, advice: Advice) -> None:
        assert self._sky
        self.verdict.setText(wording.verdict(advice))
        self.table.fill(wording.ADVICE_HEADER, wording.advice_rows(advice, self._sky.setup.units))
        self.table.fit(len(advice.options))
        self.table.show()
        self.reasons.setText("\n\n".join(advice.reasons))


def _scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(widget)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


class Views(QTabWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._sky: Outlook | None = None
        self._item: Item | None = None
        self.diagram, self.chart = DiagramView(), FigureView(self._draw_chart)
        self.limits, self.advice = FieldsForm(session, ("programme",), LIMITS), AdviceView()
        pages = {
            "Diagram": self.diagram,
            "Sky chart": self.chart,
            "Limits": _scrolling(self.limits),
            "Advice": _scrolling(self.advice),
        }
        for k, (name, page) in enumerate(pages.items()):
            self.addTab(page, f"{name}  Alt+{k + 1}")
            QShortcut(QKeySequence(f"Alt+{k + 1}"), self, partial(self._open, k))

    def show_item(self, sky: Outlook | None, item: Item | None) -> None:
        """A pair that has only moved within its diagram keeps that diagram."""
        drawn = self.diagram.diagram
        if item and drawn and sky is self._sky and (drawn.shows(item) or self.diagram.dragging):
            self.diagram.move_to(item)
        else:
            self.diagram.show_diagram(diagram(sky, item) if sky and item else None)
        if sky is not self._sky:
            self.advice.show_sky(sky)
        self._sky, self._item = sky, item
        self.chart.redraw()

    def _open(self, index: int) -> None:
        self.setCurrentIndex(index)
        if self.limits.isVisible():
            self.limits.setFocus()

    def _draw_chart(self, figure: "Figure", theme: Theme) -> None:
        if self._sky and self._item:
            draw_chart(chart(self._sky, self._item), figure, theme)
