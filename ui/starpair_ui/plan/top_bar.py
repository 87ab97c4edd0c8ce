"""The question along the top of the Plan: where, when, how well, and by which method."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from starpair.book import schema
from starpair.book.setup import book_setup
from starpair.clocks.zone_entry import zone_keys, zone_words
from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.observing.session import Session
from starpair.planning.method_plan import plans_of
from starpair.planning.overview_text import station_text
from starpair.planning.plan import Plan
from starpair.planning.reading_rows import has_readings, has_waiting_rows, value_of
from starpair.planning.request_fields import (
    ACCURACY,
    AZIMUTH,
    DATE,
    END,
    MARK,
    START,
    ZENITH_DISTANCE,
    RequestFields,
)
from starpair.planning.retiming import moved_far, with_head
from starpair_ui.widgets.basics import ask, button, column, key_label, label, panel, restyle, row
from starpair_ui.widgets.field_box import FieldBox

EXAMPLE = {"latitude": "46 55 10", "longitude": "7 26 41"}
EXAMPLE_NOTE = "EXAMPLE STATION (Gurten, near Bern): type your own latitude and longitude."
_SCHEMA = {field.key: field for field in (*schema.STATION, *schema.CLOCK)}
_HEAD = {"latitude": "station", "longitude": "station", "keeps": "clock", "zone": "clock"}
_TABLES = _HEAD | dict.fromkeys((START.key, END.key, ACCURACY.key), "programme")
_PLACEHOLDERS = {
    **EXAMPLE,
    "zone": "UTC",
    START.key: "dusk",
    END.key: "dawn",
    ACCURACY.key: "any",
    AZIMUTH.key: "roughly",
}
_ONLY_IF_ASKED = (AZIMUTH.key, MARK.key, ZENITH_DISTANCE.key)


def _head_shares(zone: kinds.Kind) -> list[tuple[Field, int]]:
    """Each field with its share of the row."""
    return [
        (_SCHEMA["latitude"], 2),
        (_SCHEMA["longitude"], 2),
        (_SCHEMA["keeps"], 2),
        (Field("zone", "Time zone", zone, "a city, UTC, or a fixed offset such as −7"), 2),
    ]


def _question_shares(fields: RequestFields) -> list[tuple[Field, int]]:
    return [
        (replace(DATE, note="the evening's date; blank is tonight"), 13),
        (START, 7),
        (END, 7),
        (replace(ACCURACY, label="How well, ± ″"), 9),
        (fields.method, 42),
        (replace(fields.variant, label="Way", note="blank takes the one that suits"), 27),
        (replace(AZIMUTH, note="a minute of arc is near enough"), 11),
        (MARK, 8),
        (replace(ZENITH_DISTANCE, note="of the almucantar; blank chooses"), 14),
    ]


class TopBar(QWidget):
    """`choices` holds the raw date, method and what belongs to it; they enter the book with the
    first rows sent or pinned. The other boxes are the book's own. Station and clock are one
    line until they are to be changed, and another line explains whichever box is in use."""

    changed = Signal(str)
    finished = Signal()
    closed = Signal()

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
        self._date_label = label(DATE.label, "hint")
        self.station = label(role="hint")
        self.station.setMinimumWidth(1)  # a long name must not hold the window open
        self.change = button("Change", lambda: self._open_head(self._head.isHidden()), "K", "fold")
        self._night_date = dt.date.today()  # for which a zone's offset is echoed
        zone = replace(
            kinds.TEXT, read=lambda raw, units: zone_words(str(raw), self._night_date, units)
        )
        head = [(self._add(field), share) for field, share in _head_shares(zone)]
        self._head = panel(row(*head, (QWidget(), 4)))
        question = [(self._add(field), share) for field, share in _question_shares(self.fields)]
        where = row(self.station, self.change, (self.line, 1), spacing=10)
        self.setLayout(column(self._head, row(*question), where, spacing=2))
        QShortcut(QKeySequence("Ctrl+M"), self, self.boxes["method"].focus)

    def wanted(self) -> dict[str, Any]:
        """The choices that apply to the method in hand."""
        return {k: v for k, v in self.choices.items() if v is not None and self._applies(k)}

    def set_choices(self, choices: dict[str, Any]) -> None:
        self.choices = {"method": self.fields.offered[0], **choices}
        self._refused.clear()
        self._show_head(self._session.setup.station.site is None)
        self.load()

    def load(self) -> None:
        """Show the book and the choices."""
        variant = self.boxes["variant"]
        if variants := self._variants():
            variant.field = replace(variant.field, kind=kinds.worded(variants))
        self.station.setText(station_text(self._session.setup))
        for widget in (self.station, self.change):
            widget.setVisible(self._session.setup.station.site is not None)
        for key, box in self.boxes.items():
            box.units = self._session.setup.units
            if key not in self._refused and not box.entries[0].isModified():
                box.load(self._table_of(key))
            self._columns[key].setVisible(self._applies(key))
        self._explain()

    def show_plan(self, plan: Plan) -> None:
        """Let the blank boxes show what the planner has taken for them."""
        recipe, self._night_date = plan.searches[0].recipe, plan.sky.night.date
        taken = {
            DATE.key: str(plan.sky.night.date),
            "variant": recipe.title,
            START.key: "noon" if recipe.by_day else "dusk",
            END.key: "noon" if recipe.by_day else "dawn",
        }
        for key, text in taken.items():
            self.boxes[key].entries[0].setPlaceholderText(text)
        self._date_label.setText("From noon on" if recipe.by_day else DATE.label)
        self.load()

    def say(self, text: str, warning: bool = False) -> None:
        """What the line says while no box is in use."""
        self._about = text, warning
        self._explain()

    def _table_of(self, key: str) -> Mapping[str, Any]:
        """The raw table that a box shows. A fixed offset overrides a zone's name."""
        table = self._session.book.table((_TABLES[key],)) if key in _TABLES else self.choices
        return {key: table["utc_offset"]} if key == "zone" and "utc_offset" in table else table

    def _add(self, field: Field) -> QWidget:
        box = self.boxes[field.key] = FieldBox(field, self._session.setup.units)
        entry = box.entries[0]
        box.echo.hide()
        entry.setPlaceholderText(_PLACEHOLDERS.get(field.key, entry.placeholderText()))
        box.accepted.connect(partial(self._accept, field.key))
        box.finished.connect(partial(self._step, field.key, 1))
        box.stepped.connect(partial(self._step, field.key))
        for signal in (entry.focused, entry.left, entry.textEdited, entry.entered):
            signal.connect(self._explain)
        title: QWidget = self._date_label if field.key == DATE.key else label(field.label, "hint")
        if field is self.fields.method:
            title = key_label(field.label, "Ctrl+M", "hint")
        self._columns[field.key] = panel(column((title, 1), box, spacing=1))
        return self._columns[field.key]

    def _show_head(self, shown: bool) -> None:
        self._head.setVisible(shown)
        self.change.setText("Done" if shown else "Change")

    def _open_head(self, wanted: bool) -> None:
        if wanted:
            self._show_head(True)
            self.boxes["latitude"].focus()
        else:
            self.closed.emit()  # moves the focus on, which accepts what was typed
            self._close_head()

    def _close_head(self) -> None:
        """Unless something in it is still missing or wrong."""
        if self._session.setup.station.site and not self._refused.keys() & _HEAD.keys():
            self._show_head(False)

    def _variants(self) -> dict[str, str]:
        plan = self._plans.get(value_of(self.fields.method, self.choices))
        return {r.variant: r.title for r in plan.recipes if r.variant} if plan else {}

    def _applies(self, key: str) -> bool:
        if key == "zone":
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
            following = keys[max(position, 0)]
            if following in _HEAD:
                self._show_head(True)
            self.boxes[following].focus()
            if key in _HEAD and following not in _HEAD:
                self._close_head()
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
        if key in _HEAD:
            changes = zone_keys(box.texts()[0]) if key == "zone" else box.changes()
            if value is not None and self._may_change(_TABLES[key], changes):
                book = with_head(self._methods, self._session.book, _TABLES[key], changes)
                self._session.edit(book)
        elif key in _TABLES:
            self._session.edit(self._session.book.updated((_TABLES[key],), box.changes()))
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
            if words:
                explained = f"{box.field.label}: {words.removeprefix('= ')}"
                text = f"{text}    {explained}" if warning else explained
            warning = warning or bool(refused)
        self.line.setText(text)
        restyle(self.line, "role", "warning" if warning else "hint")
