"""Reading a programme back from the prepared rows of a book."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from starpair.book import schema
from starpair.book.book import Book
from starpair.book.setup import page_setup
from starpair.errors import InputError
from starpair.notation.constants import DAY_S
from starpair.notation.fields import Field, is_blank
from starpair.notation.printing import Units
from starpair.planning.candidates import assess, pointings
from starpair.planning.method_plan import MethodPlan, plan_of
from starpair.planning.night_sky import NightSky
from starpair.planning.programme_item import PlaceInBook, ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.planning.request_fields import DATE
from starpair.planning.search_rules import Passages
from starpair.reduction import columns
from starpair.reduction.method import USE, Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.page import Row
from starpair.reduction.stars.pairing import rows_by_label
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night
from starpair.sky.star_list import StarList

_PREPARED_KEYS = {"pair", "star", "mark", "face", "limb", "eyepiece", "planned"}


class PlannedRow(NamedTuple):
    number: int  # among the page's rows, from 0
    star: int
    time_s: float  # of day


def value_of(field: Field, table: Any) -> Any:
    """A key's value, or None if it is absent or bad: the Field book reports what is bad."""
    raw = field.raw(table) if isinstance(table, Mapping) else None
    with suppress(InputError):
        return None if raw is None else field.kind.read(raw, Units())
    return None


def method_of(methods: MethodList, page: Mapping[str, Any]) -> Method | None:
    with suppress(InputError):
        return methods.find(page.get("method"))
    return None


def is_untouched(row: Any) -> bool:
    """Whether a row holds nothing that the observer wrote."""
    return isinstance(row, dict) and all(k in _PREPARED_KEYS or is_blank(v) for k, v in row.items())


def has_readings(book: Book) -> bool:
    return any(
        page.error or not all(map(is_untouched, book.rows(("page", k, "readings"))))
        for k, page in enumerate(book.pages)
    )


def has_waiting_rows(book: Book) -> bool:
    """Whether any prepared row is still without a reading."""
    rows = (row for k in range(len(book.pages)) for row in book.rows(("page", k, "readings")))
    return any(is_untouched(row) and "planned" in row for row in rows)


def first_time_s(rows: list[Any]) -> float | None:
    """The time of day that fixes the date of a page with a civil clock."""
    for row in rows:
        if times := value_of(columns.TIMES, row):
            return float(times.observed_s[0] % DAY_S)
        if (planned_s := value_of(schema.PLANNED[0], row)) is not None:
            return float(planned_s)
    return None


def page_start_s(book: Book, index: int, night: Night) -> float | None:
    """The page's first time on the night's scale (midnight if it has none), or None if the
    page belongs to another night or another clock's scale."""
    data = book.pages[index].data
    date: dt.date | None = value_of(DATE, data)
    if date is None or abs((date - night.date).days) > 1:
        return None
    first_s = first_time_s(book.rows(("page", index, "readings")))
    clock = page_setup(book.head, data).clock.on(date, first_s)
    if clock.keeps != night.keeps or (
        clock.keeps == "utc" and clock.utc_offset_s != night.utc_offset_s
    ):
        return None
    if night.keeps == "sidereal" or first_s is None:
        return night.midnight_s if date == night.date else None
    running_s = (date - night.date).days * DAY_S + first_s
    return running_s if 0 <= running_s - night.noon_s < DAY_S else None


def planned_rows(rows: list[Any], stars: StarList) -> list[PlannedRow]:
    found = []
    for number, row in enumerate(rows):
        time_s, name = value_of(schema.PLANNED[0], row), value_of(columns.STAR, row)
        if time_s is not None and name and value_of(USE, row) is not False:
            with suppress(InputError):
                found.append(PlannedRow(number, stars.find(name).index, time_s))
    return found


