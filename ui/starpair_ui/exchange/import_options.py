"""The parts of the import dialog in which the user says what the file does not."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QPlainTextEdit,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from starpair.book import schema
from starpair.errors import InputError
from starpair.exchange.column_headings import roles
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.exchange.source_tables import Sheet
from starpair.methods.registry import METHODS
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.notation.text import read_text
from starpair.observing.session import Session
from starpair.reduction.method import Table
from starpair_ui.exchange.dialog_controls import caption, chooser
from starpair_ui.widgets.basics import ask, button, column, label, panel, row
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.files import choose_to_open

_SETTINGS = {
    "page.date": ("&Date", schema.PAGE),
    "station.latitude": ("&Latitude", schema.STATION),
    "station.longitude": ("Lon&gitude", schema.STATION),
    "station.height": ("Height", schema.STATION),
    "instrument.circle_unit": ("&Unit", schema.INSTRUMENT),
    "clock.utc_offset": ("&Zone", schema.CLOCK),
    "clock.correction": ("Correc&tion", schema.CLOCK),
}
_RENAME = Field("rename", "Rename", kinds.TEXT, "101-104 = Polaris; 7, 9 = Sun left; Mira = mark")
_START = Field("start", "Start", kinds.TIME, "the clock when the watch was started")
_SAMPLE_LENGTH = 16


def _box(field: Field, owner: "SettingsForm | StopwatchBox") -> FieldBox:
    box = FieldBox(field)
    box.entries[0].textChanged.connect(lambda: owner.changed.emit())
    box.finished.connect(lambda: box.focusNextPrevChild(True))
    box.stepped.connect(lambda step: box.focusNextPrevChild(step > 0))
    return box


class SettingsForm(QWidget):
    """A blank box leaves the matter to the file or the book, whose value shows faintly in it."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        methods = ((method.title, name) for name, method in METHODS.items())
        self.method, self.part = chooser([("As the file suggests", ""), *methods]), chooser()
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 6, 0)
        form.setVerticalSpacing(4)
        form.addRow(caption("&Method", self.method), self.method)
        form.addRow(caption("P&art", self.part), self.part)
        self.rename = _box(_RENAME, self)
        form.addRow(caption("&Rename", self.rename), self.rename)
        self.boxes: dict[str, FieldBox] = {}
        for key, (text, fields) in _SETTINGS.items():
            if not (key.startswith("station") and session.setup.station.site):
                field = next(field for field in fields if key.endswith(f".{field.key}"))
                self.boxes[key] = _box(field, self)
                form.addRow(caption(text, self.boxes[key]), self.boxes[key])
        self.method.activated.connect(lambda: self.changed.emit())
        self.part.activated.connect(lambda: self.changed.emit())

    def settings(self) -> dict[str, str]:
        return {key: text for key, box in self.boxes.items() if (text := box.texts()[0].strip())}

    def show_part_choice(self, visible: bool) -> None:
        self._form.setRowVisible(self.part, visible)


class ColumnStrip(QScrollArea):
    """Each of the file's columns with its heading, a sample, and what it is taken for."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: list[QComboBox] = []
        self.edited = False
        self.caption = caption("&Columns of the file", self)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def assigned(self) -> list[str] | None:
        """The roles, once the user has changed any."""
        return [box.currentData() for box in self.boxes] if self.edited else None

    def show_columns(self, sheet: Sheet, table: Table, taken: Sequence[str]) -> None:
        names = ((f.label.removesuffix(" circle"), key) for key, f in roles(table).items())
        choices = [("(left out)", ""), *names]
        self.boxes, self.edited, cards = [], False, []
        for k, heading in enumerate(sheet.header):
            cells = (cell for line in sheet.lines[:50] for cell in line.cells[k : k + 1] if cell)
            box = chooser(choices)
            box.setCurrentIndex(box.findData(taken[k]))
            box.setAccessibleName(f"Column {k + 1}")
            box.activated.connect(self._edit)
            self.boxes.append(box)
            name = label((heading or f"Column {k + 1}")[:_SAMPLE_LENGTH], "heading")
            sample = label(next(cells, "(empty)")[:_SAMPLE_LENGTH].replace("\n", " "), "hint")
            cards.append(column(name, sample, box, None, spacing=1))
        strip = panel(row(*cards, None))
        self.setWidget(strip)
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(strip.sizeHint().height() + bar)
        if self.boxes:
            self.caption.setBuddy(self.boxes[0])

    def _edit(self) -> None:
        self.edited = True
        self.changed.emit()


class StopwatchBox(QWidget):
    """A list of times, typed, pasted or loaded, and how it counts."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.times = QPlainTextEdit()
        self.times.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.times.setTabChangesFocus(True)
        self.times.setPlaceholderText("If timed apart: a line for each star pointing")
        self.kind = chooser(
            [("Clock times", ""), ("Elapsed times", "total"), ("Lap times", "laps")]
        )
        self.start = _box(_START, self)
        self.start.hide()
        top = row(caption("&Stopwatch", self.times), None, button("Load…", self._choose, "Alt+W"))
        self.setLayout(column(top, (self.times, 1), self.kind, self.start, spacing=4))
        self.times.textChanged.connect(self.changed)
        self.kind.currentIndexChanged.connect(self._kind_chosen)

    def stopwatch(self) -> Stopwatch | None:
        text, kind = self.times.toPlainText(), self.kind.currentData()
        start = self.start.texts()[0].strip() if kind else ""
        if text.strip() and kind and not start:
            raise InputError("give the clock's reading when the stopwatch was started")
        return Stopwatch(text, start, kind == "laps") if text.strip() else None

    def load(self, path: Path) -> None:
        try:
            self.times.setPlainText(read_text(path))
        except InputError as error:
            ask(self, f"{path.name} {error}")

    def _choose(self) -> None:
        if path := choose_to_open(self, "Times", self._session.folder, "All files (*)"):
            self.load(path)

    def _kind_chosen(self) -> None:
        self.start.setVisible(bool(self.kind.currentData()))
        self.changed.emit()
