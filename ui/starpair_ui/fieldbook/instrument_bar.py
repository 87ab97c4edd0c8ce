"""The strip that shows a connected instrument: how it stands, and what it last did."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QBoxLayout, QFrame

from starpair.observing.entry_order import Slot
from starpair.observing.live_instrument import LiveInstrument, Report, State
from starpair_ui.widgets.basics import button, label, restyle, row

CONNECT_KEY, TURN_KEY = "Ctrl+Shift+I", "F10"
AGAIN_KEY, ANYWAY_KEY = "Shift+F9", "Ctrl+Shift+E"
_POLL_MS = 15
_STATES = {
    State.OFF: "not connected",
    State.CONNECTING: "connecting",
    State.READY: "ready",
    State.READING: "reading",
    State.TURNING: "turning",
    State.RECONNECTING: "reconnecting",
}


class InstrumentBar(QFrame):
    """Hidden until an instrument is asked for. `reported` carries each `Report`."""

    reported = Signal(object)
    settings_wanted = Signal()

    def __init__(
        self, live: LiveInstrument, in_hand: Callable[[], Slot], offers_turn: bool = True
    ) -> None:
        super().__init__()
        self._live, self._in_hand, self._offers_turn = live, in_hand, offers_turn
        self.setProperty("role", "card")
        self.state, self.message = label(role="heading"), label(wrap=True)
        self.again = button(f"Read again  {AGAIN_KEY}", live.read_again)
        self.anyway = button(f"Enter it  {ANYWAY_KEY}", live.enter_held)
        self.turn = button(f"Turn to next  {TURN_KEY}", live.turn_to_next)
        self.settings = button("Instrument…", self.settings_wanted.emit)
        self.again.setToolTip("Only if the telescope has not moved since the stamp")
        self.anyway.setToolTip("Only if the telescope stood still until the reply came")
        buttons = self.again, self.anyway, self.turn, self.settings
        for each in buttons:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        words = row(self.state, (self.message, 1), spacing=8)
        self._lines = row((words, 1), row(None, *buttons), margin=4)
        self.setLayout(self._lines)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        live.listen(self._show)
        self.hide()

    def set_on_one_line(self, wanted: bool) -> None:
        way = QBoxLayout.Direction
        self._lines.setDirection(way.LeftToRight if wanted else way.TopToBottom)

    def catch_up(self) -> None:
        """For a bar that was made after the instrument was connected."""
        if self._live.state is not State.OFF:
            self._show(self._live.last)

    def _poll(self) -> None:
        # A dialog works on the book as it was when it opened, and would drop what came meanwhile.
        if QApplication.activeModalWidget() is None:
            self._live.poll(self._in_hand)

    def _show(self, report: Report) -> None:
        live = self._live
        is_on = live.state is not State.OFF
        if is_on != self._timer.isActive():
            (self._timer.start if is_on else self._timer.stop)()
        self.state.setText(f"{live.name[:24] or 'Instrument'}: {_STATES[live.state]}")
        self.message.setText(report.text)
        restyle(self.message, "role", "warning" if report.is_trouble else "")
        self.again.setVisible(live.can_read_again)
        self.anyway.setVisible(live.holds_reading)
        self.turn.setVisible(self._offers_turn and live.motorised and not live.can_read_again)
        self.setVisible(is_on or report.is_trouble)
        self.reported.emit(report)
