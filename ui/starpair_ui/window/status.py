"""The line at the foot of the window: passing messages, and where the book is saved."""

import sys
import traceback
from types import TracebackType

from PySide6.QtWidgets import QSizePolicy, QStatusBar

from starpair.observing.session import Event, Session
from starpair_ui.widgets.basics import label

_MESSAGE_MS = 12_000


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.state = label(role="hint")
        self.state.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.state.setContentsMargins(0, 0, 8, 0)
        self.addPermanentWidget(self.state)
        self.setSizeGripEnabled(False)
        session.listen(self._refresh)

    def say(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MS)

    def catch_faults(self) -> None:
        """A fault in the program is reported here without ending it, since the night must go on."""

        def report(
            kind: type[BaseException], error: BaseException, trace: TracebackType | None
        ) -> None:
            traceback.print_exception(kind, error, trace)
            self.say(f"Starpair has a fault ({kind.__name__}: {error}). Check your last entry.")

        sys.excepthook = report

    def _refresh(self, event: Event) -> None:
        session, file = self._session, self._session.file
        if event == Event.OPENED:
            self.clearMessage()
        parts = ["SIMULATED"] if session.setup.simulated else []
        if session.reducer.places == "catalogue":
            parts.append("catalogue places")
        if session.trouble:
            parts.append("NOT SAVED")
        elif file:
            parts.append(f"saved in {file.path.parent.name[:24]}/{file.path.name[:48]}")
        elif session.book.pages:
            parts.append("the first entry saves it in your books folder")
        self.state.setText(" · ".join(parts))
