"""Choosing the instrument to connect to. Nothing is opened until Connect is pressed."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QWidget

from starpair.observing.live_instrument import LiveInstrument, State
from starpair_ui.widgets.basics import button, column, label, row
from starpair_ui.window.preferences import Preferences

_PROTOCOLS = {
    "geocom": "Leica GeoCOM",
    "gsi": "Leica GSI Online, or lines sent by the instrument's key",
    "sokkia": "Sokkia",
}
_BAUD_RATES = ("1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200")
_FRAMINGS = ("8N1", "7E1", "7O1", "8E1", "8O1", "8N2", "7N2")


def serial_ports() -> list[str]:
    """As the system lists them; none is opened."""
    from serial.tools.list_ports import comports

    return sorted(port.device for port in comports())


class ConnectionDialog(QDialog):
    """The choice is remembered. The filter and the orientation hold only for one set-up."""

    def __init__(self, parent: QWidget, live: LiveInstrument) -> None:
        super().__init__(parent)
        self.setWindowTitle("Instrument")
        self._live, self._kept = live, Preferences()
        self.protocol, self.port, self.baud = QComboBox(), QComboBox(editable=True), QComboBox()
        for name, words in _PROTOCOLS.items():
            self.protocol.addItem(words, name)
        self.port.addItems(serial_ports())
        # On Enter, completion would put the first listed port in place of one that was filled in.
        self.port.setCompleter(None)  # type: ignore[arg-type]
        self.baud.addItems(_BAUD_RATES)
        self.protocol.setCurrentIndex(
            max(self.protocol.findData(self._kept.text("link_protocol")), 0)
        )
        self.port.setCurrentText(self._kept.text("link_port"))
        self.baud.setCurrentText(self._kept.text("link_baud", "9600"))
        self.framing = QComboBox()
        self.framing.addItems(_FRAMINGS)
        self.framing.setCurrentText(self._kept.text("link_framing"))
        self.checksum = QCheckBox("Insist on a checksum in every reply")
        self.checksum.setChecked(bool(self._kept.number("link_checksum")))
        self.filter = QCheckBox("A solar filter is on the objective: it may turn to the Sun")
        self.north = QCheckBox("The circle is oriented as the book says (Reading of north)")
        self.filter.setChecked(live.has_filter)
        self.north.setChecked(live.trusts_booked_north)
        self._opened_with, self._problem = self._choice(), label(role="warning", wrap=True)
        self._simulator = ""
        self._lay_out()
        self.port.setFocus()

    def offer_simulator(self, address: str) -> None:
        """Its port is a new one each time, so the real instrument's stays remembered."""
        self._simulator = address
        self.protocol.setCurrentIndex(self.protocol.findData("geocom"))
        self.port.setCurrentText(address)

    def _lay_out(self) -> None:
        live, form = self._live, QFormLayout()
        form.addRow("It speaks", self.protocol)
        form.addRow("Port", self.port)
        form.addRow("", label("A serial or Bluetooth port, or socket://HOST:PORT", "hint"))
        form.addRow("Baud rate", self.baud)
        form.addRow("Bits, parity, stop", self.framing)
        form.addRow("", self.checksum)
        is_on = live.state is not State.OFF
        go = button("Apply  Enter" if is_on else "Connect  Enter", self.accept, role="primary")
        go.setDefault(True)
        self.leave = button("Disconnect", self._disconnect)
        self.leave.setEnabled(is_on)
        log = f"The raw log is {live.log.path.name}" if live.log.path else "A raw log is kept"
        hint = f"F9 then stamps the time and reads the circles. {log}, beside the book."
        self.setLayout(
            column(
                form,
                label("With motors, F10 turns to the next star or mark", "heading"),
                self.filter,
                self.north,
                label(hint, "hint", wrap=True),
                self._problem,
                row(self.leave, None, button("Cancel  Esc", self.reject), go),
                margin=12,
                spacing=8,
            )
        )

    def _choice(self) -> dict[str, str]:
        """By the names under which it is remembered."""
        return {
            "link_protocol": self.protocol.currentData(),
            "link_port": self.port.currentText().strip(),
            "link_baud": self.baud.currentText(),
            "link_framing": self.framing.currentText(),
            "link_checksum": str(int(self.checksum.isChecked())),
        }

    def _disconnect(self) -> None:
        self._live.disconnect()
        self.reject()

    def accept(self) -> None:
        live = self._live
        choice = self._choice()
        if live.state is State.OFF or choice != self._opened_with:
            if not choice["link_port"]:
                self._problem.setText("Choose a port from the list, or type one.")
                return
            if choice["link_port"] != self._simulator:
                self._kept.keep(**choice)
            live.connect(
                choice["link_protocol"],
                choice["link_port"],
                baud=int(choice["link_baud"]),
                framing=choice["link_framing"],
                checksum=self.checksum.isChecked(),
            )
        live.has_filter, live.trusts_booked_north = self.filter.isChecked(), self.north.isChecked()
        super().accept()
