"""The running clock, in the book's scale and in sidereal time."""

import math

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from starpair.notation import printing
from starpair.observing.present import Present, present
from starpair.observing.session import Session
from starpair.observing.time_status import time_status
from starpair.reduction.method import Goal
from starpair_ui.fieldbook.time_dialog import TimeDialog
from starpair_ui.widgets.basics import button, label, restyle, row, run_dialog
from starpair_ui.widgets.key_caps import with_key

SOURCE_KEY = "Shift+F4"
_LONGEST_WAIT_S = 0.25  # the simulator's clock may skip at any moment


def _scale_name(now: Present) -> str:
    keeps, offset_s = now.scale.keeps, now.scale.utc_offset_s
    if keeps != "utc":
        return "sidereal clock" if keeps == "sidereal" else "mean time"
    if not offset_s:
        return "UTC"
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    return f"UTC{'+' if offset_s > 0 else '−'}{hours}" + (f":{minutes:02}" if minutes else "")


class RunningClock(QWidget):
    """It turns on the second. `ticked` carries the `Present` to all else that moves with it."""

    ticked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.reading, self.scale = label(role="title"), label(role="hint")
        self.sidereal, self._sidereal_name = label(role="large"), label("sidereal", "hint")
        self.reading.setToolTip("What a stamp would write now")
        self.sidereal.setToolTip("Local apparent sidereal time")
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.tick)
        self.quality = button("not checked", self.choose_source, role="fold")
        self.quality.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the form
        self.setLayout(
            row(self.reading, self.scale, self.quality, self.sidereal, self._sidereal_name, None)
        )

    def choose_source(self) -> None:
        run_dialog(TimeDialog(self.window(), self._session))

    def tick(self) -> None:
        now = present(self._session)
        method = self._session.page and self._session.page.method
        sidereal_s = None if method and method.goal is Goal.COAST else now.sidereal_s
        self.reading.setText(printing.clock_text(math.floor(now.reading_s)))
        self.scale.setText(_scale_name(now))
        self.sidereal.setText(printing.clock_text(math.floor(sidereal_s or 0)))
        for widget in (self.sidereal, self._sidereal_name):
            widget.setVisible(sidereal_s is not None)
        status = time_status(self._session)
        self.quality.setText(status.brief)
        self.quality.setToolTip(f"{status.detail}\n{with_key('Time and place', SOURCE_KEY)}")
        restyle(self.quality, "troubled", status.is_troubled)
        if self.isVisible():
            wait_s = min(1 - now.reading_s % 1, 1 - (sidereal_s or 0) % 1, _LONGEST_WAIT_S)
            # A paused simulator may stand just short of a second for ever.
            self._timer.start(max(math.ceil(1000 * wait_s), 20))
        self.ticked.emit(now)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(0)

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()
