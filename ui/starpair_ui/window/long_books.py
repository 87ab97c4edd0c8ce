"""Opening a book that takes seconds, with a word on how far it is."""

from collections.abc import Callable

from starpair.book.book import Book
from starpair.book.storage import BookFile
from starpair.reduction.method import Goal
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import book_reducer
from starpair_ui.widgets.jobs import wait_for

_Say = Callable[[str], None]
_QUICK_BYTES = 300_000  # read in about a third of a second


def read_patiently(file: BookFile, say: _Say) -> Book:
    """Raises InputError."""

    def read(tell: _Say) -> Book:
        tell(f"Reading {file.path.name}…")
        return file.read()

    try:
        is_long = file.path.stat().st_size > _QUICK_BYTES
    except OSError:  # reading says why
        is_long = False
    return wait_for(read, say) if is_long else file.read()


def ready_reducer(book: Book, methods: MethodList, say: _Say) -> Reducer:
    """One that has done the tides and soundings. Each such page rests on those before it, and a
    tide's fit loads a slow library, so turning to any of them could take seconds."""
    reducer = book_reducer(methods=methods)
    named = (methods.get(str(page.data.get("method"))) for page in book.pages)
    slow = [k for k, method in enumerate(named) if method and method.goal is Goal.COAST]

    def reduce(tell: _Say) -> None:
        for index in slow:
            tell(f"Reducing page {index + 1} of {len(book.pages)}…")
            reducer.page(book, index)

    if slow:
        wait_for(reduce, say)
    return reducer
