"""A position as it is pasted or taken from a grid, turned into the keys of a [station]."""

import re
from typing import Any

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.positions import parse_position
from starpair.notation.printing import Units, book_angle
from starpair.sky.horizon import Site
from starpair.station.grid import OVERLAP_DEG, covers, grid_position, projection_name

_DECIMALS = 3  # of a second of arc: 3 cm


def _keys(latitude_rad: float, longitude_rad: float) -> dict[str, Any]:
    return {
        "latitude": book_angle(latitude_rad, _DECIMALS),
        "longitude": book_angle(longitude_rad, _DECIMALS),
    }


def pasted_keys(text: str) -> dict[str, Any]:
    position = parse_position(text)
    height = {} if position.height_m is None else {"height": position.height_m}
    return _keys(position.latitude_rad, position.longitude_rad) | height


def grid_keys(projection: str, text: str) -> dict[str, Any]:
    """From an easting and a northing in one text."""
    if not projection:
        raise InputError("give the map projection first")
    plain = re.sub("['’]", "", text).strip()  # as in 2'600'000
    parts = re.split(r" *[;/] *| *, +" if re.search("[;/]|, ", plain) else " +", plain)
    if len(parts) != 2:
        raise InputError(f"{quoted(text)} is not an easting and a northing, like 462270, 5249750")
    site = grid_position(projection, *(parse_number(part, "") for part in parts))
    return _keys(site.latitude_rad, site.longitude_rad)


def position_words(site: Site) -> str:
    """With the hemispheres spelt out, so that a swapped pair or a lost sign is seen."""
    latitude = kinds.LATITUDE.echo(site.latitude_rad, Units())
    return f"{latitude}, {kinds.LONGITUDE.echo(site.longitude_rad, Units()).partition(' =')[0]}"


def checked_projection(code: str, site: Site | None) -> str:
    """Its full name. Raises InputError if it is unknown, or is for another part of the world."""
    name = projection_name(code)
    if site and not covers(code, site, OVERLAP_DEG):
        raise InputError(f"the station lies outside the area of {name}")
    return name
