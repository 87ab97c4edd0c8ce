"""A book as an unchanging value. Every edit returns a new one, which makes undo trivial."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from starpair.book import sections
from starpair.book.rewriting import rewritten
from starpair.book.sections import Section
from starpair.book.toml_writing import head_text, is_rows, page_text
from starpair.errors import InputError
from starpair.notation.numbers import quoted
from starpair.notation.text import read_text

FORMAT = 1
# The way to a value: ("station",), ("marks", "Spire") or ("page", 0, "readings", 3).
Address = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Book:
    """One station's book. It holds raw values; `book.setup` and the methods interpret them."""

    head: Section
    pages: tuple[Section, ...] = ()

    @classmethod
    def new(cls, **head: Any) -> "Book":
        """An empty book, as in Book.new(station={"latitude": "47 24 30", ...})."""
        data = {"format": FORMAT, **head}
        return cls(Section(head_text(data), data))

    @classmethod
    def from_text(cls, text: str) -> "Book":
        head, pages = sections.split(text)
        version = head.data.get("format")
        if version is None and not head.data.keys() & {"station", "points"}:
            raise InputError("is not a Starpair book: it has neither “format = 1” nor a [station]")
        if version not in (None, FORMAT, str(FORMAT)):
            raise InputError(
                f"is in book format {quoted(version)}, and this Starpair reads format {FORMAT}; "
                "a newer format needs a newer Starpair"
            )
        book = cls(head, tuple(pages))
        if "page" in head.data:  # written as page = [{...}, {...}]
            inline = head.data["page"]
            if inline != [] and not is_rows(inline):
                raise InputError("“page” must be a list of tables, each beginning with [[page]]")
            listed = tuple(sections.read_page(page_text(page)) for page in inline)
            book = replace(book.updated((), {"page": None}), pages=listed + book.pages)
        return book

    @property
    def content(self) -> bytes:
        """The file, in UTF-8."""
        *before, last = self.head, *self.pages
        return b"".join([*(section.spaced for section in before), last.text.encode()])

    @property
    def text(self) -> str:
        return self.content.decode()

    def get(self, address: Address) -> Any:
        """The raw value at an address, or None. It must not be changed in place."""
        section, rest = self._section(address)
        value: Any = section.data
        for step in rest:
            value = _child(value, step)
        return value

    def table(self, address: Address) -> dict[str, Any]:
        value = self.get(address)
        return value if isinstance(value, dict) else {}

    def rows(self, address: Address) -> list[Any]:
        value = self.get(address)
        return value if isinstance(value, list) else []

    def updated(self, address: Address, changes: Mapping[str, Any]) -> "Book":
        """With keys of the table at an address set. A dot in a key reaches into an inner
        table, and None removes the key."""

        def change(table: Any) -> dict[str, Any]:
            for key, value in changes.items():
                table = _with_key(table, key.split("."), value)
            return table if isinstance(table, dict) else {}

        return self._changed(address, change)

    def replaced(self, address: Address, value: Any) -> "Book":
        return self._changed(address, lambda _: value)

    def inserted(self, address: Address, items: Sequence[Any], index: int | None = None) -> "Book":
        """With items put into the list at an address, by default at its end."""
        rows = self.rows(address)
        at = len(rows) if index is None else index
        return self.replaced(address, [*rows[:at], *items, *rows[at:]])

    def removed(self, address: Address) -> "Book":
        """Without a page, a row or a key."""
        last = address[-1]
        if address[:-1] == ("page",):
            return replace(self, pages=tuple(p for i, p in enumerate(self.pages) if i != last))
        parent = self.get(address[:-1])
        if isinstance(parent, list):
            return self.replaced(address[:-1], [r for i, r in enumerate(parent) if i != last])
        return self.replaced(address[:-1], {k: v for k, v in parent.items() if k != last})

    def with_page(self, page: Mapping[str, Any]) -> "Book":
        """With one more page at the end."""
        if len(self.pages) >= sections.MOST_PAGES:
            raise InputError(f"a book holds at most {sections.MOST_PAGES} pages")
        section = sections.read_page(page_text({**page, "readings": page.get("readings", [])}))
        if section.error:
            raise InputError(f"the new page {section.error}")
        return replace(self, pages=(*self.pages, section))

    def _section(self, address: Address) -> tuple[Section, Address]:
        if address[:1] == ("page",):
            return self.pages[int(address[1])], address[2:]
        return self.head, address

    def _changed(self, address: Address, change: Callable[[Any], Any]) -> "Book":
        section, rest = self._section(address)
        if section.error:
            raise InputError(f"the page cannot be edited until its text is mended: {section.error}")
        data = _applied(section.data, rest, change)
        if data == section.data:
            return self
        if any(isinstance(rows, list) and len(rows) > sections.MOST_ROWS for rows in data.values()):
            raise InputError(f"a page holds at most {sections.MOST_ROWS} rows; begin a new one")
        if section is self.head:
            return replace(self, head=self._rewritten(section, data, is_page=False))
        pages = list(self.pages)
        pages[int(address[1])] = self._rewritten(section, data, is_page=True)
        return replace(self, pages=tuple(pages))

    def _rewritten(self, section: Section, data: dict[str, Any], is_page: bool) -> Section:
        return rewritten(section, data, is_page=is_page)


class Draft(Book):
    """A book for trying an edit. It can be reduced but not saved: its text is not kept up,
    since that costs more than the reduction."""

    def _rewritten(self, section: Section, data: dict[str, Any], is_page: bool) -> Section:
        return Section("", data)


def open_book(path: str | PathLike[str]) -> Book:
    """Read a book from a file. Raises InputError, naming the file, if it is not one."""
    try:
        return Book.from_text(read_text(Path(path)))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _child(value: Any, step: str | int) -> Any:
    if isinstance(step, int):
        return value[step] if isinstance(value, list) and step < len(value) else None
    return value.get(step) if isinstance(value, dict) else None


def _applied(value: Any, steps: Address, change: Callable[[Any], Any]) -> Any:
    """The edited data. Only the tables on the way to the address are copied, so that untouched
    rows stay the same objects."""
    if not steps:
        return change(value)
    step, inner = steps[0], _applied(_child(value, steps[0]), steps[1:], change)
    if isinstance(step, int):
        rows = value if isinstance(value, list) else []
        return [*rows[:step], inner, *rows[step + 1 :]]
    return {**(value if isinstance(value, dict) else {}), step: inner}


def _with_key(table: Any, path: list[str], value: Any) -> dict[str, Any]:
    table = dict(table) if isinstance(table, dict) else {}
    if len(path) > 1:
        value = _with_key(table.get(path[0]), path[1:], value) or None
    if value is None:
        table.pop(path[0], None)
    else:
        table[path[0]] = value
    return table
