"""The marks' distances and geodetic azimuths."""

from PySide6.QtWidgets import QComboBox

from starpair.book import schema
from starpair.observing.session import Event, Session
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.entry import Entry
from starpair_ui.widgets.session_view import SessionView


class MarksForm(SessionView):
    """Lists the marks of the book and those that only its pages name."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.names, self.new = QComboBox(), Entry()
        self.new.setPlaceholderText("its name")
        self.form = FieldsForm(session, ("marks", ""), schema.MARK)
        self.names.activated.connect(self._choose)
        self.new.entered.connect(self._add)
        self._chosen = panel(row(label("Mark"), (self.names, 1)))
        add = button("Add", self._add)
        top = row((self._chosen, 1), label("New mark"), (self.new, 1), add, margin=8, spacing=10)
        about = label(
            "A mark is a lamp or a spire whose azimuth is wanted. Its distance matters only if the "
            "instrument stands off the centre, or for a long line on a grid.",
            "hint",
            wrap=True,
        )
        self.setLayout(column(top, self.form, row(about, margin=8), None))
        self.setFocusProxy(self.names)

    def refresh(self, events: set[Event]) -> None:
        setup, book = self.session.setup, self.session.book
        tables = [
            t
            for k, s in enumerate(book.pages)
            for t in (s.data, *book.rows(("page", k, "readings")))
        ]
        named = [
            setup.mark(str(t["mark"])).name for t in tables if isinstance(t, dict) and t.get("mark")
        ]
        names, chosen = list(dict.fromkeys([*setup.marks, *named])), self.names.currentText()
        self.names.clear()
        self.names.addItems(names)
        self.names.setCurrentText(chosen)
        self.form.setVisible(bool(names))
        self._chosen.setVisible(bool(names))
        self.setFocusProxy(self.names if names else self.new)
        self._choose()

    def _choose(self) -> None:
        self.form.address = ("marks", self.names.currentText())
        self.form.refresh({Event.MOVED})

    def _add(self) -> None:
        if name := self.new.text().strip():
            name = self.session.setup.mark(name).name
            self.session.edit(self.session.book.updated(("marks", name), {}))
            self.new.clear()
            self.names.setCurrentText(name)
            self._choose()
            self.form.setFocus()
