"""Keys shown quietly: as a small cap beside a label, never run into its words."""

from functools import cache

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionButton,
    QStylePainter,
    QTabBar,
    QTabWidget,
    QWidget,
)

from starpair_ui.look import theme

_GAP_PX = 6  # between a label and its cap
_PADDING_PX = 3  # inside the cap
_SMALLER_PX = 3  # than the label's type


@cache
def key_name(key: str) -> str:
    """As this desktop writes it: Ctrl is ⌘ on a Mac. Words such as "← →" stay as they are."""
    if key in ("Enter", "Esc"):
        return key
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText) or key


def with_key(text: str, key: str) -> str:
    """For a tooltip or a sentence, which can hold no cap."""
    return f"{text.rstrip('…')} ({key_name(key)})" if key else text


def _cap_font(widget: QWidget) -> QFont:
    font = QFont(widget.font())
    font.setPixelSize(max(widget.fontInfo().pixelSize() - _SMALLER_PX, 9))
    font.setBold(False)
    return font


def _cap_size(widget: QWidget, key: str) -> QSize:
    metrics = QFontMetrics(_cap_font(widget))
    width = metrics.horizontalAdvance(key_name(key)) + 2 * _PADDING_PX + 2
    return QSize(max(width, metrics.height() + 3), metrics.height() + 3)


def _room_px(widget: QWidget, key: str) -> int:
    return _cap_size(widget, key).width() + _GAP_PX if key else 0


def _draw_cap(painter: QPainter, widget: QWidget, key: str, left_px: int) -> None:
    size, colours = _cap_size(widget, key), theme.current()
    box = QRect(left_px, (widget.height() - size.height()) // 2, size.width(), size.height())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QColor(colours.line))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
    painter.setFont(_cap_font(widget))
    painter.setPen(QColor(colours.dim if widget.isEnabled() else colours.line))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, key_name(key))


class KeyCap(QWidget):
    """A cap by itself, to stand beside any label."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = key
        self.setAccessibleName(key_name(key))
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return _cap_size(self, self.key)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _draw_cap(painter, self, self.key, 0)


class KeyButton(QPushButton):
    """Shows `key` as a cap without binding it. "Label  Key", with two spaces, sets both."""

    def __init__(self, text: str, key: str = "") -> None:
        super().__init__()
        self.key = key
        self.setText(text)

    def setText(self, text: str) -> None:
        words, _, key = text.partition("  ")
        self.key = key.strip() or self.key
        super().setText(words)
        if self.key:
            self.setToolTip(with_key(words, self.key))

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(_room_px(self, self.key), 0)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.key:
            super().paintEvent(event)
            return
        option, room_px = QStyleOptionButton(), _room_px(self, self.key)
        self.initStyleOption(option)
        words_px = self.fontMetrics().size(Qt.TextFlag.TextShowMnemonic, self.text()).width()
        painter = QStylePainter(self)
        with painter:
            painter.drawControl(QStyle.ControlElement.CE_PushButtonBevel, option)
            option.rect = self.rect().adjusted(0, 0, -room_px, 0)
            painter.drawControl(QStyle.ControlElement.CE_PushButtonLabel, option)
            _draw_cap(painter, self, self.key, (self.width() - room_px + words_px) // 2 + _GAP_PX)


class KeyCheckBox(QCheckBox):
    def __init__(self, text: str, key: str) -> None:
        super().__init__(text)
        self.key = key
        self.setToolTip(with_key(text, key))

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(_room_px(self, self.key), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            _draw_cap(painter, self, self.key, super().sizeHint().width() + _GAP_PX // 2)


def add_tab(tabs: QTabWidget, page: QWidget, name: str, key: str) -> None:
    """A tab with its key as a cap. The key is not bound."""
    index, cap = tabs.addTab(page, name), KeyCap(key)
    if not tabs.tabBar().styleSheet():
        tabs.tabBar().setStyleSheet("QTabBar::tab { padding-right: 2px; }")
    tabs.setTabToolTip(index, with_key(name, key))
    # The bar does not resize a cap when the type changes, so the cap keeps one size of type.
    cap.setStyleSheet("font-size: 13px")
    cap.ensurePolished()
    # The spare width sets the cap nearer to its own name than to the next.
    cap.resize(cap.sizeHint() + QSize(3 * _GAP_PX, 0))
    cap.setParent(tabs.tabBar())  # or PySide6 6.8 deletes it while the bar still points to it
    tabs.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, cap)
