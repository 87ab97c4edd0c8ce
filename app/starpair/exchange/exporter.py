"""Choosing among the exports, for the command line and the window alike."""

from collections.abc import Callable
from typing import Any

from starpair.book.book import Book
from starpair.exchange.export_files import json_text
from starpair.exchange.export_readings import readings_csv, readings_json
from starpair.exchange.export_results import results_csv
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import BookReduction, reduce_book

FORMATS = ("csv", "json")


def export_text(
    book: Book,
    content: str,
    format: str,
    index: int | None,
    reducer: Reducer,
    results_json: Callable[[BookReduction], dict[str, Any]],
) -> str:
    """The "readings" or "results" of the page at `index`, or of the whole book.

    `results_json` is handed in because it belongs to the reports, a layer above this one.
    """
    if content == "readings":
        return readings_csv(book, index) if format == "csv" else readings_json(book, index)
    reduced = reduce_book(book, reducer)
    results = results_json(reduced)
    if format == "csv":
        return results_csv(reduced, results, index)
    return json_text(results if index is None else {"pages": [results["pages"][index]]})
