"""Keeping prepared rows true when the station is moved or the clock's scale is changed."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np

from starpair.book.book import Book
from starpair.book.setup import book_setup, page_setup
from starpair.errors import InputError
from starpair.notation.constants import ARCMIN, DAY_S, TAU
from starpair.planning.candidates import pointings
from starpair.planning.night_sky import NightSky, night_of
from starpair.planning.reading_rows import (
    booked_items,
    first_time_s,
    is_untouched,
    planned_rows,
    value_of,
)
from starpair.planning.request import Request
from starpair.planning.request_fields import DATE
from starpair.planning.writing_rows import page_dating, planned, withdraw
from starpair.reduction.method_list import MethodList
from starpair.sky.horizon import separation_rad

# Further than this, and a pair's stars no longer cross the same field.
SAME_SKY_RAD = 3 * ARCMIN


def moved_far(old: Book, new: Book) -> bool:
    one, other = (book_setup(book.head).station.site for book in (old, new))
    if one is None or other is None:
        return False
    points = [(site.longitude_rad, TAU / 4 - site.latitude_rad) for site in (one, other)]
    return bool(separation_rad(*points[0], *points[1]) > SAME_SKY_RAD)


def with_head(methods: MethodList, book: Book, table: str, changes: dict[str, Any]) -> Book:
    """With keys of [station] or [clock] changed. Prepared rows keep their sidereal times, on
    the new scale; after a long move, those that are not begun are taken out."""
    if moved_far(book, book.updated((table,), changes)):
        for sky in {s.night: s for _, s in _prepared_pages(methods, book)}.values():
            book = withdraw(book, sky, booked_items(book, sky))
    changed = book.updated((table,), changes)
    for index, old in _prepared_pages(methods, book):
        if loosened := bool(changes.keys() & {"zone", "utc_offset"}) and _held(book, index, old):
            changed = changed.updated(("page", index), {"clock.utc_offset": None})
        setup = page_setup(changed.head, changed.pages[index].data)
        try:
            new = NightSky(methods, setup, night_of(setup, old.night.date), old.request)
        except InputError:  # half a position: the rows wait for the rest of it
            continue
        if loosened or new.night != old.night:
            changed = _retimed(changed, index, old, new)
    return changed


def _held(book: Book, index: int, sky: NightSky) -> bool:
    """Whether a page that is not begun has just the offset that the planner wrote on it, in a
    night when the clocks change. That offset must not outlive the zone it came from."""
    clock, rows = book_setup(book.head).clock, book.rows(("page", index, "readings"))
    if not (clock.zone and clock.awaits_date and all(map(is_untouched, rows))):
        return False
    own_hours = book.table(("page", index, "clock")).get("utc_offset")
    return bool(own_hours == clock.on(sky.night.date).utc_offset_s / 3600)


def _prepared_pages(methods: MethodList, book: Book) -> list[tuple[int, NightSky]]:
    found = []
    for index, page in enumerate(book.pages):
        rows, setup = book.rows(("page", index, "readings")), page_setup(book.head, page.data)
        date: dt.date | None = value_of(DATE, page.data)
        if date and planned_rows(rows, setup.stars):
            setup = replace(setup, clock=setup.clock.on(date, first_time_s(rows)))
            try:
                night = night_of(setup, date)
            except InputError:
                continue
            if night.keeps != "sidereal":
                night = night.near(float(night.utc_mjd(first_time_s(rows) or DAY_S / 2)))
            request = Request(str(page.data.get("method")))
            found.append((index, NightSky(methods, setup, night, request)))
    return found


def _retimed(book: Book, index: int, old: NightSky, new: NightSky) -> Book:
    rows = list(book.rows(("page", index, "readings")))
    prepared = planned_rows(rows, new.night.stars)
    old_s = old.running_s(np.array([row.time_s for row in prepared]))
    near_s = new.noon_s + (old_s - old.noon_s)
    new_s = new.night.time_of_sidereal_s(old.night.sidereal_rad(old_s), near_s)
    stars = np.array([[row.star for row in prepared]])
    for row, pointing in zip(prepared, pointings(new, stars, new_s[None])[0], strict=True):
        rows[row.number] = {**rows[row.number], "planned": planned(pointing)}
    changes: dict[str, Any] = {"readings": rows}
    if all(map(is_untouched, rows)):
        changes |= page_dating(new, float(new_s[0]))
    return book.updated(("page", index), changes)
