"""What stands beside the table: the diagram, the charts, the limits and the advice."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QScrollArea, QTabWidget, QWidget

from starpair.observing.session import Session
from starpair.planning import programme_text
from starpair.planning.advice import Advice
from starpair.planning.method_plan import advise, adviser_of, methods_asking
from starpair.planning.night_sky import NightSky
from starpair.planning.plan import Plan
from starpair.planning.plot_data import diagram
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.request_fields import RequestFields
from starpair.reduction.method_list import MethodList
from starpair_ui.plan.diagram import DiagramView
from starpair_ui.plan.night_chart import NightChartView
from starpair_ui.plan.sky_chart import SkyChart
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.widgets.basics import TextTable, column, label
from starpair_ui.widgets.jobs import Jobs
from starpair_ui.widgets.key_caps import add_tab


def _invitation(methods: MethodList) -> str:
    """How to get advice, for as long as no mark's azimuth is given."""
    if (adviser := adviser_of(methods)) is None:
        return ""
    names = "\n".join(f"•  {methods[name].title}" for name in methods_asking(methods, "azimuth"))
    return (
        "For advice on a mark, choose one of these methods and type the mark's azimuth above. "
        f"Starpair then plans the night {adviser.ways}.\n\n{names}"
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

    def __init__(self, methods: MethodList) -> None:
        super().__init__()
        self._invitation = _invitation(methods)
        self._sky: NightSky | None = None
        self.jobs = Jobs(self)
        self.verdict, self.reasons = label(role="title", wrap=True), label(wrap=True)
        self.table = FittedTable()
        self.jobs.failed.connect(self.reasons.setText)
        self.setLayout(column(self.verdict, self.table, self.reasons, None, margin=8, spacing=8))

    def show_sky(self, sky: NightSky | None) -> None:
        self._sky = sky
        self.jobs.cancel()
        self.verdict.setText("")
        self.table.hide()
        for_mark = sky is not None and sky.request.azimuth_rad is not None
        self.reasons.setText("Planning the night each way…" if for_mark else self._invitation)
        if sky and for_mark and self.isVisible():
            self.jobs.start(lambda progress: advise(sky), self._show_advice)

    def showEvent(self, event: QShowEvent) -> None:
        self.show_sky(self._sky)

    def _show_advice(self, advice: Advice | None) -> None:
        assert self._sky
        if advice is None:
            self.reasons.setText("")
            return
        self.verdict.setText(advice.verdict)
        self.table.fill(
            programme_text.ADVICE_HEADER, programme_text.advice_rows(advice, self._sky.setup.units)
        )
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
        self._sky: NightSky | None = None
        self.diagram, self.chart, self.night = DiagramView(), SkyChart(), NightChartView()
        methods = session.reducer.methods
        self.limits = FieldsForm(session, ("programme",), RequestFields(methods).finer_limits)
        self.advice = AdviceView(methods)
        pages = {
            "Diagram": self.diagram,
            "Sky chart": self.chart,
            "Limits": _scrolling(self.limits),
            "Advice": _scrolling(self.advice),
            "Night chart": self.night,
        }
        for k, (name, page) in enumerate(pages.items()):
            add_tab(self, page, name, f"Alt+{k + 1}")
            QShortcut(QKeySequence(f"Alt+{k + 1}"), self, partial(self._open, k))

    def show_item(self, plan: Plan | None, item: ProgrammeItem | None) -> None:
        """A pair that has only moved within its diagram keeps that diagram."""
        sky, drawn = plan.sky if plan else None, self.diagram.diagram
        if item and drawn and sky is self._sky and (drawn.shows(item) or self.diagram.dragging):
            self.diagram.move_to(item)
        else:
            self.diagram.show_diagram(diagram(sky, item) if sky and item else None)
        if sky is not self._sky:
            self.advice.show_sky(sky)
        self._sky = sky
        self.chart.show_item(sky, item)
        self.night.show_plan(plan, item)

    def _open(self, index: int) -> None:
        self.setCurrentIndex(index)
        for page in (self.limits, self.night):
            if page.isVisible():
                page.setFocus()
