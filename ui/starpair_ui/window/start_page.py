"""The first screen: a station for tonight, the sky above it, and the books to open."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QComboBox, QFormLayout, QListWidgetItem

import starpair_data
from starpair.book import schema
from starpair.book.book import Book, open_book
from starpair.book.reuse import with_part_of
from starpair.errors import InputError
from starpair.notation.text import read_text
from starpair.observing.session import Event, Session
from starpair.sky.horizon import Site
from starpair_ui.widgets.basics import HeadedList, button, column, label, panel, row
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.session_view import SessionView
from starpair_ui.window.preferences import Preferences
from starpair_ui.window.sky_now import SkyNow

_STATION = schema.STATION[:4]
_CLOCK = schema.CLOCK[1:3]


def _title(path: Path) -> str:
    match = re.search(r'^title = "(.*)"', read_text(path), re.M)
    return match[1] if match else path.stem


def _problem(box: FieldBox) -> str:
    try:
        lacking = box.value() is None and box.field.required
    except InputError as error:
        return f"{box.field.label}: {error}"
    return f"{box.field.label} is needed" if lacking else ""


class StartPage(SessionView):
    """`begun` carries the new book, the date, and "plan" or "observe"."""

    begun = Signal(object, object, str)
    practice_wanted = Signal()
    example_chosen = Signal(object)
    book_chosen = Signal(object)

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session)
        self._preferences, self._model = preferences, Book.new()
        self.like = QComboBox()
        self.like.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.like.activated.connect(self._take_station)
        fields = (
            *_STATION,
            schema.PAGE[0],
            replace(_CLOCK[0], label="Clock keeps", note=""),
            _CLOCK[1],
        )
        self.boxes = {field.key: FieldBox(field) for field in fields}
        self.plan = button("Plan the night", partial(self._begin, "plan"), "Alt+P", "primary")
        self.observe = button("Enter readings", partial(self._begin, "observe"), "Alt+R")
        self.plan.setAutoDefault(True)
        self.observe.setAutoDefault(True)
        self._form = QFormLayout(verticalSpacing=2)
        self._form.addRow(label("The same as"), self.like)
        for k, box in enumerate(self.boxes.values()):
            box.add_to(self._form)
            box.finished.connect(partial(self._step, k, 1))
            box.stepped.connect(partial(self._step, k))
            box.accepted.connect(self._show_sky)
        self.problem = label(role="warning", wrap=True)
        self.books, self.sky = HeadedList(), SkyNow(session)
        self.books.setWordWrap(True)
        self.books.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.books.setResizeMode(HeadedList.ResizeMode.Adjust)
        self.books.itemClicked.connect(self._choose)
        self.books.itemActivated.connect(self._choose)
        practise = button("Practise on the simulator  Ctrl+4", self.practice_wanted.emit)
        new = column(
            label("A new book", "title"),
            self._form,
            self.problem,
            row(self.plan, self.observe),
            None,
            practise,
            margin=10,
            spacing=4,
        )
        QShortcut("Alt+O", self).activated.connect(self.books.setFocus)
        opening = row(
            label("Open a book", "title"), None, label("this list Alt+O · a file Ctrl+O", "hint")
        )
        self.setLayout(
            row(
                (panel(new, "card"), 9),
                (column(opening, (self.books, 1)), 9),
                (self.sky, 12),
                margin=8,
                spacing=10,
            )
        )
        self.setFocusProxy(self.boxes["name"])

    def refresh(self, events: set[Event]) -> None:
        if Event.OPENED in events:
            self._model = Book.new()
            fresh = {"date": dt.date.today().isoformat(), "keeps": "utc"}
            for key, box in self.boxes.items():
                box.set_texts([fresh.get(key, "")])
        recent = self._preferences.recent
        self.like.clear()
        self.like.addItem("no earlier book", None)
        self.books.clear()
        examples = sorted(starpair_data.EXAMPLES.glob("*.toml"))
        for heading, paths in (("Your books", recent[:4]), ("Examples", examples)):
            if paths:
                self.books.add_heading(heading)
            for path in paths:
                item = QListWidgetItem(_title(path) if path in examples else path.stem, self.books)
                item.setData(Qt.ItemDataRole.UserRole, str(path))
        self.books.setSpacing(3)
        self.books.setCurrentRow(1)
        for path in recent:
            self.like.addItem(path.stem, str(path))
        self._form.setRowVisible(self.like, bool(recent))
        self._show_sky()

    def _step(self, index: int, way: int) -> None:
        boxes = list(self.boxes.values())
        if index + way < len(boxes):
            boxes[max(index + way, 0)].focus()
        else:
            self.plan.setFocus()

    def _take_station(self) -> None:
        """The station, marks, instrument and clock of an earlier book."""
        self._model = Book.new()
        try:
            if path := self.like.currentData():
                other = open_book(path)
                for part in ("station", "instrument", "clock"):
                    self._model = with_part_of(self._model, other, part)
                self._model = self._model.replaced(("display",), other.table(("display",)))
        except InputError as error:
            self.problem.setText(str(error))
        for part, fields in (("station", _STATION), ("clock", _CLOCK)):
            for field in fields:
                self.boxes[field.key].load(self._model.table((part,)))
        self._show_sky()

    def _show_sky(self) -> None:
        site, name = self.session.setup.station.site, self.session.setup.station.name
        with suppress(InputError):
            typed = [self.boxes[key].value() for key in ("latitude", "longitude")]
            if None not in typed:
                site, name = Site(*typed), self.boxes["name"].value()
        self.sky.show_site(site, name)

    def _begin(self, purpose: str) -> None:
        for box in self.boxes.values():
            if problem := _problem(box):
                self.problem.setText(problem)
                box.focus()
                return
        self.problem.clear()
        book = self._model
        for part, fields in (("station", _STATION), ("clock", _CLOCK)):
            changes = {k: v for field in fields for k, v in self.boxes[field.key].changes().items()}
            book = book.updated((part,), changes)
        self.begun.emit(book, self.boxes["date"].value(), purpose)

    def _choose(self, item: QListWidgetItem) -> None:
        if name := item.data(Qt.ItemDataRole.UserRole):
            is_example = Path(name).parent == starpair_data.EXAMPLES
            (self.example_chosen if is_example else self.book_chosen).emit(Path(name))
