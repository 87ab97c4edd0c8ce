"""A form for one table of the open book. Each accepted entry is saved at once."""

from collections.abc import Mapping, Sequence
from typing import Any

from starpair.book.book import Address
from starpair.notation.fields import Field
from starpair.observing.session import Event, Session
from starpair_ui.settings.table_form import TableForm
from starpair_ui.widgets.basics import column
from starpair_ui.widgets.session_view import SessionView

_ONE_COLUMN_UP_TO = 7


class FieldsForm(SessionView):
    """`content` is a form, or the fields for a plain one. With a `prefix`, it edits that table
    of a page, and the book's own values stand in the empty boxes."""

    def __init__(
        self,
        session: Session,
        address: Address,
        content: Sequence[Field] | TableForm,
        prefix: str = "",
    ) -> None:
        super().__init__(session)
        self.address, self._prefix = address, prefix
        if not isinstance(content, TableForm):
            content = TableForm(content, columns=1 if len(content) <= _ONE_COLUMN_UP_TO else 2)
        self.form, self.boxes = content, content.boxes
        self.form.changed.connect(self._store)
        self.form.finished.connect(self.form.focus_first)
        self.setLayout(column(self.form, margin=8))
        self.setFocusProxy(self.form)

    def refresh(self, events: set[Event]) -> None:
        book, page = self.session.book, self.session.page
        if events == {Event.STORED} or (self.address[:1] == ("page",) and page is None):
            return
        setup = page.setup if page and self.address[:1] == ("page",) else self.session.setup
        if self._prefix:
            self.form.inherited = book.table((self._prefix,))
        table = book.table((*self.address, self._prefix) if self._prefix else self.address)
        self.form.load(table, setup.units, keep_typed=events == {Event.EDITED})

    def accept_pending(self) -> None:
        self.form.accept_pending()

    def _store(self, changes: Mapping[str, Any]) -> None:
        prefix = f"{self._prefix}." if self._prefix else ""
        prefixed = {prefix + key: value for key, value in changes.items()}
        self.session.edit(self.session.book.updated(self.address, prefixed))
