"""The book's settings and a page's. Entries are saved as they are made."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, Self

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QDialog, QScrollArea, QTabWidget, QWidget

from starpair.book import schema
from starpair.book.book import open_book
from starpair.book.reuse import with_part_of
from starpair.errors import InputError
from starpair.observing.session import Event, Session
from starpair.reduction.method import Goal, Method
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.settings.instrument_chooser import InstrumentChooser
from starpair_ui.settings.marks import MarksForm
from starpair_ui.settings.page_form import PageForm
from starpair_ui.settings.station_chooser import StationChooser
from starpair_ui.settings.survey import SurveyForm
from starpair_ui.settings.table_form import TableForm
from starpair_ui.settings.zone_chooser import ZoneChooser
from starpair_ui.widgets.basics import ask, button, column, label, row, share_key
from starpair_ui.widgets.files import BOOK_PATTERNS, choose_to_open
from starpair_ui.widgets.key_caps import add_tab

_REUSABLE = ("station", "instrument", "clock", "observer")
_LAYOUT: dict[str, Any] = {"columns": 2, "more_key": "Alt+M"}


def _clock_form(session: Session) -> ZoneChooser:
    chosen = ("keeps", "zone", "utc_offset")
    others = [field for field in schema.CLOCK if field.key not in chosen]
    form = ZoneChooser(sorted(others, key=lambda field: field.key == "name"), **_LAYOUT)
    page = session.page and session.page.page
    if page and page.timing:
        form.set_date(page.date)
    return form


def _has_survey(session: Session) -> bool:
    methods = (session.methods.get(str(page.data.get("method"))) for page in session.book.pages)
    return bool(session.setup.points) or any(m and m.goal is Goal.SURVEY for m in methods)


class _TabbedDialog(QDialog):
    def __init__(
        self, parent: QWidget, session: Session, title: str, forms: Mapping[str, QWidget]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.session, self.forms, self.tabs = session, list(forms.values()), QTabWidget()
        self._opened_with = session.book
        # The forms go in last, since Qt restyles all that a widget holds at each new parent.
        layout = column((self.tabs, 1), margin=8)
        self.setLayout(layout)
        for number, (name, form) in enumerate(forms.items(), 1):
            scroll = QScrollArea(widgetResizable=True)
            scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            add_tab(self.tabs, scroll, name, f"Alt+{number}")
            scroll.setWidget(form)
            QShortcut(f"Alt+{number}", self).activated.connect(partial(self.show_tab, number - 1))
        share_key(self, "F9")  # a star does not wait for a dialog
        QShortcut("Ctrl+Z", self).activated.connect(self._undo)
        hint = label(
            "Each entry is saved at once. Enter moves on, Alt+↓ opens a list, Ctrl+Z takes back.",
            "hint",
            wrap=True,
        )
        self.buttons = row((hint, 1), button("Close  Esc", self.accept, role="primary"))
        layout.addLayout(self.buttons)
        screen = self.screen().availableGeometry()
        self.resize(
            min(self.fontMetrics().height() * 72, screen.width() - 40),
            min(self.fontMetrics().height() * 32, screen.height() - 60),
        )

    def show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.forms[index].setFocus()

    def at(self, key: str | None) -> Self:
        """With the focus in the present tab's box of that key, if it has one."""
        form = self.forms[self.tabs.currentIndex()]
        if isinstance(form, FieldsForm) and key:
            form.refresh({Event.OPENED})  # the dialog is not shown yet, so its forms are empty
            form.form.focus(key)
        return self

    def _undo(self) -> None:
        """Undo only this dialog's edits: a reading undone behind it would vanish unnoticed."""
        if self.session.book is not self._opened_with:
            self.session.undo()

    def done(self, result: int) -> None:
        for form in self.findChildren(FieldsForm):
            form.accept_pending()
        super().done(result)


class BookDialog(_TabbedDialog):
    """`tab` is station, instrument, clock, marks, display, book, observer or survey. The last is
    there only for a book with survey pages or held points."""

    _TABS = ("station", "instrument", "clock", "marks", "display", "book", "observer", "survey")

    def __init__(self, parent: QWidget, session: Session, tab: str = "station") -> None:
        forms: dict[str, QWidget] = {
            "Station": FieldsForm(session, ("station",), StationChooser(**_LAYOUT)),
            "Instrument": FieldsForm(session, ("instrument",), InstrumentChooser(**_LAYOUT)),
            "Clock": FieldsForm(session, ("clock",), _clock_form(session)),
            "Marks": MarksForm(session),
            "Units": FieldsForm(session, ("display",), schema.DISPLAY),
            "Title": FieldsForm(session, (), [f for f in schema.BOOK if f.key != "simulated"]),
            "Observer": FieldsForm(session, ("observer",), schema.OBSERVER),
        }
        if _has_survey(session):
            forms["Survey"] = SurveyForm(session)
        super().__init__(parent, session, "Station, instrument and clock", forms)
        self._reuse = button("Take from another book…", self._choose_book, "Ctrl+O")
        self.buttons.insertWidget(1, self._reuse)
        self.tabs.currentChanged.connect(
            lambda index: self._reuse.setEnabled(self._TABS[index] in _REUSABLE)
        )
        self.show_tab(self._TABS.index(tab) if tab in self._TABS[: len(forms)] else 0)

    def at_mark(self, name: str) -> Self:
        """Ready for the position of that mark, if one is named."""
        form = self.forms[self.tabs.currentIndex()]
        if isinstance(form, MarksForm) and name:
            form.ask_position(name)
        return self

    def take_from(self, path: Path) -> None:
        try:
            other = open_book(path)
        except InputError as error:
            ask(self, str(error))
            return
        self.session.edit(
            with_part_of(self.session.book, other, self._TABS[self.tabs.currentIndex()])
        )

    def _choose_book(self) -> None:
        title = f"Take the {self._TABS[self.tabs.currentIndex()]} of a book"
        if path := choose_to_open(self, title, self.session.folder, BOOK_PATTERNS):
            self.take_from(path)


class PageDialog(_TabbedDialog):
    """The tabs after the first hold only what differs from the book's on this page."""

    def __init__(self, parent: QWidget, session: Session, method: Method) -> None:
        address = ("page", session.page_index)
        own = (*method.constants, "name", "circle_unit", "precision", "levelling")
        constants = [field for field in schema.INSTRUMENT if field.key in own]
        page = PageForm(session, method, **_LAYOUT)
        instrument = TableForm(constants, method.constants or ("name",), **_LAYOUT)
        forms = {
            "Page": FieldsForm(session, address, page),
            "Clock, on this page only": FieldsForm(session, address, _clock_form(session), "clock"),
            "Instrument, on this page only": FieldsForm(session, address, instrument, "instrument"),
            "Observer, on this page only": FieldsForm(
                session, address, schema.OBSERVER, "observer"
            ),
        }
        if method.goal is Goal.COAST:  # no theodolite is read, and no star timed
            forms = dict(list(forms.items())[:2])
        super().__init__(parent, session, f"Page {session.page_index + 1}: {method.title}", forms)
        self.show_tab(0)
