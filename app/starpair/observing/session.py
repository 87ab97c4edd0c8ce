"""The open book as the window sees it: edits saved at once, undo, and who is listening."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from starpair.atomic_write import SaveError
from starpair.book.book import Book
from starpair.book.setup import Setup, book_setup
from starpair.book.storage import BookFile, unused_path
from starpair.folders import books_folder
from starpair.link.time_watch import TimeWatch
from starpair.methods.registry import METHODS
from starpair.observing.time_source import ComputerClock, TimeSource
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import ReducedPage, Reducer
from starpair.station.book_reduction import book_reducer

UNDO_STEPS = 500


class Event(Enum):
    OPENED = auto()  # another book
    EDITED = auto()  # the book's content
    MOVED = auto()  # the page or row in hand
    STORED = auto()  # only the file, or the state of saving


class Session:
    """One book at a time. A book without a file gets one in the books folder at its first edit.

    If a save fails the edit still stands, a rescue copy is tried, `trouble` says what happened,
    and every later edit tries again.
    """

    def __init__(self, book: Book | None = None, methods: MethodList = METHODS) -> None:
        self.methods = methods
        self.book = book or Book.new()
        self.file: BookFile | None = None
        self.trouble: SaveError | None = None
        self.rescued_to: Path | None = None
        self.page_index = 0
        self.row_index = 0
        self.reducer = book_reducer(methods=self.methods)
        self.time_source: TimeSource = ComputerClock()
        self.time_watch = TimeWatch()  # it outlasts a book, and no book starts it
        self._page: tuple[object, ReducedPage | None] = None, None
        self._undone: list[tuple[Book, int, int]] = []
        self._history: deque[tuple[Book, int, int]] = deque(maxlen=UNDO_STEPS)
        self._listeners: list[Callable[[Event], None]] = []

    @property
    def setup(self) -> Setup:
        return book_setup(self.book.head)

    @property
    def folder(self) -> Path:
        """Where the book lies, or will."""
        return self.file.path.parent if self.file else books_folder()

    @property
    def page(self) -> ReducedPage | None:
        """The page in hand, reduced."""
        wanted = self.book, self.page_index, self.reducer
        if self._page[0] != wanted:  # finding its clock correction walks the whole book
            self._page = wanted, self.reducer.page(*wanted[:2]) if self.book.pages else None
        return self._page[1]

    def page_at(self, index: int) -> ReducedPage:
        """Any page, reduced."""
        in_hand = self.page if index == self.page_index else None
        return in_hand or self.reducer.page(self.book, index)

    def now_mjd(self) -> float:
        return self.time_source.utc_mjd()

    def listen(self, listener: Callable[[Event], None], first: bool = False) -> None:
        self._listeners.insert(0 if first else len(self._listeners), listener)

    def stop_listening(self, listener: Callable[[Event], None]) -> None:
        self._listeners.remove(listener)

    def open(self, path: Path) -> None:
        """Raises InputError, leaving the present book open, if the file is no book."""
        file = BookFile(path)
        self.begin(file.read(), file)

    def begin(
        self, book: Book, file: BookFile | None = None, reducer: Reducer | None = None
    ) -> None:
        """`reducer` is one that has already been at work on this book."""
        self.book, self.file, self.trouble, self.rescued_to = book, file, None, None
        self.page_index = self.row_index = 0
        self.reducer = reducer or book_reducer(methods=self.methods)
        self._history.clear()
        self._undone.clear()
        self._tell(Event.OPENED)

    def edit(self, book: Book, page: int | None = None, row: int | None = None) -> None:
        """Make a changed book the present one and save it; `page` and `row` move there too."""
        if book is self.book:
            self.go_to(page, row)
            return
        self._history.append(self._state())
        self._undone.clear()
        self._restore(book, *self._position(page, row))

    def go_to(self, page: int | None = None, row: int | None = None) -> None:
        position = self._position(page, row)
        if position != (self.page_index, self.row_index):
            self.page_index, self.row_index = position
            self._tell(Event.MOVED)

    def undo(self) -> None:
        if self._history:
            self._undone.append(self._state())
            self._restore(*self._history.pop())

    def redo(self) -> None:
        if self._undone:
            self._history.append(self._state())
            self._restore(*self._undone.pop())

    def use_places(self, places: str) -> None:
        """Reduce with the book's typed places ("book") or the catalogue's ("catalogue")."""
        self.reducer = book_reducer(places, self.methods)
        self._tell(Event.EDITED)

    def save(self, *, overwrite: bool = False) -> None:
        """Try again after a failure; `overwrite` replaces a file that was changed from outside."""
        self._save(overwrite)
        self._tell(Event.STORED)

    def save_as(self, path: Path) -> None:
        """Go on in another file. Raises SaveError and stays with the old one if that fails."""
        file = BookFile(path)
        file.save(self.book)
        self.file, self.trouble, self.rescued_to = file, None, None
        self._tell(Event.STORED)

    def reload(self) -> None:
        """Take the file as it is on disk. Undo brings back what the window held."""
        if self.file:
            book = self.file.read()
            self.file.take_rescued()
            self.trouble = self.rescued_to = None
            self._history.append(self._state())
            self._undone.clear()
            self._restore(book, self.page_index, self.row_index, save=False)

    def _state(self) -> tuple[Book, int, int]:
        return self.book, self.page_index, self.row_index

    def _position(self, page: int | None, row: int | None) -> tuple[int, int]:
        page = self.page_index if page is None else page
        same_row = self.row_index if page == self.page_index else 0
        return page, same_row if row is None else row

    def _restore(self, book: Book, page: int, row: int, save: bool = True) -> None:
        self.book, self.row_index = book, row
        self.page_index = max(min(page, len(book.pages) - 1), 0)
        if save:
            self._save()
        self._tell(Event.EDITED)

    def _save(self, overwrite: bool = False) -> None:
        if self.file is None:
            self.file = BookFile(self._first_path())
        try:
            self.file.save(self.book, overwrite=overwrite)
        except SaveError as error:
            self.trouble, self.rescued_to = error, self.file.rescue(self.book)
            return
        if self.rescued_to:
            self.file.take_rescued()
        self.trouble = self.rescued_to = None

    def _first_path(self) -> Path:
        folder, setup = books_folder(), self.setup
        with suppress(OSError):  # the save that follows reports it
            folder.mkdir(parents=True, exist_ok=True)
        name = setup.station.name or setup.title or "Field book"
        return unused_path(folder, f"Practice {name}" if setup.simulated else name)

    def _tell(self, event: Event) -> None:
        for listener in list(self._listeners):
            listener(event)
