"""The simulator's panel: choose a practice, observe it, and see how it went."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.observing.practice import Practice
from starpair.observing.session import Event, Session
from starpair_ui.simulator.bench import Bench
from starpair_ui.simulator.review import Leaf, key_parts, review_parts
from starpair_ui.simulator.start import FaultsForm, StartPage
from starpair_ui.widgets.basics import column
from starpair_ui.widgets.jobs import JobBar, Jobs
from starpair_ui.widgets.key_clock import KeyClock
from starpair_ui.widgets.session_view import SessionView

_UNSAVED = "The open book is not saved. Save it first, so that no reading is lost."


class SimulatorPanel(SessionView):
    """`monotonic` is the clock on which simulated time runs; tests bring their own."""

    practice_started = Signal()
    link_wanted = Signal(str)  # the address of the simulated total station's port
    personal_equation_chosen = Signal(object, object)  # and the real book's path, or None

    def __init__(
        self, session: Session, monotonic: Callable[[], float] = time.perf_counter
    ) -> None:
        super().__init__(session)
        self.bench: Bench | None = None
        self._monotonic, self._keys = monotonic, KeyClock(self, monotonic)
        self._leaf: Leaf | None = None
        self._was_paused = False
        self._real_book: Path | None = None
        self.jobs, self._pages, faults = Jobs(self), QStackedWidget(), FaultsForm()
        self.start_page = StartPage(session, faults)
        self._faults = Leaf("Errors", [faults], partial(self._turn_to, self.start_page))
        self._faults.setFocusProxy(faults)
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self._faults)
        self.setLayout(column((self._pages, 1), JobBar(self.jobs), margin=6))
        self.setFocusProxy(self.start_page)
        self.start_page.chosen.connect(self._prepare)
        self.start_page.resume_wanted.connect(self.practise)
        self.start_page.faults_wanted.connect(partial(self._turn_to, self._faults))
        self.jobs.failed.connect(self._refuse)

    def sizeHint(self) -> QSize:
        return QSize(600, 680)

    @property
    def practice(self) -> Practice | None:
        return self.bench.practice if self.bench and self.bench.practice.active else None

    def refresh(self, events: set[Event]) -> None:
        if self.bench and (Event.OPENED in events or not self.session.setup.simulated):
            self.end_practice()
        if Event.OPENED in events:
            self.jobs.cancel()
        self.start_page.refresh()

    def _refuse(self, cause: str) -> None:
        self.start_page.problem.setText(cause[:1].upper() + cause[1:])

    def _prepare(self, make: Callable[[], Book], lesson: bool) -> None:
        self._refuse("")
        self.jobs.start(lambda progress: make(), partial(self.begin, lesson=lesson))

    def begin(self, book: Book, lesson: bool = False) -> None:
        """Put the open book away, and practise in this one."""
        if self.session.trouble:
            self._refuse(_UNSAVED)
            return
        self.end_practice()
        if not self.session.setup.simulated:
            self._real_book = self.session.file.path if self.session.file else None
        self.session.begin(book)
        self.practise(lesson)

    def practise(self, lesson: bool = False) -> None:
        """Begin, or go on, in the open practice book."""
        self.end_practice()
        self._catch_up()
        try:
            practice = Practice(self.session, self._monotonic)
        except InputError as error:
            self._refuse(str(error))
            return
        self._refuse("")
        practice.clock.key_delay_s = self._keys.delay_s
        self._keys.watch()
        self.bench = bench = Bench(practice, lesson)
        bench.destroyed.connect(lambda: practice.end())
        bench.review_wanted.connect(partial(self._review, practice))
        bench.keys_wanted.connect(lambda: self._open("Keys", key_parts()))
        bench.link_wanted.connect(self.link_wanted)
        bench.end_wanted.connect(self.end_practice)
        self._pages.addWidget(bench)
        self.practice_started.emit()
        self._turn_to(bench, focus=True)

    def end_practice(self) -> None:
        """The practice book stays open, with the computer's own clock."""
        if bench := self.bench:
            self.bench = None
            bench.stop()
            bench.practice.end()
            self._turn_to(self.start_page)
            self._discard(bench)
            self._discard(self._leaf)
            self._leaf = None

    def _discard(self, page: QWidget | None) -> None:
        if page:
            self._pages.removeWidget(page)
            page.deleteLater()

    def _turn_to(self, page: QWidget, focus: bool = False) -> None:
        widget = QApplication.focusWidget()
        focus = focus or (widget is not None and self.isAncestorOf(widget))
        self._pages.setCurrentWidget(page)
        self.setFocusProxy(page)
        if focus:
            page.setFocus()

    def _review(self, practice: Practice) -> None:
        parts = review_parts(practice, self._real_book, self.personal_equation_chosen.emit)
        self._open("Result", parts)

    def _open(self, title: str, parts: Sequence[QWidget]) -> None:
        """The stars wait while something is being read."""
        if practice := self.practice:
            self._was_paused = practice.timeline.paused
            practice.timeline.set_paused(True)
            self._leaf = Leaf(title, parts, self._close_leaf)
            self._pages.addWidget(self._leaf)
            self._turn_to(self._leaf, focus=True)

    def _close_leaf(self) -> None:
        if self.bench:
            self.bench.practice.timeline.set_paused(self._was_paused)
            self._turn_to(self.bench, focus=True)
            self._discard(self._leaf)
            self._leaf = None

    def closeEvent(self, event: QCloseEvent) -> None:
        self.jobs.cancel()
        self.end_practice()
        super().closeEvent(event)
