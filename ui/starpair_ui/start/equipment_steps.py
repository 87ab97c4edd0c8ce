"""The questions of where and with what. Each edits its tables of the book that is being begun."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from starpair.book import schema
from starpair.book.book import Book
from starpair.planning.offer import WITH_MICROMETER
from starpair.planning.request_fields import AZIMUTH
from starpair_ui.settings.instrument_chooser import InstrumentChooser
from starpair_ui.settings.station_chooser import StationChooser
from starpair_ui.settings.table_form import TableForm
from starpair_ui.settings.zone_chooser import ZoneChooser
from starpair_ui.widgets.basics import column, label, panel, row

_CLOCK = {field.key: field for field in schema.CLOCK}
_CLOCK_CHECK = [
    replace(_CLOCK["correction"], label="Correction", note="+2 if the clock is 2 s slow"),
    replace(_CLOCK["sigma"], note="how well you checked it, such as 0.2"),
]
_ROUGH_AZIMUTH = replace(AZIMUTH, note="roughly; the stars are chosen to cross its vertical")


def _with_table(book: Book, part: str, form: TableForm) -> Book:
    table = form.table()
    return book.replaced((part,), table) if table or book.table((part,)) else book


class StationStep(QWidget):
    """`model_chosen` carries the path of an earlier book to copy from, or None."""

    finished = Signal()
    model_chosen = Signal(object)

    def __init__(self, recent: Sequence[Path]) -> None:
        super().__init__()
        self.like = QComboBox()
        self.like.setAccessibleName("The same as an earlier book")
        self.like.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.like.addItem("no earlier book", None)
        for path in recent:
            self.like.addItem(path.stem, path)
        self.like.activated.connect(lambda: self.model_chosen.emit(self.like.currentData()))
        copying = panel(row(label("Station, instrument and clock as in"), (self.like, 1)), "clear")
        self.station = StationChooser()
        self.station.finished.connect(self.finished)
        title = label("Where does the instrument stand?", "title")
        text = "If the position is what you want to find, a rough one from a map will do here."
        rough = label(text, "hint", wrap=True)
        self.setLayout(column(title, rough, copying, (self.station, 1)))
        copying.setVisible(bool(recent))
        self.setTabOrder(self.like, self.station.boxes["name"].entries[0])

    def focus_first(self) -> None:
        self.station.focus("name")

    def problem(self) -> str:
        return self.station.problem()

    def load(self, book: Book) -> None:
        self.station.load(book.table(("station",)))

    def written_in(self, book: Book) -> Book:
        return _with_table(book, "station", self.station)


class InstrumentStep(QWidget):
    finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._wants_bearing = False
        self.instrument, self.clock = InstrumentChooser(), ZoneChooser(_CLOCK_CHECK)
        self.mark = TableForm([_ROUGH_AZIMUTH])
        self.instrument.changed.connect(self._show_mark)
        self.instrument.finished.connect(self._leave_instrument)
        self.mark.finished.connect(lambda: self.clock.focus("keeps"))
        self.clock.finished.connect(self.finished)
        self.setLayout(
            column(
                label("With which instrument?", "title"),
                self.instrument,
                self.mark,
                label("And which clock?", "title"),
                label(
                    "The watch or computer that you will time with. If you have checked it, "
                    "give its correction, even if that is 0.",
                    "hint",
                    wrap=True,
                ),
                self.clock,
                None,
                spacing=4,
            )
        )
        self._show_mark()

    @property
    def kind(self) -> str:
        return str(self.instrument.table().get("kind", ""))

    @property
    def azimuth_rad(self) -> float | None:
        return None if self.mark.isHidden() else self.mark.boxes["azimuth"].value()

    def suit(self, wants_bearing: bool, date: dt.date) -> None:
        """Follow the first question. What is being typed is accepted first, or it would be lost."""
        self._wants_bearing = wants_bearing
        self.clock.accept_pending()
        self.clock.set_date(date)
        self._show_mark()

    def focus_first(self) -> None:
        self.instrument.focus("kind")

    def problem(self) -> str:
        forms = (self.instrument, self.mark, self.clock)
        return next(filter(None, (form.problem() for form in forms if not form.isHidden())), "")

    def load(self, book: Book) -> None:
        """A book that has a clock keeps it, also if that is plain UTC."""
        self.instrument.load(book.table(("instrument",)))
        self.clock.load(book.table(("clock",)))
        if book.get(("clock",)) is None:
            self.clock.offer_computer_zone()
        self._show_mark()

    def written_in(self, book: Book) -> Book:
        return _with_table(_with_table(book, "instrument", self.instrument), "clock", self.clock)

    def _show_mark(self) -> None:
        self.mark.setVisible(self._wants_bearing and self.kind in WITH_MICROMETER)

    def _leave_instrument(self) -> None:
        if self.mark.isHidden():
            self.clock.focus("keeps")
        else:
            self.mark.focus("azimuth")
