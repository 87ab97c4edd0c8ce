"""Keeping hold of a row while its circles are being read, whatever happens to the book."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from starpair.book.book import Book
from starpair.observing.entry_order import OpenTable, Slot
from starpair.observing.session import Session


class RowAnchor:
    """An edit leaves every other row and page the very same object, so a row is known by that,
    or else by being the only one that changed. `follow` must see each state of the book."""

    def __init__(self, session: Session, slot: Slot) -> None:
        self._session, self._book = session, session.book
        rows = _rows(session.book, slot.page, slot.table)
        self._slot = Slot(slot.page, min(slot.row, len(rows)), slot.table)
        self._row = rows[slot.row] if slot.row < len(rows) else None  # None: not yet begun
        self._is_there, self._is_given_up = True, False
        self._pointing = self._pointing_now()

    @property
    def slot(self) -> Slot | None:
        """None if the row is gone, or is no longer the same pointing."""
        if self._is_given_up or not self._is_there:
            return None
        (times, names), (times_now, names_now) = self._pointing, self._pointing_now()
        if times:  # further threads may have been timed since, and the star's name typed
            same = all(times_now.get(key, [])[: len(own)] == own for key, own in times.items())
        else:
            same = not times_now and names.items() <= names_now.items()
        return self._slot if same else None

    def give_up(self) -> None:
        """Another book is open."""
        self._is_given_up = True

    def follow(self) -> None:
        book = self._session.book
        if self._is_given_up:
            return
        found = self._unchanged_in(book) or (self._edited_in(book) if self._is_there else None)
        self._is_there = found is not None
        if found:
            rows = _rows(book, found.page, found.table)
            self._book, self._slot = book, found
            self._row = rows[found.row] if found.row < len(rows) else None

    def _unchanged_in(self, book: Book) -> Slot | None:
        section = self._book.pages[self._slot.page]
        if section in book.pages:
            return replace(self._slot, page=book.pages.index(section))
        for page, other in enumerate(book.pages):
            if self._row is not None and other not in self._book.pages:
                for index, row in enumerate(_rows(book, page, self._slot.table)):
                    if row is self._row:
                        return replace(self._slot, page=page, row=index)
        return None

    def _edited_in(self, book: Book) -> Slot | None:
        slot = self._slot
        if not _differ_only_at(self._book.pages, book.pages, slot.page):
            return None
        before, after = (_rows(each, slot.page, slot.table) for each in (self._book, book))
        if self._row is None and len(after) == len(before):
            return slot
        if self._row is None:
            before = [*before, None]
        return slot if _differ_only_at(before, after, slot.row) else None

    def _pointing_now(self) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
        """The row's times and its target's names, by column."""
        if self._row is None:
            return {}, {}
        table = OpenTable(self._session, self._slot)
        given = [(f, t) for f in table.fields.values() if (t := table.texts(f, self._slot.row))]
        times = {field.key: texts for field, texts in given if field.kind.is_time}
        return times, {f.key: texts for f, texts in given if f.kind.name in ("star", "mark")}


def _rows(book: Book, page: int, table: str) -> list[Any]:
    return book.rows(("page", page, table))


def _differ_only_at(before: Sequence[object], after: Sequence[object], index: int) -> bool:
    pairs = enumerate(zip(before, after, strict=False))
    return len(before) == len(after) and all(old is new or k == index for k, (old, new) in pairs)
