"""Reducing a book from a script."""

from os import PathLike
from typing import Any

from starpair.book.book import open_book
from starpair.report.results_json import results_json
from starpair.station import book_reduction
from starpair.station.book_reduction import book_reducer


def reduce_book(path: str | PathLike[str], *, places: str = "book") -> dict[str, Any]:
    """A book's results as plain data, just as `starpair reduce --json` prints them.

    With `places="catalogue"`, typed almanac places are ignored. Raises InputError if the file is
    no book; a fault within a page is among that page's warnings, with the level "error".
    """
    return results_json(book_reduction.reduce_book(open_book(path), book_reducer(places)))
