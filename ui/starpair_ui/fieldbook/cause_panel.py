"""The banner that names the likely cause of a misfit, and applies it when asked."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from starpair.diagnosis.search import LikelyCause
from starpair.errors import InputError
from starpair.observing.session import Session
from starpair.report.wording import sentence
from starpair_ui.fieldbook.cause_search import CauseSearch
from starpair_ui.widgets.basics import button, column, label, row

APPLY_KEY, NEXT_KEY = "Ctrl+R", "Ctrl+Shift+R"


class CausePanel(QFrame):
    """Shows one cause at a time, the best first. Its keys belong to the window's menu."""

    said = Signal(str)

    def __init__(self, session: Session, search: CauseSearch) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self._session, self._search = session, search
        self._causes: list[tuple[int, LikelyCause]] = []
        self._shown = 0
        self.heading, self.message = label(role="title", wrap=True), label(wrap=True)
        self.apply_button = button(f"Apply  {APPLY_KEY}", self.apply, role="primary")
        self._next = button(f"Next cause  {NEXT_KEY}", self.show_next)
        self._action = label(role="heading", wrap=True)
        buttons = row(self.apply_button, (self._action, 1), self._next, spacing=8)
        self.setLayout(column(self.heading, self.message, buttons, margin=8, spacing=3))
        self.hide()

    def show_pages(self, indices: Iterable[int]) -> None:
        causes = [(index, cause) for index in indices for cause in self._search.of_page(index)]
        if causes != self._causes:
            self._shown = 0
        self._causes = causes
        self._show()

    def show_next(self) -> None:
        if self._causes:
            self._shown = (self._shown + 1) % len(self._causes)
            self._show()

    def apply(self) -> None:
        if not self._causes:
            self.said.emit("No likely cause is shown, so nothing was changed.")
            return
        cause = self._causes[self._shown][1]
        try:
            self._session.edit(cause.applied(self._session.book))
        except InputError as error:
            self.said.emit(str(error))
            return
        self.said.emit(f"Applied: {cause.action}. Ctrl+Z takes it back.")

    def _show(self) -> None:
        self.setVisible(bool(self._causes))
        if not self._causes:
            return
        (index, cause), count = self._causes[self._shown], len(self._causes)
        heading = "Likely mistake"
        if len(self._session.book.pages) > 1:
            heading += f" on page {index + 1}"
        self.heading.setText(f"{heading} ({self._shown + 1} of {count})" if count > 1 else heading)
        self.message.setText(f"{sentence(cause.message)}.")
        self._action.setText(sentence(cause.action))
        self._next.setVisible(count > 1)
