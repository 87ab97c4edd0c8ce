"""Station, night, clock and method, in one row. The station and the clock are the book's."""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from starpair.book import schema
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.observing.session import Session
from starpair.planning.method_plan import plans_of
from starpair.planning.reading_rows import has_readings, has_waiting_rows, value_of
from starpair.planning.request_fields import AZIMUTH, DATE, MARK, ZENITH_DISTANCE, RequestFields
from starpair.planning.retiming import moved_far, with_head
from starpair_ui.widgets.basics import ask, column, label, panel, restyle, row
from starpair_ui.widgets.field_box import FieldBox

EXAMPLE = {"latitude": "46 55 10", "longitude": "7 26 41"}
EXAMPLE_NOTE = "EXAMPLE STATION (Gurten, near Bern): type your own latitude and longitude."
_SCHEMA = {field.key: field for field in (*schema.STATION, *schema.CLOCK)}
_TABLES = {"latitude": "station", "longitude": "station", "keeps": "clock", "utc_offset": "clock"}
_ONLY_IF_ASKED = (AZIMUTH.key, MARK.key, ZENITH_DISTANCE.key)


def _shares(fields: RequestFields) -> list[tuple[Field, int]]:
    """Each field with its share of the row."""
    return [
        (_SCHEMA["latitude"], 13),
        (_SCHEMA["longitude"], 13),
        (replace(DATE, note="the evening's date; blank is tonight"), 12),
        (replace(_SCHEMA["keeps"], label="Clock keeps"), 12),
        (_SCHEMA["utc_offset"], 8),
        (replace(fields.method, label="Method  Ctrl+M"), 24),
        (replace(fields.variant, note="blank chooses"), 17),
        (replace(AZIMUTH, note="a minute of arc is near enough"), 14),
        (MARK, 11),
        (replace(ZENITH_DISTANCE, note="of the almucantar; blank chooses"), 14),
    ]


def _name(field: Field) -> str:
    """Its label without the key."""
    return field.label.split("  ")[0]


