"""Planning a night from a script."""

import datetime as dt
from typing import TYPE_CHECKING, Any

from starpair.api.astropy_arguments import night_of, plain, position
from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.numbers import parse_date
from starpair.planning.plan import Plan
from starpair.planning.programme_json import item_json, night_json
from starpair.planning.request_fields import RequestFields, read_request

if TYPE_CHECKING:
    from astropy.coordinates import EarthLocation
    from astropy.time import Time
    from astropy.units import Quantity


def plan_night(
    *,
    method: str,
    latitude: "float | str | Quantity | None" = None,
    longitude: "float | str | Quantity | None" = None,
    date: "dt.date | str | Time",
    azimuth: "float | str | Quantity | None" = None,
    max_magnitude: float | None = None,
    all_candidates: bool = False,
    location: "EarthLocation | None" = None,
    **limits: Any,
) -> dict[str, Any]:
    """The night's programme as plain data, just as `starpair plan --json` prints it.

    Angles are degrees or sexagesimal text, north and east positive, and times are UTC. `limits`
    are further keys of a book's [programme], such as `variant`, `twilight` or `pairs`. With
    `all_candidates`, "pairs" holds every candidate from local noon to noon instead. Raises
    InputError, naming the argument, if one cannot be used. astropy's quantities and times are
    taken too, and `location` stands for both coordinates.
    """
    if unknown := limits.keys() - {field.key for field in RequestFields(METHODS).all}:
        raise InputError(f"there is no limit called {', '.join(sorted(unknown))}")
    keys = {"method": method, "azimuth": azimuth, "max_magnitude": max_magnitude, **limits}
    keys = {name: plain(name, value) for name, value in keys.items()}
    where = position(latitude, longitude, location)
    station = {"latitude": where.latitude, "longitude": where.longitude}
    if where.geodetic:
        station |= {"height": where.height_m, "source": "gnss"}
    night = parse_date(night_of(date, where))
    plan = Plan.make(METHODS, Book.new(station=station), night, read_request(METHODS, keys))
    items = plan.items_or_candidates(all_candidates)
    pairs = [item_json(plan.sky, item, with_settings=not all_candidates) for item in items]
    return {**night_json(plan), "pairs": pairs}
