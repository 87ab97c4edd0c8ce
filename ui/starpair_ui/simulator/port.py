"""The simulated total station's port: its address, and a switch for each fault."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QWidget

from starpair.observing.practice import Practice
from starpair.simulation.geocom_replies import Fault
from starpair_ui.simulator.controls import BY_KEY, FAULT_SWITCHES
from starpair_ui.widgets.basics import column, label, panel, row
from starpair_ui.widgets.key_caps import KeyButton, KeyCheckBox, with_key


class PortBox(QWidget):
    """It only shows the state. A click is passed on as the `Control` of the same key."""

    used = Signal(object)

    def __init__(self, practice: Practice) -> None:
        super().__init__()
        self._practice = practice
        self.serving = KeyCheckBox("GeoCOM port", "I")
        self.oriented = KeyCheckBox("Circle oriented", "O")
        self.connect_button = KeyButton("Connect", "J")
        self.address = label()
        self.address.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.address.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.switches: dict[Fault, KeyCheckBox] = {
            fault: KeyCheckBox(name, key) for fault, (key, name, _) in FAULT_SWITCHES.items()
        }
        grid, boxes = QGridLayout(), [*self.switches.values(), self.oriented]
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        for number, box in enumerate(boxes):
            grid.addWidget(box, *divmod(number, 3))
        for box in (self.serving, *boxes):
            self._bind(box, box.key)
        self._bind(self.connect_button, self.connect_button.key)
        self._faults = panel(grid, "clear")
        top = row(self.serving, (self.address, 1), self.connect_button, spacing=12)
        self.setLayout(column(top, self._faults, spacing=2))

    def _bind(self, widget: QAbstractButton, key: str) -> None:
        widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keys stay with the instrument
        widget.setToolTip(with_key(BY_KEY[key].meaning, key))
        widget.clicked.connect(partial(self._use, key))

    def _use(self, key: str, _checked: bool = False) -> None:
        self.used.emit(BY_KEY[key])

    def draw(self) -> None:
        server = self._practice.server
        self.setVisible(self._practice.world.digital)
        self.serving.setChecked(server is not None)
        self._faults.setVisible(server is not None)
        self.connect_button.setVisible(server is not None)
        if server is None:
            self.address.setText("Off. It lets you rehearse the live link.")
            return
        self.address.setText(f"{server.address}, in use" if server.connected else server.address)
        self.oriented.setChecked(server.station.oriented)
        for fault, box in self.switches.items():
            box.setChecked(fault in server.faults)
