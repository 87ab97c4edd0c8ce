"""Adding a file's readings to a book as new pages."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from starpair.book.book import Book
from starpair.book.sections import MOST_PAGES, MOST_ROWS
from starpair.book.setup import page_setup
from starpair.clocks.dating import OUT_OF_ORDER_S
from starpair.errors import InputError
from starpair.exchange import book_settings, import_checks
from starpair.exchange.book_settings import HEAD_TABLES, POINTS
from starpair.exchange.formats.stopwatch_list import Stopwatch, shared_out
from starpair.exchange.import_checks import Problem
from starpair.exchange.page_splitting import Options, Part, as_asked, cut, method_for
from starpair.exchange.row_conversion import Reading, nested, stored, time_key
from starpair.exchange.source_tables import Skipped, Source
from starpair.notation.constants import DAY_S
from starpair.notation.numbers import parse_date
from starpair.reduction.method import Goal


@dataclass(frozen=True)
class Imported:
    """`book` has a new page for each of `parts`, the first at the index `first_page`.
    `choices` describes every part of the file, taken or not. `warning` is empty unless the
    readings seem to be another station's."""

    book: Book
    first_page: int
    parts: Sequence[Part]
    choices: Sequence[str]
    skipped: Sequence[Skipped]
    problems: Sequence[Problem]
    remarks: Sequence[str]
    warning: str


