"""What a deflection station needs before its first star, each with the way to give it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout

from starpair.notation.constants import ARCSEC
from starpair.observing.checked_time import present_clock_error_s
from starpair.observing.deflection_job import USUAL_WANTED_RAD, DeflectionJob
from starpair.observing.live_instrument import LiveInstrument, State
from starpair.observing.session import Session
from starpair.observing.time_status import time_status
from starpair.reduction.error_sources import personal_error_s
from starpair_ui.widgets.basics import button, column, label, panel, restyle, row

_OFFERED_ARCSEC = (5, 3, 2, 1, 0.7, 0.5, 0.3)


class SetupCard(QFrame):
    """Once the stars have begun it shrinks to one line, to leave them the room."""

    instrument_wanted = Signal()
    time_wanted = Signal()
    station_wanted = Signal()
    weather_wanted = Signal()
    wanted_changed = Signal(float)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.texts, grid = [], QGridLayout()
        grid.setVerticalSpacing(2)
        for k, (name, signal, key) in enumerate(
            (
                ("Instrument…", self.instrument_wanted, "Alt+1"),
                ("Time and place…", self.time_wanted, "Alt+2"),
                ("Station…", self.station_wanted, "Alt+3"),
                ("Weather…", self.weather_wanted, "Alt+4"),
            )
        ):
            opener = button(name, signal.emit, key)
            opener.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.texts.append(label(wrap=True))
            grid.addWidget(opener, k, 0)
            grid.addWidget(self.texts[k], k, 1)
        grid.setColumnStretch(1, 1)
        grid.setContentsMargins(0, 0, 0, 0)
        self._steps, self.timing = panel(grid, "clear"), label(role="hint", wrap=True)
        self.wanted = QComboBox()
        for arcsec in _OFFERED_ARCSEC:
            self.wanted.addItem(f"± {arcsec:g}″", arcsec * ARCSEC)
        self.wanted.setCurrentIndex(self.wanted.findData(USUAL_WANTED_RAD))
        self.wanted.currentIndexChanged.connect(
            lambda _: self.wanted_changed.emit(self.wanted.currentData())
        )
        caption = label("&Accuracy wanted")
        caption.setBuddy(self.wanted)
        self.setLayout(column(self._steps, row(caption, self.wanted, (self.timing, 1)), spacing=4))

    def want(self, wanted_rad: float) -> None:
        """An accuracy that the list lacks is put in its place there."""
        box, text = self.wanted, f"± {wanted_rad / ARCSEC:g}″"
        if box.findText(text) < 0:
            coarser = sum(box.itemData(k) > wanted_rad for k in range(box.count()))
            box.insertItem(coarser, text, wanted_rad)
        box.setCurrentIndex(box.findText(text))

    def show_state(self, live: LiveInstrument, job: DeflectionJob) -> None:
        setup, clock = self._session.setup, present_clock_error_s(self._session)
        instrument = place = weather = ""
        if live.state is not State.OFF and live.name:
            instrument = f"{live.name}, {'with' if live.motorised else 'without'} motors"
        if site := setup.station.geodetic or setup.station.site:
            angles = (
                setup.units.angle(each, 1) for each in (site.latitude_rad, site.longitude_rad)
            )
            place = ", ".join(angles)
        if (page := job.page) and page.settings["weather.pressure"] is not None:
            weather = f"{page.weather.temperature_c:.0f} °C, {page.weather.pressure_hpa:.0f} hPa"
        lines = (
            instrument or "Not connected",
            f"The clock is good to {clock.basis}",
            place or "No position yet",
            weather or "Not given; stars all round cancel most of the refraction",
        )
        for text, line in zip(self.texts, lines, strict=True):
            text.setText(line)
        has_begun = live.state is not State.OFF and bool(job.timed_rows())
        self._steps.setVisible(not has_begun)
        personal = personal_error_s(setup.personal).basis
        timing = f"Clock ± {clock.basis}; your reaction time ± {personal}"
        timing = timing if has_begun else "standard error of the deflection, north and east"
        status = time_status(self._session)
        self.timing.setText(status.detail if status.is_troubled else timing)
        restyle(self.timing, "role", "warning" if status.is_troubled else "hint")
