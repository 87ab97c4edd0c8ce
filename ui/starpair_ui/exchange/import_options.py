"""The parts of the import dialog in which the user says what the file does not."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QPlainTextEdit,
    QSizePolicy,
    QWidget,
)

from starpair.book import schema
from starpair.errors import InputError
from starpair.exchange.clock_zones import OFFSET_KEY, ZONE_KEY, offset_text, zone_settings
from starpair.exchange.formats.stopwatch_list import Stopwatch
from starpair.exchange.source_tables import Source
from starpair.methods.registry import METHODS
from starpair.notation import kinds
from starpair.notation.code_pages import CODE_PAGES
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.notation.text import read_text
from starpair.notation.times import parse_utc_offset
from starpair.observing.session import Session
from starpair.reduction.method import Goal, Method
from starpair_ui.exchange.dialog_controls import caption, chooser, refill
from starpair_ui.widgets.basics import ask, button, column, row
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.files import choose_to_open


def _read_zone(raw: object, units: Units) -> str:
    """What the importer will take it for. Its UTC offset may depend on the rows' dates."""
    settings, _ = zone_settings(str(raw), units.longitude_rad)
    if OFFSET_KEY not in settings:
        return settings[ZONE_KEY]
    return f"UTC{offset_text(parse_utc_offset(settings[OFFSET_KEY], units.longitude_rad))}"


_ZONE = Field(
    "utc_offset", "Zone", kinds.Kind("text", "as in +02:00, CEST or Europe/Berlin", _read_zone)
)
_GAUGE = Field("gauge", "Gauge", kinds.TEXT, "pages of one name are one record")
_SETTINGS: dict[str, tuple[str, Sequence[Field]]] = {
    "page.date": ("&Date", schema.PAGE),
    "page.gauge": ("Gauge", (_GAUGE,)),
    "station.latitude": ("&Latitude", schema.STATION),
    "station.longitude": ("Lon&gitude", schema.STATION),
    "station.height": ("Height", schema.STATION),
    "instrument.circle_unit": ("&Unit", schema.INSTRUMENT),
    "clock.utc_offset": ("&Zone", (_ZONE,)),
    "clock.correction": ("Correc&tion", schema.CLOCK),
}
_RENAME = Field("rename", "Rename", kinds.TEXT, "101-104 = Polaris; 7, 9 = Sun left; Mira = mark")
_START = Field("start", "Start", kinds.TIME, "the clock when the watch was started")


def _box(field: Field, owner: "SettingsForm | StopwatchBox") -> FieldBox:
    box = FieldBox(field)
    box.entries[0].textChanged.connect(lambda: owner.changed.emit())
    box.finished.connect(lambda: box.focusNextPrevChild(True))
    box.stepped.connect(lambda step: box.focusNextPrevChild(step > 0))
    return box


class SettingsForm(QWidget):
    """A blank box leaves the matter to the file or the book, whose value shows faintly in it."""

    changed = Signal()
    reading_changed = Signal()  # the encoding or the sheet: the file must be read again

    def __init__(self, session: Session) -> None:
        super().__init__()
        methods = ((method.title, name) for name, method in METHODS.items())
        self.method, self.part = chooser([("As the file suggests", ""), *methods]), chooser()
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 6, 0)
        form.setVerticalSpacing(4)
        self.encoding, self.sheet = chooser(), chooser()
        for text, box in (("&Encoding", self.encoding), ("S&heet", self.sheet)):
            form.addRow(caption(text, box), box)
            box.activated.connect(lambda: self.reading_changed.emit())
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
        form.setRowVisible(self.boxes["page.gauge"], False)
        self.method.activated.connect(lambda: self.changed.emit())
        self.part.activated.connect(lambda: self.changed.emit())

    def settings(self) -> dict[str, str]:
        shown = {key: box for key, box in self.boxes.items() if self._form.isRowVisible(box)}
        return {key: text for key, box in shown.items() if (text := box.texts()[0].strip())}

    def show_settings_for(self, method: Method) -> None:
        """A survey page needs neither a station nor a clock, and the coast's have no circles."""
        goal = method.goal
        for key, box in self.boxes.items():
            unused = {Goal.SURVEY: ("station.", "clock."), Goal.COAST: ("instrument.",)}
            self._form.setRowVisible(box, not key.startswith(unused.get(goal, ())))
        has_gauge = any(field.key == _GAUGE.key for field in method.settings)
        self._form.setRowVisible(self.boxes["page.gauge"], has_gauge)
        self._form.setRowVisible(self.rename, goal is not Goal.COAST)

    def offer_readings(self, source: Source | None, text_file: bool) -> None:
        """The encodings and sheets of a file that was just opened."""
        guess = CODE_PAGES.get(source.encoding) if source else None
        found = f"Found: {guess.title}" if guess else "As found in the file"
        pages = ((page.title, name) for name, page in CODE_PAGES.items())
        refill(self.encoding, [(found, ""), ("Unicode (UTF-8)", "utf-8"), *pages])
        sheets = source.worksheets if source else []
        refill(self.sheet, [("All that hold readings", ""), *((name, name) for name in sheets)])
        self._form.setRowVisible(self.encoding, text_file)
        self._form.setRowVisible(self.sheet, len(sheets) > 1)

    def show_part_choice(self, visible: bool) -> None:
        self._form.setRowVisible(self.part, visible)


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
