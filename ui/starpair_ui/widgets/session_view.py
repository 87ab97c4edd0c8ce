"""The base of every widget that shows the open book."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from starpair.observing.session import Event, Session


class SessionView(QWidget):
    """`refresh` is called when the session changes; a hidden view catches up when it is shown,
    so that an entry in the field book never waits for the other workspaces."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._missed: set[Event] = {Event.OPENED}
        listener = self._hear
        session.listen(listener)
        self.destroyed.connect(lambda: session.stop_listening(listener))

    def refresh(self, events: set[Event]) -> None:
        """Bring the view up to date; `events` is all that has happened since the last time."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()
        super().showEvent(event)

    def _hear(self, event: Event) -> None:
        self._missed.add(event)
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        events, self._missed = self._missed, set()
        if events:
            self.refresh(events)
