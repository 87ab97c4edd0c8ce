"""Turning astropy's quantities, times and locations into the plain values of a book."""

import math
import sys
from typing import Any, NamedTuple

from starpair.astropy_offline import astropy_offline
from starpair.book import schema
from starpair.errors import InputError
from starpair.notation.angles import parse_longitude
from starpair.notation.constants import DAY_S, TAU
from starpair.notation.printing import Units, hms
from starpair.sky.instants import moment_of

# The unit in which each argument is read as a plain number.
_UNITS = {
    **dict.fromkeys(("latitude", "longitude", "azimuth", "zenith_distance"), "deg"),
    **dict.fromkeys(("twilight", "moon", "horizon"), "deg"),
    "accuracy": "arcsec",
    "gap": "s",
    "max_magnitude": "mag",
}
_HEIGHT = next(field.kind for field in schema.STATION if field.key == "height")


class Position(NamedTuple):
    """Degrees, or text as a book has them. Only an `EarthLocation` is known to be `geodetic`."""

    latitude: float | str
    longitude: float | str
    height_m: float = 0.0
    geodetic: bool = False


def _is_astropy(value: Any, module: str, name: str) -> bool:
    """Whoever holds such a value has loaded its module, so nothing is imported here."""
    loaded = sys.modules.get(f"astropy.{module}")
    return loaded is not None and isinstance(value, getattr(loaded, name))


def plain(name: str, value: Any) -> Any:
    """An argument as a number or text; what is not astropy's is returned as it is."""
    if _is_astropy(value, "coordinates", "EarthLocation"):
        raise InputError(f"{name}: an EarthLocation is given as location=")
    if _is_astropy(value, "time", "Time"):
        if name not in ("start", "end"):
            raise InputError(f"{name}: cannot be a Time")
        return hms(round(_utc_mjd(name, value) * DAY_S) % DAY_S, 0)
    if not _is_astropy(value, "units", "Quantity"):
        return value
    for coordinate, other in (("latitude", "Longitude"), ("longitude", "Latitude")):
        if name == coordinate and _is_astropy(value, "coordinates", other):
            raise InputError(f"{name}: is a {other}; are the two swapped?")
    if name not in _UNITS:
        raise InputError(f"{name}: takes no unit")
    if not value.unit.is_equivalent(_UNITS[name]):
        unit = str(value.unit) or "a quantity without a unit"
        raise InputError(f"{name}: {unit} cannot be converted to {_UNITS[name]}")
    _require_one(name, value)
    number = float(value.to_value(_UNITS[name]))
    if not math.isfinite(number):
        raise InputError(f"{name}: is not a finite number")
    if name == "longitude" and 180 < number <= 360:  # as astropy's Longitude counts
        number -= 360
    return f"{number:.12f}"


def position(latitude: Any, longitude: Any, location: Any) -> Position:
    if location is None:
        latitude, longitude = plain("latitude", latitude), plain("longitude", longitude)
        if latitude is None or longitude is None:
            raise InputError("needs the latitude and the longitude, or a location")
        return Position(latitude, longitude)
    if latitude is not None or longitude is not None:
        raise InputError("location: give either it or the latitude and longitude")
    if not _is_astropy(location, "coordinates", "EarthLocation"):
        raise InputError("location: must be an astropy EarthLocation")
    _require_one("location", location)
    east, north, height = location.to_geodetic("WGS84")
    height_m = round(float(height.to_value("m")), 3)
    try:
        _HEIGHT.read(height_m, Units())
    except InputError as error:
        raise InputError(f"location: its height {error}") from error
    return Position(plain("latitude", north), plain("longitude", east), height_m, geodetic=True)


def night_of(date: Any, where: Position) -> Any:
    """A `Time` means the night in which it lies, from local mean noon to noon."""
    if not _is_astropy(date, "time", "Time"):
        return plain("date", date)
    try:
        east_days = parse_longitude(where.longitude) / TAU
    except InputError as error:
        raise InputError(f"longitude: {error}") from error
    days = math.floor(_utc_mjd("date", date) + east_days - 0.5)
    try:
        return moment_of(days).date()
    except OverflowError:
        raise InputError("date: is outside the calendar") from None


def _require_one(name: str, value: Any) -> None:
    if not value.isscalar:
        raise InputError(f"{name}: must be one value, not an array")
    if getattr(value, "mask", False):
        raise InputError(f"{name}: is masked")


def _utc_mjd(name: str, time: Any) -> float:
    _require_one(name, time)
    if time.scale == "local":
        raise InputError(f"{name}: a Time on the local scale is no instant")
    # UT1 is within a second of UTC, which is enough here, and needs no table this way.
    if time.scale in ("utc", "ut1"):
        return float(time.mjd)
    with astropy_offline():
        return float(time.utc.mjd)
