"""The first view of Results: the answers, large, with their errors and what casts doubt on them."""

from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QSizePolicy, QWidget

from starpair.notation.printing import Units, in_sentence
from starpair.reduction.blocks import Plot
from starpair.reduction.quantities import Quantity
from starpair.report import magnetic_sets, remedies, wording
from starpair.report.answers import Answer, answers, references
from starpair.report.doubts import Doubt, assumptions, doubts
from starpair.report.station_plan import station_plan
from starpair.report.station_sheet import has_station
from starpair.station.book_reduction import BookReduction
from starpair_ui.look.theme import Theme
from starpair_ui.results.pictures import ErrorBars, PlanView
from starpair_ui.results.topics import first_plots
from starpair_ui.widgets.basics import Part, button, column, label, panel, restyle, row
from starpair_ui.widgets.figures import FigureView
from starpair_ui.widgets.plots import draw_plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_WAITING_FOR = 4


class _Shelf(QScrollArea):
    """As tall as what it holds where there is room; it scrolls where there is not."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)

    def hold(self, layout: QLayout, role: str = "") -> None:
        if old := self.takeWidget():
            old.deleteLater()  # one of its buttons may have caused this
        self.setWidget(panel(layout, role))
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        held = self.widget()
        return QSize(0, max(held.heightForWidth(self.width()), 0) if held else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self.updateGeometry)  # a layout at work would not notice


class AnswerCard(QFrame):
    """One answer. A click, Tab or the arrow keys choose it."""

    chosen = Signal()
    stepped = Signal(int)

    def __init__(self, answer: Answer, units: Units, caution: str) -> None:
        super().__init__()
        self.answer = answer
        self.title = label(answer.result.label, "heading", wrap=True)
        self.value = label(answer.result.text(units), "result", wrap=True)
        self.detail = label(wording.sentence(answer.detail(units)), "hint", wrap=True)
        self.beneath = [label(line, wrap=True) for line in answer.lines_beneath(units)]
        heading = row((self.title, 1), label(caution, "warning"))
        self.setLayout(column(heading, self.value, self.detail, *self.beneath, margin=8, spacing=1))
        self.setProperty("role", "card")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(f"{self.title.text()} {self.value.text()} {caution}")

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(-1 if event.key() == Qt.Key.Key_Up else 1)
        else:
            super().keyPressEvent(event)


class AnswerView(QWidget):
    """It changes nothing itself; its signals ask for what its buttons offer.
    Tab leads from `contents` to the first answer."""

    station_wanted = Signal(str)  # the key of the box to fill in
    page_wanted = Signal(int)
    plan_wanted = Signal()
    certificate_wanted = Signal()

    def __init__(self, contents: QWidget) -> None:
        super().__init__()
        self._contents = contents
        self.cards: list[AnswerCard] = []
        self.bars: ErrorBars | None = None
        self._units, self._chosen = Units(), ""
        self._flagged: set[Quantity] = set()  # those that a flagged reading went into
        self._plots: Sequence[Plot] = ()
        self.answers, self.sources, self.doubts, self.quiet = (_Shelf() for _ in range(4))
        self.answers.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plan, self.figure = PlanView(), FigureView(self._draw)
        self._picture = panel(column(self.plan, self.figure, margin=4), "card")
        self._picture.setMinimumHeight(290)
        self.certificate = button(
            "Certificate  Ctrl+P", self.certificate_wanted.emit, role="primary"
        )
        self.projection = button(
            "Choose a map projection, for a grid bearing…",
            partial(self.station_wanted.emit, "projection"),
            "Alt+J",
        )
        actions = row(self.certificate, self.projection, None)
        left = column((self.answers, 100), actions, (self.sources, 100), None, spacing=8)
        right = column((self.doubts, 100), (self._picture, 100), (self.quiet, 100), None, spacing=8)
        self.setLayout(row((left, 4), (right, 3), spacing=10))

    def show_book(self, reduced: BookReduction) -> None:
        self._units, station = reduced.setup.units, reduced.station
        found, troubles = answers(reduced), doubts(reduced)
        results = (result for page in reduced.pages for result in page.reduction.results)
        self._flagged = {result.quantity for result in results if result.without_flagged}
        # A likely mistake has a banner of its own above the answer, with the key that applies it.
        self._show_doubts([doubt for doubt in troubles if doubt.code != "likely-cause"])
        self._show_quiet(reduced)
        self._show_picture(reduced)
        self.certificate.setVisible(bool(found))
        self.projection.setVisible(bool(station and any(m.grid is None for m in station.marks)))
        self.sources.setVisible(bool(found))
        self.cards = [AnswerCard(answer, self._units, _caution(troubles)) for answer in found]
        if not found:
            self.answers.hold(column(*self._next_steps(reduced), margin=12, spacing=8), "card")
            return
        self.answers.hold(column(*self.cards))
        before = self._contents
        for index, card in enumerate(self.cards):
            card.chosen.connect(partial(self._choose, card))
            card.stepped.connect(partial(self._step, index))
            QWidget.setTabOrder(before, card)
            before = card
        QWidget.setTabOrder(before, self.certificate)
        QWidget.setTabOrder(self.certificate, self.projection)
        self._choose(next((c for c in self.cards if c.title.text() == self._chosen), self.cards[0]))

    def _step(self, index: int, by: int) -> None:
        if 0 <= index + by < len(self.cards):
            self.cards[index + by].setFocus()

    def _choose(self, chosen: AnswerCard) -> None:
        self._chosen, result = chosen.title.text(), chosen.answer.result
        for card in self.cards:
            restyle(card, "chosen", card is chosen and len(self.cards) > 1)
        if chosen is self.cards[0]:  # as the view opens, the cards have no places yet
            self.answers.verticalScrollBar().setValue(0)
        else:
            self.answers.ensureWidgetVisible(chosen, 0, 0)
        self.bars = ErrorBars(result, self._units)
        title = f"Sources of error: {in_sentence(result.label)}"
        advice = "Observe more than once, to learn the error." if result.total_sigma is None else ""
        if remedy := remedies.remedy(result, result.quantity in self._flagged):
            advice = f"To shrink the largest: {in_sentence(remedy)}"
        parts = label(title, "heading", wrap=True), self.bars, label(advice, wrap=True)
        self.sources.hold(column(*parts, margin=8), "card")

    def _show_doubts(self, troubles: Sequence[Doubt]) -> None:
        self.doubts.setVisible(bool(troubles))
        parts: list[Part] = []
        for doubt in troubles:
            text = f"{doubt.text}{doubt.others_text}."
            parts += [label(doubt.title, "warning"), label(text, wrap=True)]
        index = next((d.page_index for d in troubles if d.page_index is not None), None)
        if index is not None:
            look = button(f"Open page {index + 1}", partial(self.page_wanted.emit, index), "Alt+O")
            parts.append(row(look, None))
        self.doubts.hold(column(*parts, margin=8, spacing=3), "banner")

    def _show_quiet(self, reduced: BookReduction) -> None:
        refers, assumed = references(reduced), assumptions(reduced)
        lines = [f"Referred to {'; '.join(refers)}."] if refers else []
        if assumed:
            lines.append("\n".join(["Taken for granted:", *(f"· {line}." for line in assumed)]))
        self.quiet.setVisible(bool(lines))
        self.quiet.hold(column(*(label(line, "hint", wrap=True) for line in lines)))

    def _show_picture(self, reduced: BookReduction) -> None:
        """Magnetic baselines, the plan or, where there is nothing to put on one, the residuals."""
        has_baselines = magnetic_sets.baseline_plots(magnetic_sets.set_values(reduced), self._units)
        plan = None if has_baselines else station_plan(reduced)
        self._plots = () if plan else first_plots(reduced)[:1]
        self.plan.show_plan(plan)
        self.plan.setVisible(plan is not None)
        self.figure.setVisible(bool(self._plots))
        self.figure.redraw()
        self._picture.setMaximumHeight(self.fontMetrics().height() * (32 if plan else 22))
        self._picture.setVisible(bool(plan or self._plots))

    def _draw(self, figure: "Figure", theme: Theme) -> None:
        draw_plots(self._plots, figure, theme)

    def _next_steps(self, reduced: BookReduction) -> list[Part]:
        if not has_station(reduced):
            words = (
                "Depths appear once a gauge with a datum covers the soundings, and a gauge's "
                "levels once it has a high and a low water. The datum is among its page's settings."
            )
            last = partial(self.page_wanted.emit, reduced.pages[-1].number - 1)
            buttons = [button("Field book  Ctrl+2", last, role="primary")]
        elif reduced.setup.station.site is None:
            words = "First say where the station is. A position from a map or a phone will do."
            where = partial(self.station_wanted.emit, "latitude")
            buttons = [button("Give the position…  F4", where, role="primary")]
        elif not reduced.pages:
            words = "Plan what to observe, or go straight to the field book and enter readings."
            buttons = [
                button("Plan the night  Ctrl+1", self.plan_wanted.emit, role="primary"),
                button("Field book  Ctrl+2", partial(self.page_wanted.emit, 0)),
            ]
        else:
            words = "The answer appears here as soon as the field book has enough readings."
            last = partial(self.page_wanted.emit, reduced.pages[-1].number - 1)
            buttons = [button("Field book  Ctrl+2", last, role="primary")]
        waiting = (
            label(f"Page {page.number} is waiting: {notice}.", "hint", wrap=True)
            for page in reduced.pages
            for notice in page.reduction.notices
            if notice.level == "needs"
        )
        return [
            label("No answer yet", "title"),
            label(words, wrap=True),
            *islice(waiting, _MOST_WAITING_FOR),
            row(*buttons, None),
        ]


def _caution(troubles: Sequence[Doubt]) -> str:
    if any(doubt.code != "simulated" for doubt in troubles):
        return "IN DOUBT: see the warnings"
    return "SIMULATED" if troubles else ""
