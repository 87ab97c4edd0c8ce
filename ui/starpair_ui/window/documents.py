"""Opening, moving and restoring books, and the questions that keep a reading from being lost."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QDialog, QMainWindow

from starpair.atomic_write import SaveError
from starpair.book.book import Book, open_book
from starpair.book.storage import BookFile
from starpair.errors import InputError
from starpair.folders import books_folder
from starpair.observing.session import Event, Session
from starpair_ui.widgets.basics import TextTable, ask, button, column, label, row, run_dialog
from starpair_ui.widgets.files import BOOK_PATTERNS, choose_to_open, choose_to_save
from starpair_ui.window.long_books import read_patiently, ready_reducer
from starpair_ui.window.preferences import Preferences


def _lock(file: BookFile) -> QLockFile | None:
    """None if another window has the book. A lock whose process has died is taken over, and a
    folder in which no lock can be made does not stand in the way."""
    with suppress(OSError):
        file.private_folder.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(file.private_folder / "lock"))
    lock.setStaleLockTime(0)
    return (
        None
        if not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError
        else lock
    )


class Documents:
    def __init__(self, window: QMainWindow, session: Session, preferences: Preferences) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._lock: QLockFile | None = None
        self._locked: Path | None = None
        session.listen(self._follow_file)

    @property
    def folder(self) -> Path:
        file = self._session.file
        return (
            file.path.parent
            if file
            else next((p.parent for p in self._preferences.recent), books_folder())
        )

    def is_open(self, path: Path) -> bool:
        return self._session.file is not None and self._session.file.path == path.resolve()

    def may_leave(self) -> bool:
        """Whether the open book may be closed: it is saved, or the user agrees to lose it."""
        session = self._session
        if session.trouble:
            session.save()
        if session.trouble is None:
            return True
        kept = (
            f"\n\nA copy with all entries is at {session.rescued_to}." if session.rescued_to else ""
        )
        answer = ask(
            self._window, f"{session.trouble}.{kept}", "Save elsewhere…", "Leave it unsaved"
        )
        return answer == "Leave it unsaved" or (answer is not None and self.save_as())

    def choose(self) -> bool:
        path = choose_to_open(self._window, "Open a book", self.folder, BOOK_PATTERNS)
        return path is not None and self.open(path)

    def open(self, path: Path) -> bool:
        file = BookFile(path)
        if self.is_open(path):
            return True
        try:
            book = read_patiently(file, self._say)
        except InputError as error:
            if file.copies() and ask(self._window, str(error), "Open an earlier copy…"):
                copy = self._choose_copy(file)
                return copy is not None and self.begin(copy)
            if not file.copies():
                ask(self._window, str(error))
            return False
        if not self.may_leave():
            return False
        if (lock := _lock(file)) is None:
            question = f"{path.name} is open in another window. Entries here go to a new file."
            return bool(ask(self._window, question, "Work on a copy")) and self.begin(book)
        lock.unlock()
        self._begin(book, file)
        self._offer_rescued(file)
        return True

    def begin(self, book: Book) -> bool:
        """A book with no file yet: a new one, an example or a copy."""
        if not self.may_leave():
            return False
        self._begin(book)
        return True

    def _begin(self, book: Book, file: BookFile | None = None) -> None:
        self._session.begin(book, file, ready_reducer(book, self._session.methods, self._say))

    def _say(self, text: str) -> None:
        self._window.statusBar().showMessage(text)

    def save_as(self) -> bool:
        file = self._session.file
        proposal = file.path if file else self.folder / "Field book.toml"
        path = choose_to_save(self._window, "Save the book as", proposal, BOOK_PATTERNS)
        if path is None:
            return False
        try:
            if path.resolve() != self._locked and _lock(BookFile(path)) is None:
                raise SaveError(f"{path.name} is open in another Starpair window")
            self._session.save_as(path)
        except SaveError as error:
            ask(self._window, f"{error}.")
            return False
        return True

    def reload(self) -> None:
        try:
            self._session.reload()
        except InputError as error:
            ask(self._window, str(error))

    def restore(self) -> None:
        """Bring back an earlier copy, as an edit that can be undone."""
        file = self._session.file
        if file is None or not file.copies():
            ask(self._window, "There is no earlier copy of this book yet.")
        elif book := self._choose_copy(file):
            self._session.edit(book)

    def release(self) -> None:
        if self._lock:
            self._lock.unlock()
        self._lock = self._locked = None

    def _follow_file(self, event: Event) -> None:
        file = self._session.file
        if (file and file.path) != self._locked:
            self.release()
            if file:
                self._lock, self._locked = _lock(file), file.path
                self._preferences.note_recent(file.path)

    def _offer_rescued(self, file: BookFile) -> None:
        if rescued := file.take_rescued():
            question = "Last time, some entries could not be saved here. A copy was kept."
            if ask(self._window, question, "Bring them back"):
                with suppress(InputError):
                    self._session.edit(open_book(rescued))

    def _choose_copy(self, file: BookFile) -> Book | None:
        books, rows = [], []
        for path in file.copies():
            with suppress(InputError):
                book = open_book(path)
                readings = sum(
                    len(book.rows(("page", k, "readings"))) for k in range(len(book.pages))
                )
                books.append(book)
                rows.append(
                    [
                        path.stem[:19].replace(".", ":"),
                        str(len(book.pages)),
                        str(readings),
                        path.stem[27:],
                    ]
                )
        dialog, table = QDialog(self._window), TextTable()
        dialog.setWindowTitle("Earlier copies")
        table.fill(["Kept at", "Pages", "Rows", ""], rows)
        table.selectRow(0)
        table.activated.connect(dialog.accept)
        note = label(
            "A copy is kept at the first entry after opening, and every ten minutes of work.",
            "hint",
            wrap=True,
        )
        buttons = row(
            None,
            button("Cancel  Esc", dialog.reject),
            button("Restore  Enter", dialog.accept, role="primary"),
        )
        dialog.setLayout(column(table, note, buttons, margin=10))
        dialog.resize(560, 400)
        return books[table.currentRow()] if run_dialog(dialog) and books else None
