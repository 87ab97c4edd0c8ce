"""What no palette can make red: the text cursor, the pictures in Qt's dialogs, and title bars."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from starpair_ui.look import theme

_LARGER_THAN_ANY_BOX_PX = 8000


class RedFilter(QWidget):
    """Lies over a widget like red glass."""

    def __init__(self, box: QWidget) -> None:
        super().__init__(box)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setStyleSheet("background: transparent")
        self.resize(_LARGER_THAN_ANY_BOX_PX, _LARGER_THAN_ANY_BOX_PX)
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        if theme.current().is_night:
            with QPainter(self) as painter:
                if (host := self.parentWidget()) and host.isWindow():
                    painter.setPen(QColor(theme.NIGHT.dim))
                    painter.drawRect(host.rect().adjusted(0, 0, -1, -1))
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Multiply)
                painter.fillRect(event.rect(), Qt.GlobalColor.red)


def cover(left: QWidget | None, focused: QWidget | None) -> None:
    """Put a red filter over the focused box; connect this to the application's `focusChanged`.

    Qt draws the text cursor by inverting what lies under it, so no palette can make it red.
    """
    if not theme.current().is_night or focused is None:
        return
    takes_text = focused.testAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
    if takes_text and not focused.findChild(RedFilter):
        RedFilter(focused)


def darken(dialog: QWidget) -> None:
    """At night a dialog has a red line round it instead of the desktop's frame."""
    if theme.current().is_night:
        dialog.setWindowFlag(Qt.WindowType.FramelessWindowHint)
        RedFilter(dialog)
