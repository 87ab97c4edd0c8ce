"""Where is it now? Moving circle settings for any star or the Sun."""

from contextlib import suppress

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QFrame

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.observing.appointments import row_in_hand
from starpair.observing.orientation import Orientation, orientation_at
from starpair.observing.present import Present, present
from starpair.observing.session import Session
from starpair.observing.whereabouts import bright_and_up, oriented_book, whereabouts
from starpair.report.wording import sentence
from starpair.sky.names import Star
from starpair_ui.fieldbook.setting_texts import orientation_text, settings_text
from starpair_ui.widgets.basics import button, column, label, panel, row
from starpair_ui.widgets.field_box import FieldBox

_STAR = Field("star", "Where is it now?", kinds.STAR)
_READING = Field("reading", "Found it? In face 1 the horizontal circle reads", kinds.READING)
_SUN = "Never point at the Sun without a filter in front of the objective."
_NEAR_SUN = "It is close to the Sun. Do not sweep for it with your eye at the telescope."


class WherePanel(QFrame):
    """`done` asks for the keyboard to go back to the form."""

    done = Signal()
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._session, self._orientation = session, Orientation(0.0)
        self._star: Star | None = None
        self.name, self.bright = FieldBox(_STAR), QComboBox(placeholderText="Up now…")
        self.name.stars = lambda: session.setup.stars
        self.name.echo.hide()
        self.name.entries[0].setPlaceholderText("a star, or Sun")
        self.bright.setAccessibleName("Bright stars that are up now")
        self.bright.setMaxVisibleItems(20)
        self.faces = label(role="large", wrap=True), label(role="large", wrap=True)
        self.note, self.warning = label(role="hint", wrap=True), label(role="warning", wrap=True)
        title, close = label(_STAR.label, "heading"), button("Close  Esc", self.put_away)
        top = row(title, (self.name, 1), self.bright, close)
        self.reading = FieldBox(_READING)
        self.reading.echo.hide()
        self._read_at: Present | None = None
        orient = button("Orient  Enter", self._orient)
        self._orienting = panel(row(label(_READING.label), (self.reading, 1), orient), "clear")
        parts = top, *self.faces, self.warning, self.note, self._orienting
        self.setLayout(column(*parts, margin=6, spacing=1))
        self.reading.entries[0].textEdited.connect(self._note_instant)
        self.reading.finished.connect(self._orient)
        for box in (self.name, self.reading):
            box.entries[0].reverted.connect(self.put_away)
        self.name.entries[0].textChanged.connect(self._choose)
        self.name.finished.connect(self._finish)
        self.bright.textActivated.connect(self._pick)
        self.hide()

    def open(self) -> None:
        """It begins with the star of the row in hand."""
        self.show()
        self.bright.clear()
        with suppress(InputError):  # `tick` says so
            self.bright.addItems([star.name for star in bright_and_up(present(self._session))])
        row = row_in_hand(self._session)
        if row and row.target and not self._star:
            self.name.set_texts([row.target.name])
        self.refresh()
        self.name.focus()

    def put_away(self) -> None:
        self.done.emit()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.put_away()
        else:
            super().keyPressEvent(event)

    def _pick(self, name: str) -> None:
        self.name.set_texts([name])
        self.bright.setCurrentIndex(-1)
        self.done.emit()

    def _choose(self, text: str) -> None:
        self._star = None
        with suppress(InputError):
            self._star = self._session.setup.stars.find(text)
        self.tick(present(self._session))

    def _finish(self) -> None:
        if self._star:
            self.done.emit()

    def _note_instant(self, text: str) -> None:
        """The star moves on while its reading is typed, so the first key counts."""
        if len(text) <= 1 or self._read_at is None:
            self._read_at = present(self._session)

    def _orient(self) -> None:
        session = self._session
        self.reading.units = session.page.setup.units if session.page else session.setup.units
        try:
            if self._star is None or (reading_rad := self.reading.value()) is None:
                raise InputError("point at the star, and type what the horizontal circle reads")
            at = self._read_at or present(session)
            session.edit(oriented_book(session, at, self._star, reading_rad))
        except InputError as error:
            self.said.emit(f"{sentence(str(error))}.")
            return
        self._read_at = None
        self.reading.set_texts([])
        self.said.emit("The circle is oriented, and every setting follows it.")
        self.done.emit()

    def refresh(self) -> None:
        if not self.isHidden():
            now = present(self._session)
            self._orientation = orientation_at(self._session, now.utc_mjd)
            self.tick(now)

    def tick(self, now: Present) -> None:
        if self.isHidden():
            return
        try:
            lines, note, warning = self._texts(now)
        except InputError as error:
            lines, note, warning = [], "", f"{sentence(str(error))} (F4)."
        self._orienting.setVisible(bool(lines) and not self._orientation.is_found)
        texts = dict(zip(self.faces, [*lines, "", ""], strict=False))
        for widget, text in (texts | {self.note: note, self.warning: warning}).items():
            widget.setText(text)
            widget.setVisible(bool(text))

    def _texts(self, now: Present) -> tuple[list[str], str, str]:
        """The lines of settings, a note and a warning."""
        star, page = self._star, self._session.page
        if star is None or page is None:
            return [], "Type the name of a star of the catalogue, or choose from the list.", ""
        setup = page.setup
        units, instrument = setup.units, self._orientation.applied_to(setup.instrument)
        faces = [whereabouts(now, star, instrument, face) for face in (1, 2)]
        found = faces[0]
        warning = _SUN if star.is_sun else _NEAR_SUN if found.near_sun else ""
        name = "The Sun's centre" if star.is_sun else star.name
        azimuth, altitude = (
            units.azimuth(found.azimuth_rad, -1),
            units.angle(found.altitude_rad, -1),
        )
        note = f"{name}: azimuth {azimuth}, altitude {altitude}."
        if not found.is_up:
            return [f"{name} is below the horizon."], note, warning
        lines = [
            f"Face {face}:  {settings_text(units, each.horizontal_rad, each.vertical_rad)}"
            for face, each in enumerate(faces, 1)
        ]
        return lines, f"{note}  {orientation_text(self._orientation, page)}", warning
