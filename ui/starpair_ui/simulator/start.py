"""The panel's first page: choosing what to practise, and which errors to set."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QComboBox, QFormLayout, QPushButton, QWidget

from starpair.book.book import Book
from starpair.observing.session import Session
from starpair.planning.night_sky import tonight_at
from starpair.simulation import practice_books, programmes
from starpair.simulation.drill import drilled
from starpair.simulation.hidden_errors import FAULTS
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.field_box import FieldBox

_CLOCKS = {
    "sidereal": "A chronometer that keeps sidereal time",
    "mean": "A chronometer that keeps local mean time",
    "utc": "A clock set to UTC, as from GNSS or the radio",
}


def _choice(options: dict[Any, str]) -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for key, text in options.items():
        box.addItem(text, key)
    return box


class FaultsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.boxes = [FieldBox(field) for field in FAULTS]
        form = QFormLayout()
        form.setVerticalSpacing(2)
        for box in self.boxes:
            box.entries[0].setPlaceholderText("hidden")
            box.finished.connect(box.focusNextChild)
            form.addRow(label(box.field.label), box)
        text = "A blank error is drawn at random, and stays hidden until you see the result."
        self.setLayout(column(label(text, wrap=True), form))
        self.setFocusProxy(self.boxes[0])

    def entries(self) -> dict[str, Any]:
        changes = (item for box in self.boxes for item in box.changes().items())
        return {key: raw for key, raw in changes if raw is not None}


class StartPage(QWidget):
    """`chosen` carries a function that makes the practice book, and whether it is a lesson."""

    chosen = Signal(object, bool)
    resume_wanted = Signal()
    faults_wanted = Signal()

    def __init__(self, session: Session, faults: FaultsForm) -> None:
        super().__init__()
        self._session, self._faults = session, faults
        self.method = _choice({name: m.title for name, m in drilled(session.methods).items()})
        self.instrument = _choice(
            {None: "The instrument that suits the method", **practice_books.INSTRUMENTS}
        )
        self.clock = _choice(_CLOCKS)
        self.place, self.problem = label(role="hint", wrap=True), label(role="warning", wrap=True)
        self.lesson = button("Begin the exercise", partial(self._new, True), "Alt+G", "primary")
        self.begin = button("Begin", partial(self._new, False), "Alt+M")
        self.rehearse = button("Rehearse its programme", self._rehearse, "Alt+T")
        self.resume = button("Go on with this practice", self.resume_wanted.emit, "Alt+U")
        form = QFormLayout()
        for name, box in (
            ("To find", self.method),
            ("With", self.instrument),
            ("Timed by", self.clock),
        ):
            form.addRow(label(name), box)
        self._about_book, self._about_method = label(wrap=True), label(role="hint", wrap=True)
        self.method.currentIndexChanged.connect(self._describe_method)
        self._describe_method()
        first = programmes.first_lesson(session.methods)[1].invitation
        self.setLayout(
            column(
                self._card("New to this?", label(first, wrap=True), row(self.lesson, None)),
                self._card("Practise a method", form, self._about_method, row(self.begin, None)),
                self._card(
                    "The open book", self._about_book, row(self.rehearse, self.resume, None)
                ),
                row(
                    button("Choose the instrument's errors…", self.faults_wanted.emit, "Alt+X"),
                    None,
                ),
                self.place,
                self.problem,
                None,
            )
        )
        self.setFocusProxy(self.lesson)

    def _describe_method(self) -> None:
        self._about_method.setText(self._session.methods[self.method.currentData()].summary)

    @staticmethod
    def _card(title: str, *parts: Any) -> QWidget:
        return panel(column(label(title, "heading"), *parts, margin=8), "card")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focus := QApplication.focusWidget(), QPushButton):
            focus.click()
        else:
            self.begin.click()

    def refresh(self) -> None:
        book, station = self._session.book, self._session.setup.station
        prepared, resumable = (
            bool(practice_books.prepared_pages(self._session.methods, book)),
            practice_books.can_resume(book),
        )
        self.rehearse.setEnabled(prepared)
        self.resume.setVisible(resumable)
        self._about_book.setText(
            "Observe a blank copy of its programme."
            if prepared
            else "Plan a night into it, and you can rehearse that programme here."
        )
        where = "the open book's station" if station.site else "a station at 47° north"
        self.place.setText(
            f"New practice takes tonight's sky at {where}. Readings go into a practice book, "
            "marked as simulated, and never into a real one."
        )

    def _offer(self, blank: Callable[[int], Book], instrument: str | None, lesson: bool) -> None:
        errors, seed = self._faults.entries(), practice_books.fresh_seed()
        self.chosen.emit(
            lambda: practice_books.concealed(
                self._session.methods, blank(seed), seed, instrument=instrument, errors=errors
            ),
            lesson,
        )

    def _new(self, lesson: bool) -> None:
        site = self._session.setup.station.site or programmes.USUAL_SITE
        date = tonight_at(site, self._session.now_mjd())
        if lesson:
            self._offer(
                partial(programmes.exercise, self._session.methods, site, date), None, lesson
            )
            return
        instrument = self.instrument.currentData()
        choices = {"clock": self.clock.currentData(), "instrument": instrument}
        make = partial(
            programmes.new_programme,
            self._session.methods,
            self.method.currentData(),
            site,
            date,
            **choices,
        )
        self._offer(make, instrument, lesson)

    def rehearse_book(self) -> None:
        """Whatever instrument was chosen for an earlier practice."""
        self.instrument.setCurrentIndex(0)
        self._rehearse()

    def _rehearse(self) -> None:
        """On the instrument chosen, or else the book's own kind if the simulator has it."""
        kind = str(self._session.book.get(("instrument", "kind")))
        own = next((key for key in practice_books.INSTRUMENTS if kind.startswith(key)), None)
        self._offer(
            partial(practice_books.rehearsal, self._session.methods, self._session.book),
            self.instrument.currentData() or own,
            False,
        )
