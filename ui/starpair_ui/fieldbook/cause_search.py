"""Looking for the likely cause of a misfit, in the pauses between entries."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from starpair.diagnosis.search import LikelyCause, likely_causes, with_causes
from starpair.observing.session import Event, Session
from starpair.reduction.reducer import ReducedPage
from starpair_ui.widgets.jobs import Jobs, Progress, is_cancelled

PAUSE_MS = 700  # longer than the gap between two keys of one reading
_KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)


class CauseSearch(QObject):
    """Holds the causes for the book as it now is, and forgets them at every edit. It searches
    the page in hand and, while `whole_book` is set, the others too.

    Python runs one thread at a time, so a search would slow an entry even from its own thread.
    It therefore stops at the first key that is pressed, and begins again after the next pause.
    """

    found = Signal()
    failed = Signal(str)
    _found_in_thread = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._whole_book = session, False
        self._causes: dict[int, Sequence[LikelyCause]] = {}
        self._watched: QObject | None = None
        self.jobs, self._pause = Jobs(self), QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._search_next)
        self.jobs.busy_changed.connect(self._watch_keys)
        self.jobs.failed.connect(self._report)
        self._found_in_thread.connect(self.found, Qt.ConnectionType.QueuedConnection)
        listener = self._hear
        session.listen(listener, first=True)  # so that no view is shown the old book's causes
        self.destroyed.connect(lambda: session.stop_listening(listener))
        self._wait()

    @property
    def finished(self) -> bool:
        return self._next_page() is None

    def of_page(self, index: int) -> Sequence[LikelyCause]:
        return self._causes.get(index, ())

    def explained(self, page: ReducedPage) -> ReducedPage:
        """With its causes, as far as they are known, in place of the accused rows."""
        return with_causes(page, self.of_page(page.number - 1))

    def cover_whole_book(self, wanted: bool) -> None:
        self._whole_book = wanted
        if wanted and not self.jobs.busy:
            self._pause.start(0)

    def explainer(self) -> Callable[[ReducedPage, Progress], ReducedPage]:
        """Like `explained`, for another thread, and searching a page first if need be: a sheet
        must never be printed without its causes."""
        book, reducer, causes = self._session.book, self._session.reducer.copy(), self._causes

        def explain(page: ReducedPage, progress: Progress) -> ReducedPage:
            index = page.number - 1
            if index not in causes:
                found = likely_causes(book, index, reducer, partial(is_cancelled, progress))
                progress(0.0)  # raises if the search was cut short, which proves nothing
                causes[index] = found
                if found:
                    self._found_in_thread.emit()
            return with_causes(page, causes[index])

        return explain

    def stop(self) -> None:
        self._pause.stop()
        self.jobs.cancel()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _KEY_EVENTS:
            self._wait()
        return False

    def _watch_keys(self, busy: bool) -> None:
        """Only the focused widget is watched. A Python filter on the whole application is handed
        half-built widgets too, and crashes."""
        if self._watched is not None:
            with suppress(RuntimeError):  # it was deleted meanwhile
                self._watched.removeEventFilter(self)
        self._watched = QApplication.focusWidget() if busy else None
        if self._watched is not None:
            self._watched.installEventFilter(self)

    def _hear(self, event: Event) -> None:
        if event in (Event.OPENED, Event.EDITED):
            self._causes = {}  # a new one, since a sheet's thread may still write to the old
        if event != Event.STORED:
            self._wait()

    def _wait(self) -> None:
        self.jobs.cancel()
        self._pause.start(PAUSE_MS)

    def _next_page(self) -> int | None:
        count = len(self._session.book.pages)
        wanted = [self._session.page_index, *(range(count) if self._whole_book else ())]
        return next((k for k in wanted if k < count and k not in self._causes), None)

    def _search_next(self) -> None:
        if (index := self._next_page()) is None:
            return
        book, reducer = self._session.book, self._session.reducer.copy()

        def work(progress: Progress) -> Sequence[LikelyCause]:
            return likely_causes(book, index, reducer, partial(is_cancelled, progress))

        self.jobs.start(work, partial(self._keep, index))

    def _keep(self, index: int, causes: Sequence[LikelyCause]) -> None:
        self._causes[index] = causes
        if causes:
            self.found.emit()
        self._search_next()

    def _report(self, why: str) -> None:
        self.failed.emit(f"The search for a likely mistake failed ({why}).")