class TopBar(QWidget):
    """`choices` holds the raw date, method and what belongs to it; they enter the book with the
    first rows sent. One line under the row explains whichever box is in use."""

    changed = Signal(str)
    finished = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._about = session, ("", False)
        self._methods = session.reducer.methods
        self.fields, self._plans = RequestFields(self._methods), plans_of(self._methods)
        self.choices: dict[str, Any] = {}
        self.boxes: dict[str, FieldBox] = {}
        self._columns: dict[str, QWidget] = {}
        self._refused: dict[str, str] = {}
        self.line = label(role="hint", wrap=True)
        parts = [(self._add(field), share) for field, share in _shares(self.fields)]
        self.setLayout(column(row(*parts), self.line, spacing=2))
        QShortcut(QKeySequence("Ctrl+M"), self, self.boxes["method"].focus)

    def wanted(self) -> dict[str, Any]:
        """The choices that apply to the method in hand."""
        return {k: v for k, v in self.choices.items() if v is not None and self._applies(k)}

    def set_choices(self, choices: dict[str, Any]) -> None:
        self.choices = {"method": self.fields.offered[0], **choices}
        self._refused.clear()
        self.load()

    def load(self, date: dt.date | None = None) -> None:
        """Show the book and the choices; `date` is the night that a blank date stands for."""
        book, variant = self._session.book, self.boxes["variant"]
        if variants := self._variants():
            variant.field = replace(variant.field, kind=kinds.choice(variants))
        for key, box in self.boxes.items():
            box.units = self._session.setup.units
            if key not in self._refused and not box.entries[0].isModified():
                box.load(book.table((_TABLES[key],)) if key in _TABLES else self.choices)
            self._columns[key].setVisible(self._applies(key))
        self.boxes["date"].entries[0].setPlaceholderText(str(date or "tonight"))
        self._explain()

    def say(self, text: str, warning: bool = False) -> None:
        """What the line says while no box is in use."""
        self._about = text, warning
        self._explain()

    def _add(self, field: Field) -> QWidget:
        if field.kind.choices:  # the arrow offers them, so no list need pop up while typing
            field = replace(field, kind=replace(field.kind, name="word"))
        box = self.boxes[field.key] = FieldBox(field, self._session.setup.units)
        entry = box.entries[0]
        entry.setAccessibleName(_name(field))
        box.echo.hide()
        defaults = {**EXAMPLE, "keeps": "utc", "utc_offset": "+00:00", "variant": "automatic"}
        entry.setPlaceholderText(defaults.get(field.key, ""))
        box.accepted.connect(partial(self._accept, field.key))
        box.finished.connect(partial(self._step, field.key, 1))
        box.stepped.connect(partial(self._step, field.key))
        for signal in (entry.focused, entry.left, entry.textEdited, entry.entered):
            signal.connect(self._explain)
        line = row((box, 1), *[self._chooser(box)] if field.kind.choices else [], spacing=1)
        self._columns[field.key] = panel(column(label(field.label, "hint"), line, spacing=1))
        return self._columns[field.key]

    def _chooser(self, box: FieldBox) -> QWidget:
        """A list of the choices for the mouse, or for Alt+Down in the box."""
        arrow, menu = QToolButton(), QMenu(self)
        arrow.setText("▾")
        arrow.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        arrow.setStyleSheet("padding: 2px 3px")

        def take(word: str) -> None:
            box.entries[0].setText(word)
            box.accept()

        def offer() -> None:
            menu.clear()
            for word in box.field.kind.choices:
                menu.addAction(word, partial(take, word))
            menu.popup(box.mapToGlobal(box.rect().bottomLeft()))

        arrow.clicked.connect(offer)
        context = Qt.ShortcutContext.WidgetShortcut
        QShortcut(QKeySequence("Alt+Down"), box.entries[0], offer, context=context)
        return arrow

    def _variants(self) -> tuple[str, ...]:
        plan = self._plans.get(value_of(self.fields.method, self.choices))
        return plan.variants if plan else ()

    def _applies(self, key: str) -> bool:
        if key == "utc_offset":
            return self._session.setup.clock.keeps == "utc"
        if key == "variant":
            return bool(self._variants())
        if key not in _ONLY_IF_ASKED:
            return True
        method = value_of(self.fields.method, self.choices)
        mixed = value_of(self.fields.then, self._session.book.table(("programme",))) or ()
        return any(key in self._plans[name].asks for name in (method, *mixed) if name)

    def _step(self, key: str, way: int) -> None:
        keys = [other for other in self.boxes if self._applies(other)]
        if key in self._refused and way > 0:
            self.boxes[key].focus()
        elif (position := keys.index(key) + way) < len(keys):
            self.boxes[keys[max(position, 0)]].focus()
        else:
            self.finished.emit()

    def _accept(self, key: str) -> None:
        """What does not parse stays in its box, with the reason, and changes nothing."""
        box = self.boxes[key]
        try:
            value = box.value()
        except InputError as error:
            self._refused[key] = str(error)
            self._explain()
            return
        self._refused.pop(key, None)
        if key in _TABLES:
            if value is not None and self._may_change(_TABLES[key], box.changes()):
                book = with_head(self._methods, self._session.book, _TABLES[key], box.changes())
                self._session.edit(book)
        elif key != "method" or value:
            self.choices |= box.changes() | ({"variant": None} if key == "method" else {})
            self.changed.emit(key)
        self.load()

    def _may_change(self, table: str, changes: dict[str, Any]) -> bool:
        book, setup = self._session.book, self._session.setup
        changed = book.updated((table,), changes)
        after = book_setup(changed.head)
        if (setup.station.site, setup.clock) == (after.station.site, after.clock):
            return True
        losing = moved_far(book, changed) and has_waiting_rows(book)
        if has_readings(book) and table == "clock":
            text = "This book has readings. They will be taken as read on the new time scale."
            return ask(self, text, "Change the clock") is not None
        if has_readings(book) and setup.station.site:
            text = "This book has readings, and they will be reduced for the new position."
            text += " For another station, begin a new book (Ctrl+N)."
        elif losing:
            text = "The book has a programme for the old position."
        else:
            return True
        if losing:
            text += " The prepared rows that are not begun will be taken out."
        return ask(self, text, "Move the station") is not None

    def _explain(self) -> None:
        text, warning = self._about
        refused = [key for key in self._refused if self._applies(key)]
        focused = [key for key, box in self.boxes.items() if box.entries[0].hasFocus()]
        for key in [*refused, *focused][:1]:
            box = self.boxes[key]
            words = self._refused.get(key) or box.echo.text()
            name = _name(box.field) + ":" * (not words.startswith("="))
            text, warning = f"{text}    " * warning + f"{name} {words}", warning or bool(refused)
        self.line.setText(text)
        restyle(self.line, "role", "warning" if warning else "hint")
