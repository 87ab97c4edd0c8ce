"""What can be done to the page or the row in hand, from a key, a button or the menu."""

import datetime as dt
from dataclasses import replace
from typing import Any, Protocol

from PySide6.QtWidgets import QWidget

from starpair.book.setup import PersonalEquation
from starpair.diagnosis.causes import CauseNotice
from starpair.diagnosis.search import likely_causes
from starpair.errors import InputError, Notice
from starpair.observing import row_edits
from starpair.observing.identify import identify
from starpair.observing.session import Session
from starpair.reduction.method import Goal, Method, Table
from starpair.reduction.reducer import ReducedPage
from starpair.station.personal_equation import (
    at_known_station,
    personal_equation_text,
    with_personal_equation,
)
from starpair_ui.fieldbook.cause_search import CauseSearch
from starpair_ui.fieldbook.dialogs import IdentifyDialog, PageTextDialog
from starpair_ui.fieldbook.new_page import NewPageDialog
from starpair_ui.settings.dialogs import BookDialog, PageDialog
from starpair_ui.widgets.basics import ask, run_dialog


class RowEditor(Protocol):
    """What the commands need of the field book's workspace."""

    session: Session
    search: CauseSearch

    @property
    def table(self) -> Table: ...
    @property
    def raw_rows(self) -> list[dict[str, Any]]: ...
    @property
    def row_index(self) -> int: ...
    def accept_pending(self) -> None: ...
    def focus_form(self) -> None: ...
    def say(self, text: str) -> None: ...


