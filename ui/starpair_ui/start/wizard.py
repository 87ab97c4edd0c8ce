"""A new book, from the question to the prepared rows, in four steps."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from starpair.book.book import Book, open_book
from starpair.book.reuse import with_part_of
from starpair.errors import InputError
from starpair.observing.session import Session
from starpair_ui.start.goal_step import GoalStep
from starpair_ui.start.landing import Landing
from starpair_ui.widgets.basics import button, column, label, panel, restyle, row
from starpair_ui.widgets.jobs import Jobs, Progress
from starpair_ui.window.preferences import Preferences

if TYPE_CHECKING:
    from starpair.planning.question import Question
    from starpair.planning.recommendation import Proposal, Recommendation
    from starpair_ui.start.answer_panel import AnswerPanel
    from starpair_ui.start.equipment_steps import InstrumentStep, StationStep

WHAT, WHERE, WITH_WHAT, ANSWER = range(4)
_STEP_NAMES = ("1  What and when", "2  Where", "3  Instrument and clock", "4  Proposal")


class Wizard(QWidget):
    """The later steps are made when they are first needed, so that the start is quick.

    `begun` carries the book and a `Landing`, and `page_wanted` a book without pages, the date and
    the likely method. `placed` carries the station's site, or None, and its name.
    """

    begun = Signal(object, object)
    page_wanted = Signal(object, object, object)
    placed = Signal(object, str)

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__()
        self._session, self._preferences = session, preferences
        self._model = self._asked_book = Book.new()
        self.step, self.jobs = WHAT, Jobs(self)
        self._made: dict[int, QScrollArea] = {}
        self._pages, self.what = QStackedWidget(), GoalStep()
        self._add(WHAT, self.what)
        self.steps = QTabBar(drawBase=False, expanding=False)
        self.steps.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for name in _STEP_NAMES:
            self.steps.addTab(name)
        self.problem = label(role="warning", wrap=True)
        self.back = button("Back", lambda: self.go_to(self.step - 1), "Alt+Left")
        self.next = button("Next", self._go_on, "Alt+Right", "primary")
        self.empty_page = button("Just enter readings", self._begin_empty, "Alt+R")
        self.own_plan = button("Plan it myself", self._begin_planning, "Alt+P")
        self._footer = panel(
            row(self.back, None, self.empty_page, self.own_plan, self.next), "clear"
        )
        self.setLayout(column(self.steps, (self._pages, 1), self.problem, self._footer))
        self.steps.currentChanged.connect(self.go_to)
        self.what.finished.connect(self._go_on)
        self.what.changed.connect(self._name_buttons)
        self.jobs.failed.connect(self._say)
        self._show(WHAT)

    @cached_property
    def where(self) -> "StationStep":
        from starpair_ui.start.equipment_steps import StationStep

        step = StationStep(self._preferences.recent)
        step.finished.connect(self._go_on)
        step.model_chosen.connect(self._copy_from)
        step.station.changed.connect(self._tell_place)
        step.station.changed.connect(self._drop_search)
        self._add(WHERE, step)
        return step

    @cached_property
    def with_what(self) -> "InstrumentStep":
        from starpair_ui.start.equipment_steps import InstrumentStep

        step = InstrumentStep()
        step.load(self._model)
        step.finished.connect(self._go_on)
        for form in (step.instrument, step.mark, step.clock):
            form.changed.connect(self._drop_search)
        self._add(WITH_WHAT, step)
        return step

    @cached_property
    def answer(self) -> "AnswerPanel":
        from starpair_ui.start.answer_panel import AnswerPanel

        step = AnswerPanel()
        step.back_wanted.connect(partial(self.go_to, WITH_WHAT))
        step.taken.connect(self._begin_proposal)
        self._add(ANSWER, step)
        return step

    def reset(self) -> None:
        """Back to a blank first question."""
        self._model = Book.new()
        self.what.reset()
        self._show(WHAT)
        for step, name in ((WHERE, "where"), (WITH_WHAT, "with_what")):
            if page := self._made.pop(step, None):
                self._pages.removeWidget(page)
                page.deleteLater()
                delattr(self, name)

    def focus_step(self) -> None:
        if self.step == ANSWER:
            self.answer.setFocus()
        else:
            self._form(self.step).focus_first()

    def go_to(self, step: int) -> None:
        """Forward only as far as the answers so far allow."""
        if step > self.step and not self._is_answered(step):
            return
        if step == ANSWER:
            self._recommend()
            return
        self._show(step)
        self.focus_step()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus = QApplication.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focus, QPushButton):
            focus.click()
        else:
            super().keyPressEvent(event)

    def _form(self, step: int) -> "GoalStep | StationStep | InstrumentStep":
        if step == WITH_WHAT:
            self.with_what.suit(self.what.value("mark") is not None, self.what.date())
            return self.with_what
        return self.where if step == WHERE else self.what

    def _add(self, step: int, widget: QWidget) -> None:
        page = self._made[step] = QScrollArea(widgetResizable=True)
        page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # The step goes in last, since Qt restyles all that a widget holds at each new parent.
        self._pages.addWidget(page)
        inside = column(margin=4)
        page.setWidget(panel(inside, "clear"))
        inside.addWidget(widget)

    def _show(self, step: int) -> None:
        self.jobs.cancel()
        if step != ANSWER:
            self._form(step)
        self.step = step
        self._pages.setCurrentWidget(self._made[step])
        with QSignalBlocker(self.steps):
            self.steps.setCurrentIndex(step)
        self._footer.setVisible(step != ANSWER)
        self._name_buttons()
        self._say("")

    def _name_buttons(self) -> None:
        on_paper = self.what.on_paper
        last = "Begin an empty page" if on_paper else "Recommend"
        self.next.setText(last if self.step == WITH_WHAT else "Next")
        self.back.setEnabled(self.step != WHAT)
        self.own_plan.setVisible(not on_paper)
        self.steps.setTabVisible(ANSWER, not on_paper)

    def _say(self, text: str, role: str = "warning") -> None:
        self.problem.setText(text[:1].upper() + text[1:])
        self.problem.setVisible(bool(text))
        restyle(self.problem, "role", role)

    def _drop_search(self) -> None:
        """Its answer, like any complaint, would be to the entries as they were."""
        self.jobs.cancel()
        self._say("")

    def _go_on(self) -> None:
        if self.step == WITH_WHAT and self.what.on_paper:
            self._begin_empty()
        else:
            self.go_to(self.step + 1)

    def _is_answered(self, steps: int) -> bool:
        """Whether so many steps can be read; if not, the first that cannot is shown, with why."""
        for step in range(steps):
            if self._form(step).problem():
                self._show(step)
                self._say(self._form(step).problem())  # again, now that it can take the focus
                return False
        return True

    def _is_enough_for_a_book(self) -> bool:
        return self._is_answered(ANSWER if WITH_WHAT in self._made else WITH_WHAT)

    def _copy_from(self, path: Path | None) -> None:
        """The station, marks, instrument and clock of an earlier book."""
        self._model = Book.new()
        try:
            if path:
                other = open_book(path)
                for part in ("station", "instrument", "clock"):
                    self._model = with_part_of(self._model, other, part)
                self._model = self._model.replaced(("display",), other.table(("display",)))
        except InputError as error:
            self._say(str(error))
        self.where.load(self._model)
        if WITH_WHAT in self._made:
            self.with_what.load(self._model)
        self._tell_place()

    def _tell_place(self) -> None:
        station = self.where.station
        self.placed.emit(station.site(), station.boxes["name"].value())

    def _book(self) -> Book:
        """A step that was never seen adds nothing: no zone is taken for granted."""
        book = self.where.written_in(self._model)
        return self.with_what.written_in(book) if WITH_WHAT in self._made else book

    def _question(self) -> "Question":
        if WITH_WHAT not in self._made:
            return self.what.question("", None)
        return self.what.question(self.with_what.kind, self.with_what.azimuth_rad)

    def _recommend(self) -> None:
        self._show(WITH_WHAT)
        if not self.with_what.kind:
            self._say("Choose the kind of instrument; the method and its error depend on it.")
            self.focus_step()
            return
        book, question = self._book(), self._question()
        methods, now_mjd = self._session.methods, self._session.now_mjd()

        def work(progress: Progress) -> "Recommendation":
            from starpair.planning.recommendation import recommend

            return recommend(methods, book, question, now_mjd, progress)

        self._asked_book = book
        self._say("Trying each method on that sky…", "hint")
        self.jobs.start(work, self._show_answer)

    def _show_answer(self, found: "Recommendation") -> None:
        if not found.proposals:
            self._say("\n".join(found.obstacles))
            return
        self.answer.show_recommendation(found)
        self._show(ANSWER)
        self.focus_step()

    def _begin_proposal(self, proposal: "Proposal", landing: Landing) -> None:
        from starpair.planning.recommendation import book_for

        self.begun.emit(book_for(self._asked_book, proposal), landing)

    def _begin_planning(self) -> None:
        from starpair.planning.recommendation import book_to_plan

        if not self._is_enough_for_a_book():
            return
        try:
            book = book_to_plan(self._session.methods, self._book(), self._question())
        except InputError as error:
            self._say(str(error))
        else:
            self.begun.emit(book, Landing.PLAN)

    def _begin_empty(self) -> None:
        if self._is_enough_for_a_book():
            kind = self.with_what.kind if WITH_WHAT in self._made else ""
            methods = [m for m in self._session.methods.values() if m.goal is self.what.goal.value]
            likely = max(methods, key=lambda method: bool(kind) and method.made_for == kind)
            self.page_wanted.emit(self._book(), self.what.date(), likely)
