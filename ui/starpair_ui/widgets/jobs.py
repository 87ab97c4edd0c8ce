"""Long work off the interface thread, with progress and a way to cancel it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from starpair_ui.widgets.basics import button, row

# The work calls this with the fraction done; it raises CancelledError once that is wanted.
Progress = Callable[[float], None]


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
