"""A few options that are all in view, and are passed like one box of a form."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QRadioButton, QWidget

from starpair_ui.widgets.basics import column, literal

_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_Right: 1}


class OptionGroup(QWidget):
    """`options` gives the words for each value. The arrows choose, and Enter moves on."""

    changed = Signal()
    finished = Signal()

    def __init__(self, options: Mapping[Any, str]) -> None:
        super().__init__()
        self.buttons = {value: QRadioButton(literal(words)) for value, words in options.items()}
        self.setProperty("role", "clear")
        self.setLayout(column(*self.buttons.values(), spacing=0))
        for option in self.buttons.values():
            option.setProperty("role", "option")
            option.installEventFilter(self)
            option.toggled.connect(self._follow)
        self.choose(next(iter(options)))

    @property
    def value(self) -> Any:
        return next(value for value, option in self.buttons.items() if option.isChecked())

    def choose(self, value: Any) -> None:
        self.buttons[value].setChecked(True)

    def focus(self) -> None:
        self.buttons[self.value].setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finished.emit()
        elif key in _STEPS:
            values = [value for value, option in self.buttons.items() if option.isEnabled()]
            self.choose(values[(values.index(self.value) + _STEPS[key]) % len(values)])
            self.focus()
        else:
            return False
        return True

    def _follow(self, checked: bool) -> None:
        if checked:
            self.changed.emit()
