"""Planning a night from a script."""

import datetime as dt
from typing import Any

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.numbers import parse_date
from starpair.planning.plan import Plan
from starpair.planning.programme_json import item_json, night_json
from starpair.planning.request_fields import RequestFields, read_request


def plan_night(
    *,
    method: str,
    latitude: float | str,
    longitude: float | str,
    date: dt.date | str,
    azimuth: float | str | None = None,
    max_magnitude: float | None = None,
    all_candidates: bool = False,
    **limits: Any,
) -> dict[str, Any]:
    """The night's programme as plain data, just as `starpair plan --json` prints it.

    Angles are degrees or sexagesimal text, north and east positive, and times are UTC. `limits`
    are further keys of a book's [programme], such as `variant`, `twilight` or `pairs`. With
    `all_candidates`, "pairs" holds every candidate from local noon to noon instead. Raises
    InputError, naming the argument, if one cannot be used.
    """
    if unknown := limits.keys() - {field.key for field in RequestFields(METHODS).all}:
        raise InputError(f"there is no limit called {', '.join(sorted(unknown))}")
    keys = {"method": method, "azimuth": azimuth, "max_magnitude": max_magnitude, **limits}
    book = Book.new(station={"latitude": latitude, "longitude": longitude})
    plan = Plan.make(METHODS, book, parse_date(date), read_request(METHODS, keys))
    items = plan.items_or_candidates(all_candidates)
    pairs = [item_json(plan.sky, item, with_settings=not all_candidates) for item in items]
    return {**night_json(plan), "pairs": pairs}
