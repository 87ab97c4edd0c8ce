"""The order in which a page is filled in: which columns are asked for, and what comes next."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from starpair.book.setup import Setup
from starpair.errors import InputError
from starpair.notation.fields import Field
from starpair.observing import row_edits
from starpair.observing.appointments import next_appointment
from starpair.observing.session import Session
from starpair.reduction.method import NAME, Method, Table

_TRIAL_ROWS = 2  # a backsight often has fewer readings than the row after it


@dataclass(frozen=True)
class Slot:
    """A place for an entry, counted from 0. Without a `key` it is the whole row; `item` counts
    within a list, such as a star's thread times. The row after the last is a new one."""

    page: int
    row: int
    table: str = "readings"
    key: str | None = None
    item: int = 0


def list_length(field: Field, method: Method, setup: Setup) -> tuple[int, bool]:
    """How many items a list starts with, and whether it grows. The keys that lead through a
    row must be the same every time, so this depends on the instrument and not on the row."""
    instrument = setup.instrument
    if field.parts:
        return len(field.parts), False
    if field.kind.name == "circle":
        return instrument.microscopes, False
    if field.key == "times" and instrument.threads_rad and method.stars:
        return len(instrument.threads_rad), False
    if field.key == "times":
        return 1, "threads" in method.constants or not method.stars
    return 1, field.kind.many


def is_folded(field: Field, method: Method, setup: Setup) -> bool:
    """Whether a column is passed over until it is used. A total station has no level to read,
    so its observer is not asked for one."""
    instrument = setup.instrument
    no_level = not (instrument.level_value_rad or instrument.striding_level_value_rad)
    optional_level = field.kind.name == "level" and not field.required and method.stars
    # Equal altitudes rest on the level, so it is asked for unless a compensator does its work.
    rests_on_level = "threads" in method.constants and instrument.levelling != "compensator"
    return field.rare or (optional_level and no_level and not rests_on_level)


def keys_in_use(table: Table, rows: Sequence[Mapping[str, Any]]) -> set[str]:
    """The columns that some row has a value for."""
    written = set().union(*rows)
    return {c.key for c in table.columns if c.key in written or c.single in written}


def is_prepared(rows: Sequence[Mapping[str, Any]], index: int) -> bool:
    """Whether a plan wrote the row's names. Its rows for the mark have no planned time."""
    if index >= len(rows):
        return False
    return "planned" in rows[index] or ("mark" in rows[index] and any("planned" in r for r in rows))


def needless_keys(fields: Collection[Field], in_use: set[str], row_count: int = 0) -> set[str]:
    """The columns that no row has a value for, because the page uses another in their place or
    has done without them so far. `row_count` counts a new row too."""
    keys = {field.replaces for field in fields if field.replaces and field.key in in_use}
    if row_count > _TRIAL_ROWS:
        keys |= {field.key for field in fields if field.optional}
    return keys - in_use


class OpenTable:
    """One table of a page as it now stands. With `unfolded`, no column is passed over."""

    def __init__(self, session: Session, slot: Slot, unfolded: bool = False) -> None:
        self._session, self._unfolded = session, unfolded
        if not 0 <= slot.page < len(session.book.pages):
            raise InputError(f"The book has no page {slot.page + 1}.")
        self.page = session.page_at(slot.page)
        method = self.page.method
        tables = {t.key: t for t in method.tables_for(self.page.data)} if method else {}
        if self.page.method is None or slot.table not in tables:
            raise InputError(f"Page {slot.page + 1} has no table of {slot.table}.")
        self.method, self.table = self.page.method, tables[slot.table]
        self.rows = row_edits.table_rows(session.book, slot.page, self.table)
        columns = (NAME, *self.table.columns) if self.table.named else self.table.columns
        self.fields = {field.key: field for field in columns}

    def row(self, index: int) -> Mapping[str, Any]:
        """As written or, for a new row, as proposed."""
        if index < len(self.rows):
            return self.rows[index]
        return row_edits.proposed_row(self.table, self.rows)

    def texts(self, field: Field, index: int) -> list[str]:
        return row_edits.written_texts(field, self.row(index), self.page.setup.units)

    def length(self, field: Field) -> tuple[int, bool]:
        return list_length(field, self.method, self.page.setup)

    def _has_item(self, field: Field, item: int) -> bool:
        count, grows = self.length(field)
        return grows or item < count

    def _asked_for(self, index: int) -> list[Field]:
        row, in_use = self.row(index), keys_in_use(self.table, self.rows)
        needless = needless_keys(self.table.columns, in_use, max(len(self.rows), index + 1))

        def wanted(field: Field) -> bool:
            folded = field.key in needless or is_folded(field, self.method, self.page.setup)
            usual = (not folded or field.key in in_use) and field.is_asked(row, self.rows[:index])
            return (self._unfolded or usual) and field.applies(row)

        return [f for f in self.fields.values() if f.raw(row) is not None or wanted(f)]

    def free_time(self, start: Slot) -> Slot | None:
        """The first time not yet written, from a row on. A gap before a later time is a missed
        thread, and stays."""
        for index in range(min(start.row, len(self.rows)), len(self.rows) + 1):
            for field in self._asked_for(index):
                item = len(self.texts(field, index))
                if field.kind.is_time and self._has_item(field, item):
                    return replace(start, row=index, key=field.key, item=item)
        return None

    def slot_after(self, slot: Slot) -> Slot:
        """The list's next item, else the row's next column, else the next row."""
        if slot.key is not None:
            if self._has_item(self.fields[slot.key], slot.item + 1):
                return replace(slot, item=slot.item + 1)
            keys = list(self.fields)
            later = keys[keys.index(slot.key) + 1 :]
            for field in self._asked_for(slot.row):
                if field.key in later:
                    return replace(slot, key=field.key, item=0)
        return self._row_after(slot)

    def _row_after(self, slot: Slot) -> Slot:
        """A programme may go on with another method, and so on another page."""
        following = min(slot.row + 1, len(self.rows))
        mark_follows = following < len(self.rows) and "mark" in self.rows[following]
        if "planned" in self.row(slot.row) and not mark_follows:
            due = next_appointment(self._session)
            if due and due.page.number - 1 != slot.page:
                return Slot(due.page.number - 1, due.row.index)
        return Slot(slot.page, following, slot.table)
