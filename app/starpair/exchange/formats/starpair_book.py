"""A book's pages as sheets of text, for writing as CSV or for adding to another book."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from starpair.book import schema
from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange import column_headings
from starpair.exchange.book_settings import HEAD_TABLES, NOT_SET, declared
from starpair.exchange.coast.series import series_sheet
from starpair.exchange.source_tables import Line, Sheet, Skipped, Source
from starpair.methods.registry import METHODS
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair.reduction.method import Method, Table
from starpair.reduction.row_reader import raw_rows


def is_book(text: str) -> bool:
    opening = r"^ *(\[\[ *page *\]\]|\[station\]|format *= *[0-9])"
    return re.search(opening, text[:50_000], re.M | re.I) is not None


def read_book(lines: list[str]) -> Source:
    source = book_source(Book.from_text("\n".join(lines)))
    source.remark("Comments, and keys that no method uses, are not carried over.")
    return source


def book_source(book: Book, indices: Sequence[int] | None = None) -> Source:
    """The pages at these indices, or all. Their rows, counted across pages, number the lines."""
    source = Source("Starpair book", exact=True)
    numbers = count(1)
    for index in range(len(book.pages)) if indices is None else indices:
        section = book.pages[index]
        try:
            if section.error:
                raise InputError(section.error)
            method = METHODS.find(section.data.get("method"))
        except InputError as error:
            line = book.text.count("\n", 0, max(book.text.find(section.text), 0)) + 1
            source.skipped.append(Skipped(line, f"page {index + 1}: {error}", "[[page]]"))
            continue
        sheet = _sheet(method.tables[0], section.data, numbers)
        sheet.facts = [Line(0, ("method", method.name)), *_facts(method, {"page": section.data})]
        further = [(table, section.data) for table in method.tables[1:]]
        if not source.sheets:
            source.facts = _facts(method, book.head.data)
            further += [(table, book.head.data) for table in HEAD_TABLES]
        tables = {table.key: _sheet(table, data, numbers) for table, data in further}
        if method.bulk:
            tables["series"] = series_sheet(section.data, numbers)
        sheet.tables = {key: table for key, table in tables.items() if table.lines}
        source.sheets.append(sheet)
    return source


def _text(field: Field, table: Mapping[str, Any]) -> str:
    """A value as one cell. The default `Units` convert nothing, so angles stay as written."""
    texts = field.texts(table, Units())
    return (
        "; ".join(text or "-" for text in texts) if field.kind.name == "times" else "; ".join(texts)
    )


def _facts(method: Method, data: Mapping[str, Any]) -> list[Line]:
    facts = []
    for key, field in declared(method).items():
        table: Any = data
        for step in filter(None, key.removesuffix(field.key).split(".")):
            table = table.get(step) if isinstance(table, Mapping) else None
        if isinstance(table, Mapping):
            # A page's blank instrument or clock key sets the book's value aside.
            blanked = key.count(".") == 2 and table.get(field.key) == ""
            if text := NOT_SET if blanked else _text(field, table):
                facts.append(Line(0, (key, text)))
    return facts


def _sheet(table: Table, data: Mapping[str, Any], numbers: Iterable[int]) -> Sheet:
    rows = [row if isinstance(row, dict) else {} for row in raw_rows(table, data.get(table.key))]
    fields = [
        f for f in column_headings.roles(table).values() if f not in column_headings.OF_FILES_ONLY
    ]
    always = [f for f in table.columns if not f.rare and (f.required or f.key in ("star", "mark"))]
    fields = [f for f in fields if f in always or any(f.raw(row) is not None for row in rows)]
    if len(fields) < 2 and schema.NOTE not in fields:
        fields.append(schema.NOTE)  # a header is recognised by two known headings
    header = [
        f.single if f.single and all(f.key not in row for row in rows) else f.key for f in fields
    ]
    cells = ([_text(field, row) for field in fields] for row in rows)
    return Sheet(header, [Line(n, own) for own, n in zip(cells, numbers, strict=False)])
