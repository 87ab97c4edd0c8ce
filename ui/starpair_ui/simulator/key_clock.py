"""When a key really went down, however long the window took to hear of it."""

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QGuiApplication, QInputEvent, QWindow

from starpair_ui.look.style import application

_KEYS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
_INPUT = (*_KEYS, QEvent.Type.KeyRelease, QEvent.Type.MouseMove, QEvent.Type.MouseButtonPress)
_LONGEST_DELAY_S = 5.0  # beyond this the window system's clock has wrapped or slept
_DRIFT = 1e-4  # the two clocks may run apart by this much


class KeyClock(QObject):
    """The window system stamps each event by a clock of its own. The event that arrived most
    promptly ties that clock to the monotonic one, and so shows how late any other is."""

    def __init__(self, parent: QObject, monotonic: Callable[[], float] = time.perf_counter) -> None:
        super().__init__(parent)
        self._monotonic = monotonic
        self._tie: tuple[float, float] | None = None  # the least offset, and when it was seen
        self._pressed_s: float | None = None
        self._forget = QTimer(self, singleShot=True, interval=0)
        self._forget.timeout.connect(self._handled)
        application().focusWindowChanged.connect(self.watch)

    def watch(self, window: QWindow | None = None) -> None:
        """A window sees each key before its widgets and shortcuts do."""
        if window := window or QGuiApplication.focusWindow():
            window.installEventFilter(self)

    def delay_s(self) -> float:
        """How long ago the key now being handled went down; zero if none is."""
        return 0.0 if self._pressed_s is None else self._monotonic() - self._pressed_s

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _INPUT and isinstance(event, QInputEvent) and event.timestamp():
            self.note(event.timestamp() / 1000, event.type() in _KEYS)
        return False

    def note(self, stamp_s: float, is_press: bool) -> None:
        now_s = self._monotonic()
        offset_s = now_s - stamp_s
        if self._tie:
            least_s = self._tie[0] + _DRIFT * (now_s - self._tie[1])
            offset_s = least_s if 0 < offset_s - least_s < _LONGEST_DELAY_S else offset_s
        self._tie = offset_s, now_s
        self._pressed_s = stamp_s + offset_s if is_press else None
        self._forget.start()

    def _handled(self) -> None:
        self._pressed_s = None
