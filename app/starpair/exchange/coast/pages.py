"""From a sheet of tides or soundings to pages that state their own clock."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.errors import InputError
from starpair.exchange.book_settings import NOT_SET
from starpair.exchange.clock_zones import ZONE_KEYS, offset_text
from starpair.exchange.coast.clock_readings import ClockReadings, read_clock
from starpair.exchange.coast.columns import Columns, read_columns
from starpair.exchange.coast.headings import has_depths, time_role
from starpair.exchange.coast.lengths import lengths_m
from starpair.exchange.coast.preamble import read_preamble
from starpair.exchange.coast.sounding_pages import sounding_pages
from starpair.exchange.coast.tide_pages import speed_unit, tide_page
from starpair.exchange.coast.timed_lines import CoastPage, TimedLines
from starpair.exchange.coast.zone_offsets import zone_offsets_s
from starpair.exchange.questions import Asker, OpenQuestions
from starpair.exchange.sheet_meaning import station_longitude_rad
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import quoted
from starpair.reduction.method import Method


def coast_pages(
    source: Source,
    asker: Asker,
    method: Method,
    book: Book,
    told: Mapping[str, str],
    named_columns: Sequence[str] | None,
    progress: Callable[[float], None],
) -> list[CoastPage]:
    """The pages of the asker's sheet. `told` are the user's settings. Raises OpenQuestions."""
    columns = read_columns(source, method.tables[0], asker, named_columns)
    measured = "depth" if has_depths(columns.table) else "height"
    _check_columns(columns, measured)
    above = read_preamble(columns, method, told)
    texts = {**above.texts, **told}
    longitude_rad = station_longitude_rad(book, texts)
    progress(0.1)
    clock = read_clock(columns, texts.pop("page.date", ""), above.date_order, longitude_rad)
    columns, clock = _timed_oldest_first(columns, clock)
    progress(0.4)
    offsets_s = np.zeros(len(columns.lines))
    if texts.get("clock.keeps", "utc").lower() == "utc":
        offsets_s = zone_offsets_s(columns, clock, above.zones, told, book, longitude_rad)
    progress(0.6)
    values_m = np.full(len(offsets_s), np.nan)
    if measured in columns:
        values_m = lengths_m(columns, measured, above)
    speeds_in = speed_unit(columns)
    if asker.questions:
        raise OpenQuestions(asker.questions)
    progress(0.8)
    known = np.flatnonzero(~np.isnan(offsets_s))
    if not len(known):
        raise InputError("every line lies in an hour that the zone skips or repeats")
    columns, values_m = columns.only(known.tolist()), values_m[known]
    lines = TimedLines(columns, (clock.shown_s - offsets_s)[known], offsets_s[known])
    if measured == "depth":
        draughts_m = np.full(len(known), np.nan)
        if "draught" in columns and "page.draught" not in told:
            draughts_m = lengths_m(columns, "draught", above)
        projection = texts.get("station.projection") or book_setup(book.head).station.projection
        pages = sounding_pages(lines, values_m, draughts_m, projection or "")
    else:
        pages = [tide_page(lines, values_m, speeds_in)]
        if "station.name" in above.texts:
            texts.setdefault("page.gauge", above.texts["station.name"])
    texts = _with_own_clock(texts, float(lines.offsets_s[0]), book)
    for page in pages:
        page.texts = texts | page.texts | {"page.date": str(page.date)}
    return pages


def _check_columns(columns: Columns, measured: str) -> None:
    if not {time_role(columns.table), "date", "hour"} & set(columns.roles):
        if measured == "depth":
            raise InputError(
                "no column holds times, and a sounding without its time cannot be reduced for "
                "the tide; export the times too, or name their column (--columns)"
            )
        raise InputError("no column holds the times; name the columns, as in --columns time,height")
    if measured not in columns and "speed" not in columns:
        raise InputError(
            f"no column is plainly the observed {measured}; "
            f"name it, as in --answer 'column {len(columns.roles)}={measured} (m)'"
        )
    if not columns.lines:
        raise InputError("no line holds a reading")


def _timed_oldest_first(columns: Columns, clock: ClockReadings) -> tuple[Columns, ClockReadings]:
    """Without the lines whose time cannot be read, and turned round if the newest came first."""
    unread = np.isnan(clock.shown_s)
    if 2 * unread.sum() > len(unread):
        line = columns.lines[int(np.argmax(unread))]
        raise InputError(
            f"most dates or times cannot be read, as in line {line.number}: "
            f"{quoted(' | '.join(line.cells))}; write them like 2026-06-01 08:30"
        )
    columns.skip(np.flatnonzero(unread).tolist(), "its date or time cannot be read")
    kept = np.flatnonzero(~unread)
    steps_s = np.diff(clock.shown_s[kept])
    if (steps_s < 0).sum() > 2 * (steps_s > 0).sum():
        columns.source.remark("The newest line comes first, so the table is turned round.")
        kept = kept[::-1]
    return columns.only(kept.tolist()), clock.only(kept)


def _with_own_clock(texts: Mapping[str, str], offset_s: float, book: Book) -> dict[str, str]:
    """The settings with a whole clock for the page. Whatever it left open would be taken from
    the book's watch, and without a correction it would be given that of the time pages."""
    clock = dict.fromkeys(("zone", *book.table(("clock",))), NOT_SET)
    clock |= {"keeps": "utc", "utc_offset": offset_text(offset_s), "correction": "0", "rate": "0"}
    own = {f"page.clock.{key}": text for key, text in clock.items()}
    for key, text in texts.items():
        if key not in ZONE_KEYS:
            own[f"page.{key}" if key.startswith("clock.") else key] = text
    return own
