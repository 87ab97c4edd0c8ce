"""Typing and looking, as an observer does."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QImage, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def show(qtbot, widget, size=(1366, 740)):
    """Show a top-level widget at a laptop's size, active so that its shortcuts work."""
    qtbot.addWidget(widget)
    widget.resize(*size)
    widget.show()
    activate(widget)
    return widget


def activate(widget):
    """Qt calls a dialog active as soon as its parent is, so this waits for the keyboard itself."""
    for _ in range(400):
        widget.activateWindow()
        QApplication.processEvents()
        if QApplication.activeWindow() is widget.window():
            return
        QTest.qWait(5)
    raise AssertionError("the window did not become active")


def _receiver():
    app = QApplication
    receiver = app.activePopupWidget() or app.focusWidget() or app.activeWindow()
    assert receiver, "no window is active"
    return receiver


def press(*keys):
    """Press keys such as "Return" or "Ctrl+Z" wherever the focus is."""
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(_receiver(), combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()


def type_text(text):
    """Type wherever the focus is; a line feed is Enter."""
    for character in text:
        if character == "\n":
            press("Return")
        elif character.isascii():
            QTest.keyClicks(_receiver(), character)
        else:
            event = QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character)
            QApplication.sendEvent(_receiver(), event)


def not_red(widget):
    """How many of a widget's pixels hold any green or blue."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)
    return int(np.count_nonzero(pixels[:, 1] | pixels[:, 2]))
