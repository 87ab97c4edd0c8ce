"""What seldom matters, kept behind one button."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLayout, QWidget

from starpair_ui.widgets.basics import button, column, panel, row


class Fold(QWidget):
    """A click, Space, Enter or `key` opens and closes it."""

    toggled = Signal(bool)

    def __init__(self, content: QWidget | QLayout, title: str = "More", key: str = "") -> None:
        super().__init__()
        self.content = content if isinstance(content, QWidget) else panel(content, "clear")
        self._title = title
        self.button = button(title, lambda: self.set_open(not self.is_open), key, "fold")
        self.setLayout(column(row(self.button, None), self.content, spacing=4))
        self.setFocusProxy(self.button)
        self.set_open(False)

    @property
    def is_open(self) -> bool:
        return not self.content.isHidden()

    def set_open(self, is_open: bool = True) -> None:
        self.content.setVisible(is_open)
        self.button.setText(f"{'▾' if is_open else '▸'} {self._title}")
        self.toggled.emit(is_open)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.button.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.button.click()
        else:
            super().keyPressEvent(event)