def booked_items(book: Book, sky: NightSky) -> list[ProgrammeItem]:
    """The pairs, sets and stars that the book holds for a night, observed or not."""
    items: list[ProgrammeItem] = []
    for index, page in enumerate(book.pages):
        method = method_of(sky.methods, page.data)
        if method and method.plan and page_start_s(book, index, sky.night) is not None:
            rows = book.rows(("page", index, "readings"))
            groups: dict[Recipe, list[list[PlannedRow]]] = {}
            for recipe, group in _groups(sky, plan_of(method), page.data, rows):
                groups.setdefault(recipe, []).append(group)
            for recipe, own in groups.items():
                items += _items(sky, recipe, own, index, rows)
    return sorted(items, key=lambda item: item.start_s)


def _groups(
    sky: NightSky, plan: MethodPlan, page: Mapping[str, Any], rows: list[Any]
) -> Iterator[tuple[Recipe, list[PlannedRow]]]:
    """Runs of rows that have a recipe's pattern; what the observer has broken up is passed over."""
    for left in _belonging_together(plan, rows, sky.night.stars):
        while left:
            recipe = plan.recipe_on_page(sky, page, left[0].star)
            slots = [step.star for step in recipe.star_steps]
            group = left[: len(slots)]
            stars = {row.star for row in group}
            filled = {(slot, row.star) for slot, row in zip(slots, group, strict=False)}
            whole = len(group) == len(slots) and len(stars) == len(filled) == recipe.stars
            if whole and (SUN_INDEX in stars) == recipe.by_day:
                yield recipe, group
                del left[: len(slots) - 1]
            del left[0]


def _belonging_together(
    plan: MethodPlan, rows: list[Any], stars: StarList
) -> list[list[PlannedRow]]:
    """The prepared rows of each pair, as the reduction groups them; all in one list if the
    method does not label pairs."""
    prepared = {row.number: row for row in planned_rows(rows, stars)}
    if not all(recipe.numbers_pairs for recipe in plan.recipes):
        return [list(prepared.values())]
    labels = ({"pair": value_of(columns.PAIR, row) or ()} for row in rows)
    pairs = rows_by_label([Row(k, own, use=True, ready=True) for k, own in enumerate(labels)])
    return [
        [prepared[row.index] for row in pair if row.index in prepared] for pair in pairs.values()
    ]


def _items(
    sky: NightSky, recipe: Recipe, groups: list[list[PlannedRow]], page: int, rows: list[Any]
) -> Iterator[ProgrammeItem]:
    groups = sorted(groups, key=lambda group: sky.running_s(group[0].time_s))
    star = np.array([[row.star for row in group] for group in groups])
    time_s = sky.running_s(np.array([[row.time_s for row in group] for group in groups]))
    time_s[time_s < time_s[:, :1] - DAY_S / 2] += DAY_S  # a pair that lasts past noon
    each = len(recipe.star_steps) // recipe.stars
    middles = Passages(star[:, ::each], time_s.reshape(len(groups), -1, each).mean(axis=2))
    order = np.argsort(np.argsort(middles.time_s[:, 0]))
    items = assess(sky, recipe, middles).items(order)
    marks = (len(recipe.steps) - len(recipe.star_steps)) // 2
    for item, group, seen in zip(items, groups, pointings(sky, star, time_s), strict=True):
        own = [rows[row.number] for row in group]
        written = tuple(
            pointing._replace(
                face=value_of(columns.FACE, row),
                limb=value_of(columns.LIMB, row),
                eyepiece=str(row["eyepiece"]) if row.get("eyepiece") else None,
            )
            for pointing, row in zip(seen, own, strict=True)
        )
        first, last = group[0].number, group[-1].number
        beside = [*range(max(first - marks, 0), first), *range(last + 1, last + 1 + marks)]
        numbers = [row.number for row in group]
        numbers += [
            k for k in beside if k < len(rows) and isinstance(rows[k], dict) and "mark" in rows[k]
        ]
        booking = PlaceInBook(page, tuple(sorted(numbers)), not all(map(is_untouched, own)))
        yield replace(item, pointings=written, in_book=booking)


def pair_label(book: Book, item: ProgrammeItem) -> str:
    """What the book calls a pair; empty if it is not in the book or has no label."""
    if item.in_book is None:
        return ""
    row = book.get(("page", item.in_book.page, "readings", item.in_book.rows[0]))
    return ", ".join(value_of(columns.PAIR, row) or ())
