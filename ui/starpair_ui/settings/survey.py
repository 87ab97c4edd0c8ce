"""What holds and weights a survey: its known points, the ellipsoid, and the readings' errors."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from starpair.book import schema
from starpair.book.book import Book
from starpair.notation.fields import Field
from starpair.notation.kinds import worded
from starpair.observing.session import Event, Session
from starpair.station.ellipsoid_names import ellipsoid_titles
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.settings.table_form import TableForm
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.entry import Entry
from starpair_ui.widgets.session_view import SessionView

_NAMING_KEYS = ("at", "mark", "backsight", "from", "to", "base")


def _point_names(book: Book) -> Iterator[str]:
    for index, page in enumerate(book.pages):
        for table in (page.data, *book.rows(("page", index, "readings"))):
            if isinstance(table, dict):
                yield from (str(table[key]) for key in _NAMING_KEYS if table.get(key))


def _ellipsoid_in_words(field: Field) -> Field:
    kind = worded(ellipsoid_titles())
    return replace(field, kind=kind, note="blank is the projection's, or WGS 84")


class HeldPointsForm(SessionView):
    """Lists the book's held points, and then those that only its pages name."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.names, self.new = QComboBox(), Entry()
        self.names.setAccessibleName("Point")
        self.new.setAccessibleName("New point")
        self.new.setPlaceholderText("its name")
        self.form = FieldsForm(
            session,
            ("points", ""),
            TableForm(schema.POINT, [field.key for field in schema.POINT], columns=2),
        )
        self._release = button("Hold it no longer", self._remove)
        self._chosen = panel(row(label("Point"), (self.names, 1), self._release))
        add = button("Add", self._add)
        top = row((self._chosen, 2), label("New point"), (self.new, 1), add, margin=8, spacing=10)
        self.setLayout(column(top, self.form, spacing=0))
        self.names.activated.connect(self._choose)
        self.new.entered.connect(self._add)
        self._list_names()

    def refresh(self, events: set[Event]) -> None:
        if events & {Event.OPENED, Event.EDITED}:
            self._list_names()

    def _list_names(self) -> None:
        held, chosen = self.session.setup.points, str(self.names.currentData())
        spellings: dict[str, str] = {}
        for name in (*held, *_point_names(self.session.book)):
            spellings.setdefault(name.casefold(), name)
        self.names.clear()
        for name in spellings.values():
            self.names.addItem(f"{name}  (held)" if name in held else name, name)
        self._select(chosen)
        self.form.setVisible(bool(spellings))
        self._chosen.setVisible(bool(spellings))
        self.setFocusProxy(self.names if spellings else self.new)

    def _select(self, name: str) -> bool:
        """In any letter case. False if there is no such point."""
        names = [self.names.itemData(k).casefold() for k in range(self.names.count())]
        found = name.casefold() in names
        self.names.setCurrentIndex(names.index(name.casefold()) if found else 0)
        self._choose()
        return found

    def _choose(self) -> None:
        name = self.names.currentData() or ""
        self._release.setEnabled(name in self.session.setup.points)
        if self.form.address != ("points", name):
            self.form.address = ("points", name)
            self.form.refresh({Event.MOVED})

    def _add(self) -> None:
        if name := self.new.text().strip():
            if not self._select(name):
                self.session.edit(self.session.book.updated(("points", name), {}))
                self._select(name)
            self.new.clear()
            self.form.setFocus()

    def _remove(self) -> None:
        self.session.edit(self.session.book.removed(self.form.address))
        self.setFocus()


class SurveyForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.points = HeldPointsForm(session)
        fields = {field.key: field for field in schema.NETWORK}
        earth = [
            _ellipsoid_in_words(fields["ellipsoid"]),
            replace(fields["refraction"], note=f"blank is {fields['refraction'].default}"),
        ]
        sigmas = [replace(field, rare=False) for field in schema.SURVEY_SIGMAS]
        self.earth = FieldsForm(session, ("network",), TableForm(earth, columns=2))
        self.sigmas = FieldsForm(session, ("instrument",), TableForm(sigmas, columns=2))
        sections = {
            "Held points: what you enter is kept fixed. Other points need nothing": self.points,
            "The Earth": self.earth,
            "Standard errors, by which the readings are weighted": self.sigmas,
        }
        parts = column(spacing=0)
        for title, form in sections.items():
            parts.addLayout(row((label(title, "heading", wrap=True), 1), margin=4))
            parts.addWidget(form)
        parts.addStretch(1)
        self.setLayout(parts)
        self.setFocusProxy(self.points)
