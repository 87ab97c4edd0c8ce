"""A latitude and a longitude from one string, as maps and receivers give them."""

import re
from typing import NamedTuple
from urllib.parse import unquote_plus

from starpair.errors import InputError
from starpair.notation.angles import parse_latitude, parse_longitude
from starpair.notation.numbers import quoted

_NUMBER = r"[+-]?[0-9]+(?:\.[0-9]+)?"
_LAT, _LON = rf"(?P<lat>{_NUMBER})", rf"(?P<lon>{_NUMBER})"
# A link may hold both a pin and the middle of the view. The pins come first.
_LINKS = (
    rf"!3d{_LAT}!4d{_LON}",
    rf"[?&]mlat={_LAT}&mlon={_LON}",
    rf"[?&](?:q|query|coordinate)=(?:loc:)?{_LAT}, *{_LON}",
    rf"^geo:{_LAT}, ?{_LON}(?:,(?P<height>{_NUMBER}))?",
    rf"/(?:place|search)/{_LAT}, *{_LON}",
    rf"yandex\..*[?&]ll={_LON},{_LAT}",
    rf"[?&]ll={_LAT},{_LON}",
    rf"/@{_LAT},{_LON}",
    rf"[#&]map=[0-9.]+/{_LAT}/{_LON}",
    rf"[?&]cp={_LAT}~{_LON}",
)
_EXAMPLES = "write it like 47.4, 8.5 or 47°24′N 8°30′E"


class Position(NamedTuple):
    latitude_rad: float
    longitude_rad: float
    height_m: float | None = None


def parse_position(text: str) -> Position:
    """Without the letters N, S, E and W the latitude comes first, as on every common map.
    A link is only read, never opened."""
    text = " ".join(text[:2000].split())
    if re.match(r"geo:|https?:|www\.", text, re.IGNORECASE):
        return _from_link(unquote_plus(text).lower())
    first, second = _halves(text.strip("()[] "))
    if re.search("[EW]", first) and re.search("[NS]", second):
        first, second = second, first
    try:
        latitude_rad = parse_latitude(first)
    except InputError as error:
        raise InputError(f"{error}; the latitude comes first, or add N and E") from error
    return Position(latitude_rad, parse_longitude(second))


def _from_link(link: str) -> Position:
    for pattern in _LINKS:
        if found := re.search(pattern, link):
            latitude_rad, longitude_rad = (
                parse_latitude(found["lat"]),
                parse_longitude(found["lon"]),
            )
            height = found.groupdict().get("height")
            if latitude_rad or longitude_rad:  # geo:0,0 stands before a search for a name
                return Position(latitude_rad, longitude_rad, float(height) if height else None)
    raise InputError("this link holds no position; copy the coordinates from the map instead")


def _halves(text: str) -> tuple[str, str]:
    lettered = text.upper()
    for pattern in (
        r"([^NSEW]+[NSEW])[ ,;/]*([^NSEW]+[NSEW])",
        r"([NSEW][^NSEW]+?)[ ,;/]*([NSEW][^NSEW]+)",
    ):
        if found := re.fullmatch(pattern, lettered):
            return found[1], found[2]
    # A comma without a space may be a decimal one, unless there are decimal points.
    for separator in (r" ?[;/] ?", r" ?, ", "," if "." in text else ";", r" (?=[^ °]+°)"):
        if len(parts := re.split(separator, text)) == 2:
            return parts[0], parts[1]
    words = text.split()
    has_fractions = all(re.search("[.,]", word) for word in words)
    if len(words) == 6 or (len(words) == 2 and has_fractions):
        half = len(words) // 2
        return " ".join(words[:half]), " ".join(words[half:])
    raise InputError(f"{quoted(text)} is not clearly a latitude and a longitude; {_EXAMPLES}")
