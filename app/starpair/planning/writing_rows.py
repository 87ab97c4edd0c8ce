"""Putting a programme into the book as prepared rows, and taking it out again."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.notation.constants import ARCSEC, DAY_S, DEGREE, centred
from starpair.notation.fields import Field
from starpair.notation.printing import book_angle, clock_text
from starpair.planning.method_plan import plan_of
from starpair.planning.night_sky import NightSky, night_of
from starpair.planning.pointing import Pointing
from starpair.planning.programme import Programme, make_programme, search_all
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.reading_rows import (
    booked_items,
    first_time_s,
    is_untouched,
    method_of,
    page_start_s,
    value_of,
)
from starpair.planning.request_fields import RequestFields, read_request
from starpair.reduction.method_list import MethodList
from starpair.sky.night import Night

# With a civil clock, a page's readings may lie this far before and after its first.
_EARLIER_S, _LATER_S = 3.5 * 3600, 19.5 * 3600
_SAME_ANGLE_RAD = 60 * ARCSEC  # a page's rough azimuth or almucantar serves this far off


class SentRows(NamedTuple):
    """The changed book, and where the first new row is."""

    book: Book
    page: int
    row: int


def plan_into_book(
    methods: MethodList,
    book: Book,
    method: str,
    date: dt.date,
    *,
    azimuth_rad: float | None = None,
    **choices: Any,
) -> tuple[Book, Programme]:
    """Plan a night for the book's station, instrument and clock, and append its prepared rows.

    `choices` are further fields of `Request`, such as `variant`, `pairs`, `mark` or `start_s`;
    they override the limits in the book's [programme]. What the book already holds for that
    night is kept. If nothing can be planned the book is unchanged and the notes say why.
    """
    keys = RequestFields(methods).stored_limits(book) | {"method": method}
    asked = replace(read_request(methods, keys), azimuth_rad=azimuth_rad, **choices)
    setup = book_setup(book.head)
    sky = NightSky(methods, setup, night_of(setup, date), asked)
    programme = make_programme(sky, search_all(sky), kept=booked_items(book, sky))
    if new := [item for item in programme.items if not item.in_book]:
        azimuth = None if azimuth_rad is None else book_angle(azimuth_rad)
        keys = {"date": date, "method": method, "variant": asked.variant, "azimuth": azimuth}
        book = send(book, sky, new).book.updated(("programme",), keys)
    return book, programme


def send(book: Book, sky: NightSky, items: Sequence[ProgrammeItem]) -> SentRows:
    """Add items to the night's page of their method, or to a new page. They go at its end, but
    before any prepared rows there that come later in the night."""
    pages: dict[int, list[Any]] = {}
    first: tuple[int, dict[str, Any]] | None = None
    for item in items:
        keys = _page_keys(sky, item)
        index = _find_page(book, sky, item, keys, pages)
        if index is None:
            book, index = book.with_page(keys), len(book.pages)
        rows = pages.setdefault(index, list(book.rows(("page", index, "readings"))))
        at = _position(sky, item, rows)
        new = _rows(sky, item, at, _next_label(rows))
        rows[at:at] = new
        first = first or (index, new[0])
        if first_time_s(rows[:at]) is None:
            book = book.updated(
                ("page", index),
                page_dating(sky, item.pointings[0].time_s) | {"readings": list(rows)},
            )
    for index, rows in pages.items():
        book = book.replaced(("page", index, "readings"), rows)
    if first is None:
        return SentRows(book, 0, 0)
    return SentRows(book, first[0], [row is first[1] for row in pages[first[0]]].index(True))


def _position(sky: NightSky, item: ProgrammeItem, rows: list[Any]) -> int:
    at, size = len(rows), len(item.recipe.steps)
    while at >= size and all(map(is_untouched, block := rows[at - size : at])):
        time_s = first_time_s(block)
        if time_s is None or sky.running_s(time_s) <= item.pointings[0].time_s + 1:
            break
        at -= size
    return at


def withdraw(book: Book, sky: NightSky, items: Sequence[ProgrammeItem]) -> Book:
    """Remove the rows of those items that are not begun, and a page that is then empty but for
    the keys that the planner wrote. No reading is ever removed."""
    waiting = [(item, item.in_book) for item in items if item.in_book and not item.in_book.begun]
    for index in sorted({place.page for _, place in waiting}, reverse=True):
        own = [(item, place) for item, place in waiting if place.page == index]
        gone = {k for _, place in own for k in place.rows}
        planners_keys = {"readings", *_page_keys(sky, own[0][0])}
        rows = book.rows(("page", index, "readings"))
        rows = [row for k, row in enumerate(rows) if k not in gone or not is_untouched(row)]
        if not rows and book.pages[index].data.keys() <= planners_keys:
            book = book.removed(("page", index))
            continue
        first_s = first_time_s(rows)
        dating = page_dating(sky, sky.night.noon_s if first_s is None else sky.running_s(first_s))
        book = book.updated(("page", index), dating | {"readings": rows})
    return book


def page_dating(sky: NightSky, first_s: float) -> dict[str, Any]:
    """The keys that put a page with this first time on the night's scale. One that begins after
    its zone's clocks have changed must state the evening's offset, on which it was planned."""
    date, clock = page_date(sky.night, first_s), sky.setup.clock
    if clock.zone and clock.on(date, first_s % DAY_S).utc_offset_s != sky.night.utc_offset_s:
        return {"date": date, "clock.utc_offset": sky.night.utc_offset_s / 3600}
    return {"date": date}


def page_date(night: Night, first_s: float) -> dt.date:
    days = 0 if night.keeps == "sidereal" else math.floor(round(first_s, 2) / DAY_S)
    return night.date + dt.timedelta(days=days)


def planned(pointing: Pointing) -> dict[str, Any]:
    return {
        "time": clock_text(pointing.time_s, 2, " "),
        "zenith_distance": round(pointing.zenith_distance_rad / DEGREE, 5),
        "azimuth": round(pointing.azimuth_rad / DEGREE, 5) % 360,
    }


def _page_keys(sky: NightSky, item: ProgrammeItem) -> dict[str, Any]:
    recipe, first = item.recipe, item.pointings[0]
    date = page_date(sky.night, first.time_s)
    return {"method": recipe.method, "date": date, **recipe.page_keys(sky, first)}


def _find_page(
    book: Book, sky: NightSky, item: ProgrammeItem, keys: dict[str, Any], known: dict[int, Any]
) -> int | None:
    """The last page that takes the item; those already `known` to be in use are tried first."""
    for index in (*reversed(known), *reversed(range(len(book.pages)))):
        data = book.pages[index].data
        if not _suits(sky, item, keys, data):
            continue
        if (start_s := page_start_s(book, index, sky.night)) is None:
            continue
        rows = known.get(index) or book.rows(("page", index, "readings"))
        last_s = first_time_s(rows[::-1])
        if last_s is None or sky.night.keeps == "sidereal":
            return index
        earliest_s = start_s - _EARLIER_S
        if item.start_s < start_s and all(map(is_untouched, rows)):  # it will be the first
            earliest_s = sky.running_s(last_s) - _LATER_S
        if earliest_s <= item.start_s and item.end_s <= start_s + _LATER_S:
            return index
    return None


def _suits(sky: NightSky, item: ProgrammeItem, keys: dict[str, Any], page: dict[str, Any]) -> bool:
    """Whether a page is of an item's method and variant, and has the `keys` that it needs."""
    method = sky.methods[item.recipe.method]
    if method_of(sky.methods, page) is not method:
        return False
    recipe = plan_of(method).recipe_on_page(sky, page, item.stars[0].star.index)
    fields = [field for field in method.settings if field.key in keys]
    return recipe is item.recipe and all(_same_value(field, page, keys) for field in fields)


