"""Long work off the interface thread, with progress and a way to cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QProgressBar, QWidget

from starpair_ui.widgets.basics import button, row

# The work calls this with the fraction done; it raises CancelledError once that is wanted.
Progress = Callable[[float], None]
_T = TypeVar("_T")
_REPAINT_S = 0.1


def is_cancelled(progress: Progress) -> bool:
    """For work that asks whether to stop, rather than being interrupted."""
    try:
        progress(0.0)
    except (CancelledError, RuntimeError):  # the latter if the window was closed
        return True
    return False


class Jobs(QObject):
    """Runs one job at a time. Starting another cancels the one before, whose result is dropped."""

    progressed = Signal(float)
    busy_changed = Signal(bool)
    failed = Signal(str)
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._stop: threading.Event | None = None
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._stop is not None

    def start(self, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        """`work` runs in a thread and must touch no widget; `done` gets its result here."""
        self.cancel()
        stop = self._stop = threading.Event()

        def progress(fraction: float) -> None:
            if stop.is_set():
                raise CancelledError
            self.progressed.emit(fraction)

        def run() -> None:
            try:
                outcome = work(progress)
            except Exception as error:
                outcome = error
            with suppress(RuntimeError):  # the window was closed meanwhile
                self._ended.emit(stop, done, outcome)

        self.busy_changed.emit(True)
        threading.Thread(target=run, daemon=True).start()

    def cancel(self) -> None:
        if self._stop:
            self._stop.set()
            self._stop = None
            self.busy_changed.emit(False)

    def _deliver(self, stop: threading.Event, done: Callable[[Any], None], outcome: Any) -> None:
        if stop is self._stop:
            self._stop = None
            self.busy_changed.emit(False)
            if isinstance(outcome, Exception):
                self.failed.emit(str(outcome))
            else:
                done(outcome)


def wait_for(work: Callable[[Callable[[str], None]], _T], say: Callable[[str], None]) -> _T:
    """For work that nothing can go on without. The window is repainted meanwhile, but keys and
    clicks wait. `work` runs in a thread, and is handed a function that says how far it is."""
    words: list[str] = []
    QApplication.setOverrideCursor(QApplication.overrideCursor() or Qt.CursorShape.WaitCursor)
    try:
        with ThreadPoolExecutor(1) as pool:
            outcome = pool.submit(work, words.append)
            while wait([outcome], _REPAINT_S).not_done:
                say(words[-1] if words else "")
                QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            return outcome.result()
    finally:
        QApplication.restoreOverrideCursor()
        say("")


@cache
def import_meanwhile(modules: tuple[str, ...]) -> None:
    """So that the entry which first needs them does not wait."""
    for module in modules:
        threading.Thread(target=import_module, args=(module,), daemon=True).start()


class JobBar(QWidget):
    """A progress bar with a Cancel button, visible only while a job runs."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._bar = QProgressBar()
        self.setLayout(row((self._bar, 1), button("Cancel", jobs.cancel, "Esc")))
        jobs.progressed.connect(self._advance)
        jobs.busy_changed.connect(self._show)
        self.hide()

    def _advance(self, fraction: float) -> None:
        self._bar.setValue(round(fraction * 100))

    def _show(self, busy: bool) -> None:
        self._bar.setValue(0)
        self.setVisible(busy)
