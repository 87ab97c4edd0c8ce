"""A view whose subject is worked out off the interface thread, and is never shown stale."""

from functools import partial
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from starpair.station.book_reduction import BookReduction
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.jobs import JobBar, Jobs, Progress

_Found = TypeVar("_Found")


class Words(NamedTuple):
    busy: str
    stopped: str
    failed: str
    again: str


class WaitingPanel(QStackedWidget, Generic[_Found]):
    """It works only while it is in view."""

    def __init__(self, view: QWidget, words: Words) -> None:
        super().__init__()
        self._view, self._words, self.jobs = view, words, Jobs(self)
        self._reduced: BookReduction | None = None
        self._same_book = False
        self.message = label(role="heading", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._again = button(words.again, self._start, "Alt+A")
        parts = self.message, JobBar(self.jobs), row(None, self._again, None)
        self._waiting = panel(column(None, *parts, None, margin=40), "clear")
        self.addWidget(self._waiting)
        self.addWidget(view)
        self.jobs.busy_changed.connect(self._tell_busy)
        self.jobs.failed.connect(self._tell_failure)

    def show_book(self, reduced: BookReduction) -> None:
        before = self._reduced
        if before and before.book is reduced.book and before.places == reduced.places:
            return
        self.withdraw()
        self._reduced = reduced
        if self.isVisible():
            self._start()

    def withdraw(self, another_book: bool = False) -> None:
        self.jobs.cancel()
        self._reduced = None
        self._same_book &= not another_book
        self.message.setText("")
        self._again.hide()
        self.setCurrentWidget(self._waiting)

    def showEvent(self, event: QShowEvent) -> None:
        if self.currentWidget() is self._waiting and not self.jobs.busy:
            self._start()
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.jobs.cancel()  # it would take the processor from the field book's entries

    def _start(self) -> None:
        if reduced := self._reduced:
            self.jobs.start(partial(self._work, reduced), self._show)

    def _tell_busy(self, busy: bool) -> None:
        self.message.setText(self._words.busy if busy else self._words.stopped)
        self._again.setVisible(not busy)

    def _tell_failure(self, why: str) -> None:
        self.message.setText(f"{self._words.failed}: {why}")

    def _show(self, found: _Found) -> None:
        if self._reduced is None:
            return
        if why_not := self._fill(found, self._reduced, self._same_book):
            self.message.setText(why_not)
            self._again.hide()
            return
        self._same_book = True
        self.setCurrentWidget(self._view)

    def _work(self, reduced: BookReduction, progress: Progress) -> _Found:
        """It runs in a thread, and may touch no widget."""
        raise NotImplementedError

    def _fill(self, found: _Found, reduced: BookReduction, same_book: bool) -> str | None:
        """Put it into the view, or return why there is nothing to show."""
        raise NotImplementedError