def _same_value(field: Field, page: dict[str, Any], keys: dict[str, Any]) -> bool:
    has, wants = value_of(field, page), value_of(field, keys)
    has = field.default if has is None else has
    if isinstance(has, float) and isinstance(wants, float):
        return bool(abs(centred(has - wants)) <= _SAME_ANGLE_RAD)
    return str(has).casefold() == str(wants).casefold()


def _rows(sky: NightSky, item: ProgrammeItem, at: int, number: int) -> list[dict[str, Any]]:
    recipe = item.recipe
    pointings = iter(item.in_turn(at // len(recipe.steps)).pointings)
    label = {"pair": number} if recipe.numbers_pairs else {}
    rows: list[dict[str, Any]] = []
    for step in recipe.steps:
        if step.star is None:
            rows.append({"mark": sky.mark_name, "face": step.face})
            continue
        pointing = next(pointings)
        how = {"limb": pointing.limb, "face": pointing.face, "eyepiece": pointing.eyepiece}
        given = {key: value for key, value in how.items() if value}
        rows.append({**label, "star": pointing.star.name, **given, "planned": planned(pointing)})
    return rows


def _next_label(rows: list[Any]) -> int:
    labels = [str(row.get("pair", "")) for row in rows if isinstance(row, dict)]
    numbers = [int(n) for label in labels for n in re.findall(r"[0-9]{1,8}", label)]
    return max([*numbers, (len(rows) + 1) // 2]) + 1
