"""A book's readings as CSV that imports back to the same reduction, and as JSON."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.export_files import csv_text, json_text
from starpair.exchange.export_instants import row_readings_s
from starpair.exchange.formats.starpair_book import book_source
from starpair.exchange.source_tables import Line, Sheet
from starpair.notation.constants import DAY_S, TIME_SECOND
from starpair.notation.printing import clock_text
from starpair.reduction import measured_clock
from starpair.reduction.budget import position_line
from starpair.reduction.error_sources import PERSONAL, clock_error_s
from starpair.reduction.page import Page
from starpair.station.book_reduction import book_reducer

_Rows = list[Sequence[Any]]


def readings_csv(book: Book, index: int | None = None) -> str:
    """One page or all, with every setting that their reduction needs in lines above them."""
    for k in range(len(book.pages)) if index is None else [index]:
        if book.get(("page", k, measured_clock.KEY)):  # a table has no place for these
            book = _with_own_correction(book, k).removed(("page", k, measured_clock.KEY))
        elif index is not None:
            book = _with_own_correction(book, k)
    source = book_source(book, None if index is None else [index])
    if source.skipped or not source.sheets:
        raise InputError(source.skipped[0].reason if source.skipped else "the book has no pages")
    rows: _Rows = [("# format", 1), *_fact_rows(source.facts)]
    for sheet in source.sheets:
        if len(source.sheets) > 1:
            rows += [(), ("[page]",)]
        rows += _fact_rows(sheet.facts) + _table_rows(sheet)
        for key, table in sheet.tables.items():
            rows += [(), (f"[{key}]",), *_table_rows(table)]
    return csv_text(rows)


def _fact_rows(facts: Iterable[Line]) -> _Rows:
    return [(f"# {fact.cells[0]}", fact.cells[1]) for fact in facts]


def _table_rows(sheet: Sheet) -> _Rows:
    return [sheet.header, *(line.cells for line in sheet.lines)]


def _with_own_correction(book: Book, index: int) -> Book:
    """A page that leaves its book takes along the clock correction that other pages gave it,
    as a straight line between its first and last reading."""
    reduced = book_reducer().page(book, index)
    page = reduced.page
    if not page or not page.method.timed:
        return book
    if page.clock.correction_s is not None or not page.correction.known:
        return book
    readings_s = [time_s for row in page.rows for time_s in row_readings_s(page, row)]
    if not readings_s:
        return book
    first_s, last_s = round(min(readings_s)), round(max(readings_s)) + 1
    first, last = float(page.correction.at(first_s)), float(page.correction.at(last_s))
    clock = {
        "clock.correction": round(first, 6),
        "clock.at": clock_text(first_s),
        "clock.rate": round((last - first) / (last_s - first_s) * DAY_S, 6),
        "clock.sigma": _correction_error_s(page),
        "clock.date": "" if page.clock.date else None,
    }
    if book.get(("page", index, measured_clock.KEY)):  # a step of the clock lies off the line
        off_s = max(
            abs(page.correction.at(s) - first - (last - first) * (s - first_s) / (last_s - first_s))
            for s in readings_s
        )
        clock["clock.sigma"] = round(math.hypot(_correction_error_s(page) or 0.0, off_s), 6)
    sources = {line.source for result in reduced.reduction.results for line in result.budget}
    if page.correction.by_stars and PERSONAL not in sources:
        clock["observer.sigma"] = 0.0  # the correction has taken up the personal equation
    return book.updated(("page", index), clock)


def _correction_error_s(page: Page) -> float | None:
    """Signals give a local clock's correction only as well as the longitude and UT1 are known."""
    sigma_s = page.correction.sigma_s
    if page.correction.by_signals and page.clock.keeps != "utc":
        longitude_s = position_line(page.setup.station, 0, 1).sigma / TIME_SECOND
        own_s = clock_error_s(page.clock, page.correction).sigma
        sigma_s = math.hypot(own_s, longitude_s, page.scale.ut1_sigma_s)
    return sigma_s and round(sigma_s, 6)


def readings_json(book: Book, index: int | None = None) -> str:
    """The book's own keys and values, as written."""
    sections = book.pages if index is None else [book.pages[index]]
    pages = [section.data or {"error": section.error} for section in sections]
    return json_text({**book.head.data, "page": pages})
