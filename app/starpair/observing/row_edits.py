"""Edits of a page's rows, as the field book makes them."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from starpair.book.book import Address, Book
from starpair.errors import InputError
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.method import Method, Table
from starpair.reduction.row_reader import raw_rows, shown_rows


def table_rows(book: Book, page: int, table: Table) -> list[dict[str, Any]]:
    return shown_rows(table, book.get(("page", page, table.key)))


def row_count(book: Book, page: int, table: Table) -> int:
    return len(raw_rows(table, book.get(("page", page, table.key))))


def written_texts(field: Field, row: Mapping[str, Any], units: Units) -> list[str]:
    """A value as it is typed, without the blanks at its end."""
    texts = field.texts(row, units)
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _writable(book: Book, page: int, table: Table) -> Address:
    """A table of the wrong shape shows no rows, and a new row would overwrite what it holds."""
    address = ("page", page, table.key)
    if (raw := book.get(address)) and not isinstance(raw, dict if table.named else list):
        raise InputError(f"Not entered: first mend {table.key} under Book, The page as text.")
    return address


def with_entry(book: Book, page: int, table: Table, index: int, changes: Mapping[str, Any]) -> Book:
    """With keys of one row set. The index after the last row begins a new one."""
    address = _writable(book, page, table)
    if not table.named:
        rows = book.rows(address)
        if index < len(rows) and not isinstance(rows[index], dict):
            changes = {"note": str(rows[index]), **changes}
        return book.updated((*address, min(index, len(rows))), changes)
    tables, changes = book.table(address), dict(changes)
    old = list(tables)[index] if index < len(tables) else None
    name = str(changes.pop("name", None) or old or f"unnamed {len(tables) + 1}")
    if name != old and name in tables:
        raise InputError(f"{table.label} already has {quoted(name)}")
    if old is not None and name != old:
        book = book.replaced(address, {name if key == old else key: v for key, v in tables.items()})
    return book.updated((*address, name), changes)


def with_row_before(book: Book, page: int, table: Table, index: int) -> Book:
    row = proposed_row(table, table_rows(book, page, table)[:index])
    return book.inserted(_writable(book, page, table), [row], index)


def without_row(book: Book, page: int, table: Table, index: int) -> Book:
    address = ("page", page, table.key)
    return book.removed((*address, list(book.table(address))[index] if table.named else index))


def begun_row(
    table: Table, before: Sequence[Mapping[str, Any]], changes: Mapping[str, Any]
) -> dict[str, Any]:
    """A new row at its first entry, with those of the proposals that still belong in it."""
    row = proposed_row(table, before) | dict(changes)
    given = {key: value for key, value in row.items() if value is not None}
    return row | {
        c.key: None for c in table.columns if c.key not in changes and not c.applies(given)
    }


def proposed_row(table: Table, before: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """What the next row most likely begins with, given the rows before it."""
    keys = {column.key for column in table.columns}
    last = before[-1] if before else {}
    row = {c.key: last[c.key] for c in table.columns if c.carry and c.key in last}
    if {"star", "mark"} <= keys:
        row |= {key: last[key] for key in ("star", "limb") if key in last}
    if "pair" in keys:
        labels = [other.get("pair") for other in before]
        numbers = [label for label in labels if isinstance(label, int)]
        second = "pair" in last and labels.count(last["pair"]) % 2 == 1
        if "pair" in last or not before:
            row["pair"] = last["pair"] if second else max(numbers, default=0) + 1
        for column in table.columns:
            choices, value = column.kind.choices, last.get(column.key)
            if column.alternates and value in choices:
                row[column.key] = choices[choices.index(value) - 1] if second else value
    if table.propose:  # it withdraws a carried value with None
        row = {k: value for k, value in (row | table.propose(before)).items() if value is not None}
    return row


def with_new_page(book: Book, method: Method, date: dt.date) -> Book:
    """With a new page, which has the settings that carry over from the method's last one."""
    last = next((s.data for s in book.pages[::-1] if s.data.get("method") == method.name), {})
    carried = {f.key: f.raw(last) for f in method.settings if f.carry and f.raw(last) is not None}
    begun = book.with_page({"method": method.name, "date": date})
    return begun.updated(("page", len(book.pages)), carried)
