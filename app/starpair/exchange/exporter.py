"""Choosing among the exports, for the command line and the window alike."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.exchange.export_files import Exported, json_text
from starpair.exchange.export_reading_table import readings_with_units
from starpair.exchange.export_readings import readings_csv, readings_json
from starpair.exchange.export_results import results_csv, results_with_units
from starpair.exchange.export_table import ExportTable
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.method import Goal
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import BookReduction, reduce_book

FORMATS = ("csv", "json", "xlsx", "ecsv", "fits", "vot")
POINT_FORMATS = ("csv", "geojson", "dxf")
SOUNDING_FORMATS = ("xyz", "csv", "geojson")
ALL_FORMATS = tuple(dict.fromkeys(FORMATS + POINT_FORMATS + SOUNDING_FORMATS))
BINARY_FORMATS = ("xlsx", "fits")
_OTHER_SUFFIXES = {"fit": "fits", "fts": "fits", "votable": "vot"}


def format_of(path: Path | None) -> str | None:
    """The format that a file's name ends in, if any."""
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    return suffix if suffix in ALL_FORMATS else _OTHER_SUFFIXES.get(suffix)


def survey_contents(book: Book, methods: MethodList) -> list[str]:
    """Which of "points" and "soundings" the book's pages may give. It reduces nothing."""
    used = []
    for page in book.pages:
        with suppress(InputError):
            used.append(methods.find(page.data.get("method")))
    has_points = book_setup(book.head).points or any(m.goal is Goal.SURVEY for m in used)
    has_soundings = any(method.hands_on(Soundings) for method in used)
    return [name for name, has in (("points", has_points), ("soundings", has_soundings)) if has]


def exported_survey(
    reduced: BookReduction, content: str, format: str, index: int | None
) -> Exported:
    """The "points" or the "soundings"."""
    if content == "soundings":
        from starpair.exchange.export_soundings import exported_soundings

        return exported_soundings(reduced, format, index)
    if index is not None:
        raise InputError("the points come from all pages together; leave out --page")
    from starpair.exchange.export_points import exported_points

    return exported_points(reduced, format)


def exported(
    book: Book,
    content: str,
    format: str,
    index: int | None,
    reducer: Reducer,
    results_json: Callable[[BookReduction], dict[str, Any]],
) -> str | bytes:
    """The "readings" or "results" of the page at `index`, or of the whole book.

    `results_json` is handed in because it belongs to the reports, a layer above this one.
    """
    if format not in FORMATS:
        owner = "a survey's points" if format in POINT_FORMATS else "reduced soundings"
        raise InputError(f"{format} is a format for {owner}, not for the {content}")
    if content == "readings" and format in ("csv", "json"):
        return readings_csv(book, index) if format == "csv" else readings_json(book, index)
    reduced = reduce_book(book, reducer)
    if content == "readings":
        return _table_bytes(readings_with_units(reduced, index), format)
    results = results_json(reduced)
    if format == "csv":
        return results_csv(reduced, results, index)
    if format == "json":
        return json_text(results if index is None else {"pages": [results["pages"][index]]})
    return _table_bytes(results_with_units(reduced, results, index), format)


def _table_bytes(table: ExportTable, format: str) -> bytes:
    if format == "xlsx":
        from starpair.exchange.export_workbook import workbook_bytes

        return workbook_bytes(table)
    from starpair.exchange.export_astropy import ecsv_bytes, fits_bytes, votable_bytes

    return {"ecsv": ecsv_bytes, "fits": fits_bytes, "vot": votable_bytes}[format](table)
