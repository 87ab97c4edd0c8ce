"""Keeping pinned and dropped pairs in the book's [programme].

Each is stored by its stars and their sidereal times, which hold on any clock's scale. An entry
that cannot be read, or no longer fits the station or the mark, is passed over.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.constants import DEGREE, TIME_SECOND
from starpair.notation.fields import Field
from starpair.notation.printing import Units, clock_text
from starpair.planning.candidates import assess
from starpair.planning.method_plan import recipe_named
from starpair.planning.night_sky import NightSky
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.reading_rows import value_of
from starpair.planning.request_fields import AZIMUTH, DATE, DROPPED, PINNED
from starpair.planning.retiming import SAME_SKY_RAD
from starpair.planning.search_rules import Passages
from starpair.sky.horizon import separation_rad

_ZENITH_DISTANCE = Field("zenith_distance", "Zenith distance", kinds.ANGLE)


def entries(book: Book, key: str) -> list[Any]:
    """The raw entries under PINNED or DROPPED, of all nights."""
    stored = book.table(("programme",)).get(key)
    return list(stored) if isinstance(stored, list) else []


def same_pins(one: Book, other: Book) -> bool:
    return all(entries(one, key) == entries(other, key) for key in (PINNED, DROPPED))


def stored_items(book: Book, sky: NightSky, key: str) -> list[ProgrammeItem]:
    """The night's items under PINNED or DROPPED."""
    items = []
    for entry in entries(book, key):
        if value_of(DATE, entry) == sky.night.date:
            with suppress(InputError):
                items.append(replace(_item(sky, entry), pinned=key == PINNED))
    return items


def with_items(book: Book, sky: NightSky, key: str, items: Sequence[ProgrammeItem]) -> Book:
    """With these as the night's entries; those of other nights stay."""
    before = entries(book, key)
    after = [entry for entry in before if value_of(DATE, entry) != sky.night.date]
    after += [_entry(sky, item) for item in items]
    if len(after) == len(before) and all(entry in before for entry in after):
        return book
    return book.updated(("programme",), {key: after or None})


def _entry(sky: NightSky, item: ProgrammeItem) -> dict[str, Any]:
    first, recipe = item.stars[0], item.recipe
    return {
        "date": sky.night.date,
        "method": recipe.method,
        **({"variant": recipe.variant} if recipe.variant else {}),
        "stars": [p.star.name for p in item.stars],
        "sidereal_times": [clock_text(p.sidereal_rad / TIME_SECOND, 2, " ") for p in item.stars],
        "zenith_distance": round(first.zenith_distance_rad / DEGREE, 3),
        "azimuth": round(first.azimuth_rad / DEGREE, 3) % 360,
    }


def _item(sky: NightSky, entry: Mapping[str, Any]) -> ProgrammeItem:
    recipe = recipe_named(sky.methods, str(entry.get("method")), entry.get("variant"))
    names, times = entry.get("stars"), entry.get("sidereal_times")
    direction = value_of(AZIMUTH, entry), value_of(_ZENITH_DISTANCE, entry)
    if not (isinstance(names, list) and isinstance(times, list)) or None in direction:
        raise InputError("it lacks its stars, times or direction")
    stars = [sky.night.stars.find(str(name)) for name in names]
    if not len(stars) == len(times) == recipe.stars or any(
        s.is_sun != recipe.by_day for s in stars
    ):
        raise InputError("its stars do not suit its method")
    sidereal_rad = np.array([kinds.TIME.read(time, Units()) for time in times]) * TIME_SECOND
    first_s = sky.time_s(sidereal_rad[0])
    time_s = first_s + (sidereal_rad - sidereal_rad[0]) % math.tau / sky.turn_rad_s
    passages = Passages(np.array([[star.index for star in stars]]), time_s[None])
    item = assess(sky, recipe, passages).item(0)
    first, mark_rad = item.stars[0], sky.request.azimuth_rad
    if separation_rad(first.azimuth_rad, first.zenith_distance_rad, *direction) > SAME_SKY_RAD:
        raise InputError("the station has moved")
    if recipe.in_vertical and mark_rad is not None:
        aside = math.sin(first.azimuth_rad - mark_rad) * math.sin(first.zenith_distance_rad)
        if abs(aside) > SAME_SKY_RAD:
            raise InputError("the mark has changed")
    return item
