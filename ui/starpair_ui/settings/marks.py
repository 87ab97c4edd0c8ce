"""The marks' distances, azimuths and positions."""

from PySide6.QtWidgets import QComboBox

from starpair.book import schema
from starpair.observing.known_names import marks_in, surveyed_points
from starpair.observing.row_edits import table_rows
from starpair.observing.session import Event, Session
from starpair.reduction.method import Goal
from starpair_ui.settings.fields_form import FieldsForm
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.entry import Entry
from starpair_ui.widgets.session_view import SessionView

_POSITION = ("latitude", "longitude")
_FOR_AZIMUTH = (
    "A mark is a lamp or a spire whose azimuth is wanted. Its distance matters only if the "
    "instrument stands off the centre, or for a long line on a grid."
)
_FOR_BOAT = (
    "A mark for sextant fixes needs its latitude and longitude, unless it is a point of this "
    "book's network. The rest is for a mark whose azimuth is wanted."
)


class MarksForm(SessionView):
    """Lists the marks of the book and those that only its pages name."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.names, self.new = QComboBox(), Entry()
        self.new.setPlaceholderText("its name")
        methods = (session.methods.get(str(page.data.get("method"))) for page in session.book.pages)
        self._for_boat = for_boat = any(method and method.goal is Goal.COAST for method in methods)
        fields = sorted(schema.MARK, key=lambda field: for_boat and field.key not in _POSITION)
        self.form = FieldsForm(session, ("marks", ""), fields)
        self.names.activated.connect(self._choose)
        self.new.entered.connect(self._add)
        self._chosen = panel(row(label("Mark"), (self.names, 1)))
        add = button("Add", self._add)
        top = row((self._chosen, 1), label("New mark"), (self.new, 1), add, margin=8, spacing=10)
        about = label(_FOR_BOAT if for_boat else _FOR_AZIMUTH, "hint", wrap=True)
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
        for k, section in enumerate(book.pages):
            method = self.session.methods.get(str(section.data.get("method")))
            if method and method.goal is Goal.COAST:
                rows = table_rows(book, k, method.tables[0])
                named += [
                    setup.mark(name).name for name in dict.fromkeys(marks_in(method.columns, rows))
                ]
        names, chosen = list(dict.fromkeys([*setup.marks, *named])), self.names.currentText()
        # A mark keeps its place when its first entry puts it among the book's own.
        listed = [self.names.itemText(k) for k in range(self.names.count())]
        names = list(dict.fromkeys([*(name for name in listed if name in names), *names]))
        if self._for_boat and not chosen:  # the first that still needs its position
            placed = {name.casefold() for name in (*setup.points, *surveyed_points(self.session))}
            lacking = (name for name in names if setup.mark(name).longitude_rad is None)
            chosen = next((name for name in lacking if name.casefold() not in placed), "")
        self.names.clear()
        self.names.addItems(names)
        self.names.setCurrentText(chosen)
        self.form.setVisible(bool(names))
        self._chosen.setVisible(bool(names))
        self.setFocusProxy(self.names if names else self.new)
        self._choose()

    def ask_position(self, name: str) -> None:
        """Show that mark, with the focus in the first box of its position that is empty."""
        self.refresh({Event.OPENED})  # the dialog is not shown yet, so the list is empty
        mark = self.session.setup.mark(name)
        self.names.setCurrentText(mark.name)
        self._choose()
        if self.names.currentText() == mark.name:
            self.form.form.focus("latitude" if mark.latitude_rad is None else "longitude")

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
