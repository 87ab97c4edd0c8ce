"""Opening or reducing a book that takes seconds, with a word on how far it is."""

import time
from collections.abc import Callable

from PySide6.QtWidgets import QStatusBar

from starpair.book.book import Book
from starpair.book.storage import BookFile
from starpair.observing.session import Event, Session
from starpair.reduction.method import Goal
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import book_reducer
from starpair_ui.widgets.jobs import wait_for

_Say = Callable[[str], None]
_QUICK_BYTES = 300_000  # read in about a third of a second
_PATIENCE_S = 0.3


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


def reduce_with_word(session: Session, status: QStatusBar, event: Event) -> None:
    """Reduce the coast page in hand before any view asks for it. After a change of the tide or
    of a mark all earlier soundings are done anew, and an entry beside a logger's series fits
    the whole series again; the status line then says so."""
    pages, in_hand = session.book.pages, session.page_index
    if event not in (Event.EDITED, Event.MOVED) or not pages:
        return
    data = pages[in_hand].data
    method = session.methods.get(str(data.get("method")))
    if method is None or method.goal is not Goal.COAST:
        return
    is_long = event is Event.EDITED and any(field.raw(data) is not None for field in method.bulk)
    said, begun_s = status.currentMessage(), time.monotonic()
    for index in range(in_hand + 1):
        if pages[index].data.get("method") == method.name:
            if is_long or time.monotonic() - begun_s > _PATIENCE_S:
                status.showMessage(f"Reducing page {index + 1} of {len(pages)}…")
                status.repaint()
            session.page_at(index)
    if status.currentMessage() != said:
        status.clearMessage()
