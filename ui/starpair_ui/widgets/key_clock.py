"""When a key or mouse button really went down, however long the window took to hear of it."""

import os
import sys
import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QInputEvent, QKeyEvent, QWindow

from starpair_ui.look.style import application

_Type = QEvent.Type
_PRESSES = (
    _Type.ShortcutOverride,
    _Type.KeyPress,
    _Type.MouseButtonPress,
    _Type.MouseButtonDblClick,
)
_INPUT = (*_PRESSES, _Type.KeyRelease, _Type.MouseMove, _Type.MouseButtonRelease)
_TIMING_KEYS = (Qt.Key.Key_F9, Qt.Key.Key_Space, Qt.Key.Key_F10)
_LONGEST_DELAY_S = 5.0  # beyond this the window system's clock has wrapped or slept
_DRIFT = 1e-4  # the two clocks may run apart by this much
_X11_WRAP_S = 2**32 / 1000
_X11_LONGEST_DELAY_S = 60.0
# X11 repeats a key as a release and a press with one timestamp. No finger is nearly so quick.
_REPEAT_GAP_MS = 10


def _on_local_x11() -> bool:
    """There, events are stamped by the very clock that `time.monotonic` reads."""
    is_local = os.environ.get("DISPLAY", "").startswith(":")
    return sys.platform == "linux" and QGuiApplication.platformName() == "xcb" and is_local


class KeyClock(QObject):
    """The window system stamps each event by a clock of its own. The event that arrived most
    promptly ties that clock to the monotonic one, and so shows how late any other is.

    It also drops the repeats of a held F9, Space or F10, so that one press is one stamp or turn.
    """

    def __init__(self, parent: QObject, monotonic: Callable[[], float] = time.perf_counter) -> None:
        super().__init__(parent)
        self.pointer_moving = False  # while a move of the mouse is being handled
        self._monotonic, self._shares_clock = monotonic, _on_local_x11()
        self._tie: tuple[float, float] | None = None  # the least offset, and when it was seen
        self._pressed_s: float | None = None
        self._released_ms: dict[int, int] = {}
        self._forget = QTimer(self, singleShot=True, interval=0)
        self._forget.timeout.connect(self._handled)
        application().focusWindowChanged.connect(self.watch)

    def watch(self, window: QWindow | None = None) -> None:
        """A window sees each key before its widgets and shortcuts do."""
        if window := window or QGuiApplication.focusWindow():
            window.installEventFilter(self)

    def delay_s(self) -> float:
        """How long ago the key or button now being handled went down; zero if none is."""
        return 0.0 if self._pressed_s is None else self._monotonic() - self._pressed_s

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _INPUT or not isinstance(event, QInputEvent):
            return False
        if event.timestamp():
            self.note(event.timestamp() / 1000, event.type() in _PRESSES)
            self.pointer_moving = event.type() == _Type.MouseMove
        if not isinstance(event, QKeyEvent):
            return False
        if event.key() not in _TIMING_KEYS:
            # An instrument that types its readings is quick too, but has digits between spaces.
            self._released_ms.clear()
        elif self._repeats(event):
            event.accept()  # so that no shortcut takes it either
            return True
        return False

    def _repeats(self, event: QKeyEvent) -> bool:
        """Qt marks X11's repeat only if the press is already queued when it reads the release."""
        if event.type() == _Type.KeyRelease:
            self._released_ms[event.key()] = event.timestamp()
            return False
        released_ms = self._released_ms.get(event.key())
        at_once = released_ms and 0 <= event.timestamp() - released_ms <= _REPEAT_GAP_MS
        return event.isAutoRepeat() or bool(at_once and event.nativeScanCode())

    def note(self, stamp_s: float, is_press: bool) -> None:
        now_s = self._monotonic()
        offset_s = now_s - stamp_s
        if self._shares_clock and (late_s := _x11_delay_s(stamp_s)) < _X11_LONGEST_DELAY_S:
            offset_s -= late_s  # right even for the first event of all
        elif self._tie:
            least_s = self._tie[0] + _DRIFT * (now_s - self._tie[1])
            offset_s = least_s if 0 < offset_s - least_s < _LONGEST_DELAY_S else offset_s
        self._tie = offset_s, now_s
        self._pressed_s = stamp_s + offset_s if is_press else None
        self._forget.start()

    def _handled(self) -> None:
        self._pressed_s, self.pointer_moving = None, False


def _x11_delay_s(stamp_s: float) -> float:
    return (time.monotonic() - stamp_s) % _X11_WRAP_S
