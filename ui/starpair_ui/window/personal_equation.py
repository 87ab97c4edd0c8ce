"""Carrying a personal equation from the simulator into a real book."""

from collections.abc import Callable
from pathlib import Path

from starpair.book.setup import PersonalEquation
from starpair.observing.session import Session
from starpair.station.personal_equation import personal_equation_text, with_personal_equation
from starpair_ui.window.documents import Documents
from starpair_ui.window.preferences import Preferences

_KEPT = "personal_equation"


class PersonalEquationKeeper:
    def __init__(
        self,
        session: Session,
        documents: Documents,
        preferences: Preferences,
        say: Callable[[str], None],
    ) -> None:
        self._session, self._documents = session, documents
        self._preferences, self._say = preferences, say

    def adopt(self, personal: PersonalEquation, path: Path | None) -> None:
        """Open the book at `path` and write it there; for None, keep it for the next new book."""
        if path is None:
            self._preferences.keep(**{_KEPT: f"{personal.late_s} {personal.sigma_s}"})
            self._say(f"The next new book will state {personal_equation_text(personal)}.")
        elif self._documents.open(path):
            self._write(personal)

    def hand_to_new_book(self) -> None:
        """Only once: the book after that may be another observer's."""
        try:
            late_s, sigma_s = map(float, self._preferences.text(_KEPT).split())
        except ValueError:  # none is kept
            return
        self._preferences.keep(**{_KEPT: ""})
        self._write(PersonalEquation(late_s, sigma_s))

    def _write(self, personal: PersonalEquation) -> None:
        self._session.edit(with_personal_equation(self._session.book, personal))
        self._say(
            f"This book now states your personal equation, {personal_equation_text(personal)}. "
            "Ctrl+Z takes it back."
        )
