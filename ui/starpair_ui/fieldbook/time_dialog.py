"""Naming the source of time, and taking a receiver's position."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QWidget

from starpair.errors import InputError
from starpair.link.time_sources import Source
from starpair.notation import printing
from starpair.observing.checked_time import with_receiver_position
from starpair.observing.session import Session
from starpair.observing.time_status import time_status
from starpair_ui.widgets.basics import button, column, label, restyle, row

_REFRESH_MS = 200
# What each kind's name begins with, its title, and what must be typed.
_KINDS = (
    ("gpsd://", "A GNSS receiver through gpsd", "HOST:PORT. With a pulse it is good to 0.001 s."),
    ("sntp://", "A time server (SNTP)", "HOST or HOST:PORT. Good to some hundredths of a second."),
    (
        "nmea:",
        "A GNSS receiver on a port (NMEA)",
        "COM3, /dev/ttyUSB0, socket://HOST:PORT or a file. Good only to 0.4 s.",
    ),
)


class TimeDialog(QDialog):
    """The measuring goes on when it is closed."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle("Time and place")
        self._session, self._watch = session, session.time_watch
        self.kind, self.address = QComboBox(), QLineEdit()
        self.kind.addItems([title for _, title, _ in _KINDS])
        self._hint, self.problem = label(role="hint", wrap=True), label(role="warning", wrap=True)
        self.status, self.position = label(wrap=True), label(wrap=True)
        connect = button("Connect  Enter", self._connect, role="primary")
        connect.setDefault(True)
        self._stop = button("Disconnect", self._disconnect, "Alt+D")
        self.use = button("Use as the station", self._use_position, "Alt+U")
        self.setLayout(
            column(
                label("Take the time from", "heading"),
                row(self.kind, label("at"), (self.address, 1)),
                self._hint,
                self.problem,
                row(connect, self._stop, None),
                label("Time", "heading"),
                self.status,
                label("Place", "heading"),
                self.position,
                None,
                row(self.use, None, button("Close  Esc", self.reject)),
                margin=12,
            )
        )
        if source := self._watch.source:
            self.address.setText(self._choose_kind_of(source.name))
        timer = QTimer(self)
        timer.timeout.connect(self.refresh)
        timer.start(_REFRESH_MS)
        self.kind.currentIndexChanged.connect(self.refresh)
        self.refresh()
        self.resize(46 * self.font().pixelSize(), 24 * self.font().pixelSize())

    def refresh(self) -> None:
        status, position = time_status(self._session), self._watch.position
        self._hint.setText(_KINDS[self.kind.currentIndex()][2])
        self.problem.setVisible(bool(self.problem.text()))
        self.status.setText(status.detail)
        restyle(self.status, "role", "warning" if status.is_troubled else "")
        self._stop.setEnabled(self._watch.source is not None)
        if position is None:
            self.position.setText("No receiver has given a position.")
            self.use.setEnabled(False)
            return
        latitude, longitude = (
            printing.dms(math.radians(angle_deg), sign=True)
            for angle_deg in (position.latitude_deg, position.longitude_deg)
        )
        height = "" if position.height_m is None else f", height {position.height_m:.0f} m"
        book = self._session.book
        is_used = with_receiver_position(book, position) is book
        text = f"Geodetic latitude {latitude}, longitude {longitude}{height}."
        station = self._session.setup.station
        if is_used:
            text += " The station is there."
        if station.geodetic not in (None, station.site):
            text += " The book's own geodetic coordinates stay as they are (F4)."
        self.position.setText(text)
        self.use.setEnabled(not is_used)

    def _choose_kind_of(self, name: str) -> str:
        """A whole name, as on the command line, chooses its own kind. Returns the rest."""
        for index, (start, _, _) in enumerate(_KINDS):
            if name.lower().startswith(start):
                self.kind.setCurrentIndex(index)
                return name[len(start) :]
        return name

    def _connect(self) -> None:
        address = self._choose_kind_of(self.address.text().strip())
        self.address.setText(address)
        try:
            if not address:
                raise InputError("Type where the source is.")
            self._watch.start(Source.named(_KINDS[self.kind.currentIndex()][0] + address))
            self.problem.clear()
        except InputError as error:
            self.problem.setText(str(error))
            self.address.setFocus()
        self.refresh()

    def _disconnect(self) -> None:
        self._watch.stop()
        self.refresh()

    def _use_position(self) -> None:
        if position := self._watch.position:
            self._session.edit(with_receiver_position(self._session.book, position))
        self.refresh()