def import_source(
    source: Source,
    book: Book,
    options: Options | None = None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Imported:
    """Nothing is saved. Raises InputError if there is nothing to add or an option is wrong.

    `progress` is told the fraction done, and may raise to stop the work.
    """
    options = options or Options()
    source = as_asked(source, options)
    source = replace(source, skipped=list(source.skipped), remarks=list(source.remarks))
    if len(source.sheets) > MOST_PAGES:
        raise InputError(f"the file has more than {MOST_PAGES} set-ups")
    long = [sheet for sheet in source.sheets if len(sheet.lines) > MOST_ROWS]
    if any(method_for(source, sheet, options).goal is not Goal.COAST for sheet in long):
        raise InputError(f"one set-up may have at most {MOST_ROWS} readings; divide the file")
    parts = every_part = cut(source, book, options, lambda fraction: progress(0.6 * fraction))
    if not parts:
        raise InputError("no line holds a reading in the columns that this method has")
    _date_from_rows(parts)
    choices = [
        ", ".join(filter(None, (part.texts.get("page.date"), part.description))) for part in parts
    ]
    if options.part is not None:
        if not 1 <= options.part <= len(parts):
            raise InputError(f"there is no part {options.part}; the file has {len(parts)}")
        parts = [parts[options.part - 1]]
    on_coast = parts[0].method.goal is Goal.COAST
    if not on_coast:  # whose rows carry their own dates
        _date_from_user(parts, options, source)
    skipped_times = _join(options.stopwatch, parts, book, source) if options.stopwatch else []
    first_page = len(book.pages)
    for done, part in enumerate(parts, 1):
        book = _with_part(book, part, source)
        progress(0.6 + 0.15 * done / len(parts))
    problems = import_checks.examine(book, parts, source)
    if len(every_part) > len(parts):
        source.remark(f"Only part {options.part} of {len(every_part)} is taken.")
    skipped = sorted(set(source.skipped)) + skipped_times
    warning = "" if on_coast else import_checks.other_station(book, parts)
    return Imported(book, first_page, parts, choices, skipped, problems, source.remarks, warning)


def _page_date(part: Part) -> dt.date | None:
    try:
        return parse_date(part.texts.get("page.date", ""))
    except InputError:
        return None


def _date_from_rows(parts: Sequence[Part]) -> None:
    """A page's date is that of its first timed row."""
    for part in parts:
        dated = [reading for reading in part.readings if reading.date_text]
        timed = [reading for reading in dated if reading.time_s is not None]
        if dated and not (part.texts.get("page.date") and "date" in dated[0].row):
            part.texts["page.date"] = (timed or dated)[0].date_text


def _date_from_user(parts: Sequence[Part], options: Options, source: Source) -> None:
    """A date that the user gives is the first page's; later pages move by as many days."""
    for name, text in options.settings.items():
        if book_settings.setting_key(name, parts[0].method) == "page.date":
            first = _page_date(parts[0])
            if first and first != parse_date(text):
                source.remark(f"The file is dated {first}, but {parse_date(text)} was asked for.")
            for part in parts:
                own = _page_date(part)
                later = own - first if own and first else dt.timedelta()
                part.texts["page.date"] = str(parse_date(text) + later)
                if not any(map(_has_time, part.readings)):
                    for reading in part.readings:
                        reading.time_s = None  # the set-up's stamp must not move this date


def _has_time(reading: Reading) -> bool:
    return "time" in reading.row or "times" in reading.row


def _join(stopwatch: Stopwatch, parts: Sequence[Part], book: Book, source: Source) -> list[Skipped]:
    """Give the star pointings the stopwatch's times, and return the list's skipped lines.

    The file's own times are dropped, even a mark's: they are another clock's.
    """
    readings_s, skipped = stopwatch.readings_s(parts[0].sidereal)
    threads = parts[0].texts.get("instrument.threads", "").count(";") + 1
    threads = max(threads, len(page_setup(book.head, {}).instrument.threads_rad))
    count = sum(_on_star(reading.row) for part in parts for reading in part.readings)
    try:
        shares = shared_out(readings_s, count, threads)
    except InputError as error:
        unread = [line for line in skipped if any(map(str.isdigit, line.text))]
        raise InputError(f"{error}{f' ({unread[0]})' if unread else ''}") from error
    taken = 0
    for part in parts:
        table = part.method.tables[0]
        column = next((field for field in table.columns if field.key == time_key(table)), None)
        if column is None or (len(shares[0]) > 1 and not column.kind.many):
            raise InputError(f"the method {part.method.name} has no column for these times")
        stars = [reading for reading in part.readings if _on_star(reading.row)]
        stamped = not any(map(_has_time, part.readings))
        for reading in part.readings:
            reading.row = {k: v for k, v in reading.row.items() if k not in ("time", "times")}
        for reading, texts in zip(stars, shares[taken:], strict=False):
            reading.row |= stored(column, texts, part.units)
        if stars and not part.sidereal:
            first_s = readings_s[taken * len(shares[0])]
            from_start = bool(stopwatch.start) and not taken
            _move_date(part, first_s, from_start, stamped, source)
        taken += len(stars)
    return skipped


def _on_star(row: Mapping[str, Any]) -> bool:
    return "mark" not in row or "star" in row  # an angle's row names both


def _move_date(part: Part, first_s: float, from_start: bool, stamped: bool, source: Source) -> None:
    """Move the page's date by a day if midnight lies between the time that dated it (the file's
    first, or the start of the stopwatch) and the stopwatch's first time.

    A `stamped` part has only the time of its set-up, which may be many hours before the stars.
    """
    old_s = next((r.time_s for r in part.readings if r.time_s is not None), None)
    if old_s is not None and stamped:
        days = int(first_s % DAY_S < old_s - OUT_OF_ORDER_S)
    elif old_s is not None:
        days = round((old_s - first_s % DAY_S) / DAY_S)
    else:
        days = int(first_s // DAY_S) if from_start else 0
    if abs(days) == 1 and (date := _page_date(part)):
        part.texts["page.date"] = str(date := date + dt.timedelta(days=days))
        source.remark(f"The page is dated {date}, the day of the stopwatch's first time.")


def _with_part(book: Book, part: Part, source: Source) -> Book:
    book, own = book_settings.settle(book, part.method, part.texts, part.units, source)
    page = {"method": part.method.name, **nested(own)}
    if part.heights:
        page["series"] = page.get("series", {}) | {"heights": list(part.heights)}
    if not source.exact:
        origin = ", ".join(filter(None, (source.name, part.station and f"station {part.station}")))
        page.setdefault("note", f"Imported from {origin}")
    for table in (*part.method.tables[1:], *HEAD_TABLES):
        rows = [reading.row for reading in part.tables.get(table.key, ())]
        if table in HEAD_TABLES:
            old, given = book.table((table.key,)), _by_name(rows)
            new = {name: row for name, row in given.items() if name not in old}
            book = book.replaced((table.key,), old | new) if new else book
            kept = [name for name, row in given.items() if old.get(name, row) != row]
            if kept and table is POINTS:
                source.remark(f"The book keeps its own coordinates of {', '.join(kept)}.")
        elif rows:
            page[table.key] = _by_name(rows) if table.named else rows
    return book.with_page(page | {"readings": [reading.row for reading in part.readings]})


def _by_name(rows: Sequence[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {row.get("name", ""): {k: v for k, v in row.items() if k != "name"} for row in rows}
