"""The banner with the next star, its settings and the countdown."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from starpair.notation import printing
from starpair.observing.appointments import Appointment, appointment_in_hand
from starpair.observing.session import Session
from starpair_ui.widgets.basics import check_box, column, label, row

PIPS_AT_S = (60, 10, 3, 2, 1)


class NextStar(QFrame):
    """Hidden unless the page's night has prepared rows."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._session = session
        self._appointment: Appointment | None = None
        self._to_go_s: float | None = None
        self.star, self.settings = label(role="title", wrap=True), label(role="large", wrap=True)
        self.countdown, self.sound = label(role="result"), check_box("Pips", "Alt+P")
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self.tick)
        texts = column(self.star, self.settings, spacing=0)
        self.setLayout(row((texts, 1), self.countdown, self.sound, margin=6, spacing=14))
        self.hide()

    def refresh(self) -> None:
        found = self._appointment = appointment_in_hand(self._session)
        self.setVisible(found is not None)
        if found is None:
            return
        units, values, target = found.page.units, found.row.values, found.row.target
        details = (
            [f"magnitude {target.star.magnitude:.1f}"]
            if target and target.star and not target.is_sun
            else []
        )
        details += [f"{key} {values[key]}" for key in ("face", "eyepiece") if values.get(key)]
        if target and target.is_sun:
            limb = f"{values['limb']} limb, " if values.get("limb") else ""
            details.append(f"{limb}with the filter on")
        if (found.page.number - 1, found.row.index) != (
            self._session.page_index,
            self._session.row_index,
        ):
            details.append(f"next, on page {found.page.number}, row {found.row.index + 1}")
        self.star.setText(
            ", ".join((f"{found.name} at {printing.clock_text(found.reading_s)}", *details))
        )
        circles = [
            units.circle(angle, -1).replace(" ", "\u00a0") for angle in found.settings_rad() or ()
        ]
        self.settings.setText(
            "horizontal\u00a0{}    vertical\u00a0{}".format(*circles) if circles else ""
        )
        self.sound.setVisible(not self._session.setup.simulated)
        self._to_go_s = None
        self.tick()

    def tick(self) -> None:
        found = self._appointment
        counts = not self._session.setup.simulated  # the simulator has a countdown of its own
        to_go_s = (
            found.seconds_to_go(self._session) if found and counts and not found.observed else None
        )
        if to_go_s is None:
            self.countdown.setText("")
        else:
            span = printing.clock_text(abs(to_go_s)).removeprefix("00:")
            self.countdown.setText(f"in {span}" if to_go_s > 0 else f"{span} ago")
            before_s = self._to_go_s
            if (
                self.sound.isChecked()
                and before_s
                and any(to_go_s <= at < before_s for at in PIPS_AT_S)
            ):
                from starpair_ui.simulator.sound import play_pip

                play_pip()
        self._to_go_s = to_go_s

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
