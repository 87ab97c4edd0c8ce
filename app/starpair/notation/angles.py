"""Reading angles. Every function returns radians and raises InputError with the cause."""

import re

from starpair.errors import InputError
from starpair.notation.constants import DEGREE, HOUR, TAU, centred
from starpair.notation.numbers import quoted, split_unit, tidy
from starpair.notation.sexagesimal import Sexagesimal, split

ANGLE_UNITS = ("deg", "gon", "mil", "ddd.mmss")
UNIT_RAD = {"deg": DEGREE, "gon": TAU / 400, "mil": TAU / 6400}
_SUFFIXES = {"gon": "gon", "grad": "gon", "grd": "gon", "g": "gon", "mil": "mil", "mils": "mil"}
_BARE = re.compile(r"([+-]?) ?([0-9]+)(?:[.,]([0-9]*))?")
# "h" counts only in front: after a number it means hours.
_ALTITUDE_WORD = r"(?:altitude|alt|elevation|elev)\.?"
_ALTITUDE = re.compile(rf"(?:{_ALTITUDE_WORD}|h) ?[=:]? ?(.+)|(.+?) ?{_ALTITUDE_WORD}", re.I)
_BEARING = re.compile(r"(n|s|north|south)\.? ?([0-9].*?) ?(e|w|east|west)\.?", re.I)


def parse_angle(raw: object, unit: str = "deg") -> float:
    """An angle; a bare number is in `unit`, and text that names its own unit keeps it."""
    text = tidy(raw, "an angle")
    if text.lower().endswith(tuple(_SUFFIXES)) and not text.lower().endswith("deg"):
        value, suffix = split_unit(text, "an angle")
        if suffix in _SUFFIXES:
            return value * UNIT_RAD[_SUFFIXES[suffix]]
    bare = _BARE.fullmatch(text)
    if bare and unit == "ddd.mmss":
        digits = (bare[3] or "").ljust(4, "0")
        text = f"{bare[1]}{bare[2]} {digits[:2]} {digits[2:4]}.{digits[4:]}"
    parts = split(text, "an angle")
    if parts.hemisphere or parts.marks == "h":
        raise InputError(f"{quoted(raw)} is not a plain angle")
    if unit in ("gon", "mil") and not parts.marks:
        if len(parts.parts) > 1:
            raise InputError(f"{quoted(raw)} is not a number in {unit}; mark degrees with °")
        return parts.value * UNIT_RAD[unit]
    return parts.value * DEGREE


def parse_direction(raw: object, unit: str = "deg") -> float:
    """A circle reading or azimuth of at most a full turn, folded into [0, 2π)."""
    angle_rad = parse_angle(raw, unit)
    if abs(angle_rad) > TAU * (1 + 1e-12):
        raise InputError(f"{quoted(raw)} is more than a full circle in {unit}")
    return angle_rad % TAU


def quadrant_bearing(raw: object, unit: str = "deg") -> float | None:
    """The azimuth from north that N 12° 34′ 56″ E stands for; None if it is no such bearing."""
    match = _BEARING.fullmatch(tidy(raw, "an azimuth")) if isinstance(raw, str) else None
    if not match:
        return None
    angle_rad = parse_angle(match[2], unit)
    if angle_rad > TAU / 4 * (1 + 1e-12):
        raise InputError(f"{quoted(raw)} is more than a right angle from its north or south")
    from_north_rad = angle_rad if match[1][0] in "nN" else TAU / 2 - angle_rad
    return (from_north_rad if match[3][0] in "eE" else -from_north_rad) % TAU


def parse_azimuth(raw: object) -> float:
    """Degrees from north through east, or a quadrant bearing."""
    bearing_rad = quadrant_bearing(raw)
    return parse_direction(raw) if bearing_rad is None else bearing_rad


def marked_altitude(raw: object, unit: str = "deg") -> float | None:
    """The angle in "alt 35 20 10" or "h = 35 20 10"; None if it has no such mark."""
    match = _ALTITUDE.fullmatch(tidy(raw, "an angle")) if isinstance(raw, str) else None
    if not match:
        return None
    altitude_rad = parse_angle(match[1] or match[2], unit)
    if abs(altitude_rad) > TAU / 4 * (1 + 1e-12):
        raise InputError(f"{quoted(raw)} is beyond the zenith, so it is no altitude")
    return altitude_rad


def parse_latitude(raw: object) -> float:
    """A latitude or declination, north positive."""
    if type(raw) is float and abs(raw) <= 90:  # a survey has tens of thousands of these
        return raw * DEGREE
    parts = _coordinate(raw, "a latitude", "NS")
    if parts.marks == "h" or abs(parts.value) > 90:
        raise InputError(f"{quoted(raw)} is not between −90° and +90°")
    return parts.value * DEGREE


def parse_longitude(raw: object) -> float:
    """A longitude in arc or, marked with h, in time; east positive, folded into ±180°."""
    if type(raw) is float and abs(raw) <= 180:
        return raw * DEGREE
    parts = _coordinate(raw, "a longitude", "EW")
    longitude_rad = parts.value * (HOUR if parts.marks == "h" else DEGREE)
    if abs(longitude_rad) > TAU:
        raise InputError(f"{quoted(raw)} is more than a full circle")
    return longitude_rad if abs(longitude_rad) <= TAU / 2 else centred(longitude_rad)


def parse_right_ascension(raw: object) -> float:
    """Hours, minutes and seconds; a bare number, like every bare angle, is in degrees."""
    parts = _coordinate(raw, "a right ascension", "")
    in_degrees = parts.marks == "°" or (len(parts.parts) == 1 and not parts.marks)
    ra_rad = parts.value * (DEGREE if in_degrees else HOUR)
    if not 0 <= ra_rad <= TAU:
        raise InputError(f"{quoted(raw)} is not between 0 h and 24 h")
    return ra_rad


def _coordinate(raw: object, what: str, hemispheres: str) -> Sexagesimal:
    text = tidy(raw, what)
    if "S" in hemispheres and re.fullmatch(r"[0-9.,]+ ?s", text):
        text = text.upper()  # 33.45s is south here, not a number of seconds
    parts = split(text, what)
    if parts.hemisphere not in hemispheres:
        raise InputError(f"{quoted(raw)} is not {what}: it cannot be {parts.hemisphere}")
    return parts
