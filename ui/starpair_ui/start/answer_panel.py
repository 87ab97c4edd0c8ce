"""The recommended method with its error, the other ways, and where to go from here."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShortcut
from PySide6.QtWidgets import QApplication, QListWidget, QPushButton, QWidget

from starpair.planning import recommendation_text as words
from starpair.planning.programme import SUN_WARNING
from starpair.planning.recommendation import Proposal, Recommendation
from starpair_ui.start.landing import Landing
from starpair_ui.widgets.basics import button, column, label, panel, restyle, row


class AnswerPanel(QWidget):
    """`taken` carries the proposal and a `Landing`."""

    taken = Signal(object, object)
    back_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._proposals: tuple[Proposal, ...] = ()
        self.kicker, self.title = label(role="hint"), label(role="title", wrap=True)
        self.why, self.work = label(wrap=True), label(wrap=True)
        self.error, self.verdict = label(role="result"), label(wrap=True)
        self.limits = label(wrap=True)
        self.sun = panel(column(label(SUN_WARNING, "heading", wrap=True), margin=8), "banner")
        self.ways, self.obstacles = QListWidget(), label(role="hint", wrap=True)
        self.ways.setAccessibleName("Ways to do it")
        self.ways.setSpacing(3)
        self.ways.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.ways.currentRowChanged.connect(self._show_proposal)
        self.back = button("Back", self.back_wanted.emit, "Esc")
        self.observe = button("Observe", partial(self._take, Landing.OBSERVE), "Alt+R", "primary")
        self.plan = button("Look at the plan", partial(self._take, Landing.PLAN), "Alt+P")
        self.rehearse = button("Rehearse first", partial(self._take, Landing.REHEARSE), "Alt+S")
        self.setLayout(
            column(
                column(self.kicker, self.title, self.why, spacing=3),
                row(self.error, (self.verdict, 1), spacing=16),
                self.limits,
                column(label("What to observe", "heading"), self.work, spacing=3),
                self.sun,
                column(label("Ways to do it", "heading"), self.ways, self.obstacles, spacing=3),
                None,
                row(self.back, None, self.rehearse, self.plan, self.observe),
                spacing=14,
            )
        )
        self.setFocusProxy(self.ways)
        QShortcut("Alt+Left", self).activated.connect(self.back_wanted)  # as in the other steps

    @property
    def proposal(self) -> Proposal:
        return self._proposals[self.ways.currentRow()]

    def show_recommendation(self, found: Recommendation) -> None:
        """It must have a proposal."""
        self.ways.clear()
        self._proposals = found.proposals
        self.ways.addItems([f"{p.offer.title}:  {words.outline(p)}" for p in found.proposals])
        row_px = self.ways.sizeHintForRow(0) + 2 * self.ways.spacing()
        self.ways.setFixedHeight(row_px * self.ways.count() + 6)
        self.ways.setCurrentRow(0)
        self.obstacles.setText("\n".join(found.obstacles))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():  # an Enter held in the form must not skip the answer
            focus = QApplication.focusWidget()
            (focus if isinstance(focus, QPushButton) else self.observe).click()

    def _show_proposal(self, index: int) -> None:
        if index < 0:
            return
        proposal = self.proposal
        is_planned = proposal.programme is not None
        self.kicker.setText("Another way" if index else "Recommended")
        self.title.setText(proposal.offer.title)
        self.why.setText(proposal.offer.why)
        self.error.setText(words.expected_error(proposal))
        self.error.setVisible(is_planned)
        self.verdict.setText(words.verdict(proposal))
        restyle(self.verdict, "role", "heading" if is_planned and not proposal.reaches else "")
        limits = words.limits(proposal)
        self.limits.setText("\n".join(["What limits it, and what would help:", *limits]))
        self.limits.setVisible(bool(limits))
        self.work.setText(words.work(proposal))
        self.sun.setVisible(proposal.question.by_day)
        self.plan.setEnabled(is_planned)
        self.rehearse.setEnabled(is_planned)

    def _take(self, landing: Landing) -> None:
        self.taken.emit(self.proposal, landing)