class PageCommands:
    def __init__(self, view: RowEditor, parent: QWidget) -> None:
        self._view, self._session, self._parent = view, view.session, parent

    def _page(self) -> ReducedPage | None:
        self._view.accept_pending()
        return self._session.page

    def _written_row(self) -> int | None:
        """The row in hand or, if that is not yet begun, the one just finished."""
        page = self._page()
        rows = self._view.raw_rows if page and page.method else []
        return min(self._view.row_index, len(rows) - 1) if rows else None

    def new_page(self, date: dt.date | None = None, method: Method | None = None) -> None:
        page = self._page()
        usual = page.page.date if page and page.page else dt.date.today()
        dialog = NewPageDialog(self._parent, page.method if page else method, date or usual)
        if run_dialog(dialog):
            self.add_page(dialog.method.name, dialog.date.value())

    def add_page(self, method: str, date: dt.date) -> None:
        session = self._session
        chosen = session.methods[method]
        session.edit(
            row_edits.with_new_page(session.book, chosen, date), len(session.book.pages), 0
        )
        required = next((field.key for field in chosen.settings if field.required), None)
        if required or chosen.goal is Goal.COAST:  # no depth without a gauge and its datum
            self.page_settings(required or chosen.settings[0].key)
        self._view.focus_form()

    def page_settings(self, key: str | None = None) -> None:
        page = self._page()
        if page and page.method:
            run_dialog(PageDialog(self._parent, self._session, page.method).at(key))
        elif page:
            self.edit_text()

    def book_settings(self, tab: str = "station", key: str | None = None) -> None:
        self._page()
        run_dialog(BookDialog(self._parent, self._session, tab).at(key))

    def place_mark(self, notice: Notice) -> None:
        """The book's marks, at the one whose position the notice misses."""
        self._page()
        name = notice.detail
        run_dialog(BookDialog(self._parent, self._session, "marks").at_mark(name))

    def open_place(self, notice: Notice) -> None:
        """The dialog in which a notice's cause can be put right, at its box."""
        if notice.table in ("page", "readings"):
            self.page_settings(notice.key)
        else:
            self.book_settings(notice.table, notice.key)

    def edit_text(self) -> None:
        if page := self._page():
            book, index = self._session.book, page.number - 1
            dialog = PageTextDialog(self._parent, book.pages[index])
            if run_dialog(dialog):
                pages = (*book.pages[:index], dialog.section, *book.pages[index + 1 :])
                self._session.edit(replace(book, pages=pages))

    def delete_page(self) -> None:
        page = self._page()
        if page and ask(
            self._parent,
            f"Delete page {page.number} ({page.title})? Undo brings it back.",
            "Delete",
        ):
            self._session.edit(self._session.book.removed(("page", page.number - 1)), row=0)

    def strike(self) -> None:
        if (index := self._written_row()) is not None:
            page = self._session.page
            rows = page.page.tables[self._view.table.key] if page and page.page else None
            used = rows[index].use if rows else self._view.raw_rows[index].get("use") is not False
            self._write(index, {"use": False if used else None})
            self._view.say(
                f"Row {index + 1} is {'struck out; F8 restores it' if used else 'in use again'}."
            )

    def insert_row(self) -> None:
        view, session, page = self._view, self._session, self._page()
        if page and page.method and not view.table.named:
            place = session.page_index, view.table, view.row_index
            try:
                session.edit(row_edits.with_row_before(session.book, *place))
            except InputError as error:
                view.say(str(error))
            view.focus_form()

    def delete_row(self) -> None:
        if (index := self._written_row()) is not None:
            session = self._session
            session.edit(
                row_edits.without_row(session.book, session.page_index, self._view.table, index)
            )
            self._view.say(f"Row {index + 1} is deleted; Ctrl+Z brings it back.")

    def identify(self) -> None:
        index, page = self._written_row(), self._session.page
        if index is None or page is None or page.page is None or self._view.table.key != "readings":
            return
        try:
            found = identify(page.page, page.page.tables["readings"][index])
        except InputError as error:
            self._view.say(f"Row {index + 1}: {error}. F5 shows both circles.")
            return
        if not found.candidates:
            ask(
                self._parent,
                f"{found.basis}: no star was near. Check the date, the zone and the face.",
            )
            return
        dialog = IdentifyDialog(self._parent, found, page.setup.units)
        if run_dialog(dialog):
            name = found.candidates[dialog.table.currentRow()].star.name
            keeps_mark = page.page.tables["readings"][index].values.get("angle")
            self._write(index, {"star": name} if keeps_mark else {"star": name, "mark": None})

    def can_adopt(self, page: ReducedPage) -> bool:
        instrument = self._session.book.table(("instrument",))
        return any(instrument.get(key) != value for key, value in page.reduction.adoptable.items())

    def adopt(self) -> None:
        if page := self._page():
            # Searched here and now, since Ctrl+D may come before the pause in which it is done.
            if likely_causes(self._session.book, page.number - 1, self._session.reducer):
                self._view.say("Nothing was adopted: settle the likely mistake first.")
                return
            found = page.reduction.adoptable
            self._session.edit(self._session.book.updated(("instrument",), found))
            self._view.say(f"The instrument now has this {' and '.join(found).replace('_', ' ')}.")

    def personal_equation(self, page: ReducedPage) -> PersonalEquation | None:
        """What the page offers, unless the book has it already or the page is in doubt."""
        found = at_known_station(page)
        in_doubt = any(isinstance(notice, CauseNotice) for notice in page.reduction.notices)
        return None if in_doubt or found == page.setup.personal else found

    def adopt_personal_equation(self) -> None:
        session, page = self._session, self._page()
        if found := page and self.personal_equation(self._view.search.explained(page)):
            session.edit(with_personal_equation(session.book, found, session.page_index))
            self._view.say(f"The personal equation is now {personal_equation_text(found)}.")
        else:
            self._view.say(
                "This page offers no new personal equation. It takes a longitude by a UTC clock, "
                "at a station that is well known from the stars (F4)."
            )

    def _write(self, index: int, changes: dict[str, object]) -> None:
        session = self._session
        session.edit(
            row_edits.with_entry(session.book, session.page_index, self._view.table, index, changes)
        )
