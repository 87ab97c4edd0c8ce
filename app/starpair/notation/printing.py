"""Printing angles and times. A value is rounded once and only then split, so 60″ never shows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from starpair.notation.angles import UNIT_RAD, parse_angle, parse_direction, quadrant_bearing
from starpair.notation.constants import ARCSEC, DAY_S, TAU, TIME_SECOND, centred

MINUS = "−"
_TURN_ARCSEC = 1_296_000


def signed(value: float, decimals: int = 2) -> str:
    """A number that always shows its sign."""
    text = f"{abs(value):.{decimals}f}"
    return (MINUS if value < 0 and float(text) else "+") + text


def number_text(value: float | None, decimals: int = 2) -> str:
    """A number with a sign only if it is negative. One that is not known, None or NaN, is blank."""
    return "" if value is None or math.isnan(value) else signed(value, decimals).removeprefix("+")


def _split(seconds: float, decimals: int, turn: float = 0) -> tuple[bool, int, int, str]:
    scale = 10**decimals
    ticks = round(float(seconds) * scale)
    ticks = ticks % round(turn * scale) if turn else ticks
    whole, fraction = divmod(abs(ticks), scale)
    tail = f".{fraction:0{decimals}}" if decimals else ""
    return ticks < 0, whole // 3600, whole // 60 % 60, f"{whole % 60:02}{tail}"


def dms(angle_rad: float, decimals: int = 2, *, sign: bool = False, wrap: bool = False) -> str:
    """53° 32′ 49.40″. With negative `decimals`, minutes: −1 gives 53° 32.8′, −2 gives 53° 33′."""
    turn = _TURN_ARCSEC if wrap else 0
    if decimals >= 0:
        negative, degrees, minutes, seconds = _split(angle_rad / ARCSEC, decimals, turn)
        text = f"{degrees}° {minutes:02}′ {seconds}″"
    else:
        negative, high, low, rest = _split(angle_rad / ARCSEC / 60, decimals + 2, turn / 60)
        text = f"{high * 60 + low}° {rest}′"
    return (MINUS if negative else "+" if sign else "") + text


def hms(seconds: float, decimals: int = 2) -> str:
    """A time of day, 16h 44m 39.00s."""
    _, hours, minutes, rest = _split(seconds, decimals, DAY_S)
    return f"{hours}h {minutes:02}m {rest}s"


def clock_text(seconds: float, decimals: int = 0, separator: str = ":") -> str:
    """A time of day as a clock shows it and a book stores it, 16:44:39."""
    _, hours, minutes, rest = _split(seconds, decimals, DAY_S)
    return separator.join((f"{hours:02}", f"{minutes:02}", rest))


def clock_minutes(seconds: float) -> str:
    """The hour and minute that a clock shows, 16:44."""
    return clock_text(seconds)[:5]


def span(seconds: float, decimals: int = 2) -> str:
    """A signed span of time without its empty leading parts, +2 m 09.96 s."""
    negative, hours, minutes, rest = _split(seconds, decimals)
    if hours:
        text = f"{hours} h {minutes:02} m {rest} s"
    else:
        text = f"{minutes} m {rest} s" if minutes else f"{rest.removeprefix('0')} s"
    return (MINUS if negative else "+") + text


def hour_angle(angle_rad: float, decimals: int = 2) -> str:
    """A signed angle in time, −3h 08m 29.11s."""
    negative, hours, minutes, rest = _split(angle_rad / TIME_SECOND, decimals)
    return f"{MINUS if negative else '+'}{hours}h {minutes:02}m {rest}s"


def arcsec(angle_rad: float, decimals: int = 2) -> str:
    """A small signed angle, +0.22″."""
    return signed(angle_rad / ARCSEC, decimals) + "″"


def book_angle(angle_rad: float, decimals: int = 2, *, sign: bool = False) -> str:
    """Degrees, minutes and seconds in the plain form that a book stores, "+53 32 49.40"."""
    negative, degrees, minutes, rest = _split(angle_rad / ARCSEC, decimals)
    return f"{'-' if negative else '+' if sign else ''}{degrees} {minutes:02} {rest}"


@dataclass(frozen=True)
class Units:
    """How one book shows angles. Latitude, longitude and star places stay sexagesimal.

    In every method `decimals` counts decimals of an arcsecond, as in `dms`; gon and mil get
    as many as give about the same resolution.
    """

    angles: str = "deg"
    azimuth_from: str = "north"
    circle_unit: str = "deg"
    azimuth_as: str = "azimuth"  # or "quadrant", for N 12° 34′ 56″ E
    # The station's, which decides what a zone such as IST means. It changes nothing that is shown.
    longitude_rad: float | None = field(default=None, compare=False)

    @property
    def azimuth_zero_rad(self) -> float:
        return TAU / 2 if self.azimuth_from == "south" else 0.0

    @property
    def in_quadrants(self) -> bool:
        return self.azimuth_as == "quadrant"

    @property
    def counted_from(self) -> str:
        """Where the azimuths that are shown begin, for a caption."""
        return "north or south" if self.in_quadrants else self.azimuth_from

    @property
    def axis_unit(self) -> tuple[str, float]:
        """The name and size in radians of the unit for a plot's axis or a table of numbers."""
        decimal = self.angles in ("gon", "mil")
        return (self.angles, UNIT_RAD[self.angles]) if decimal else ("°", UNIT_RAD["deg"])

    @property
    def small_unit(self) -> tuple[str, float]:
        """The name and size in radians of the unit for residuals and errors."""
        units = {"gon": ("mgon", UNIT_RAD["gon"] / 1e3), "mil": ("mmil", UNIT_RAD["mil"] / 1e3)}
        return units.get(self.angles, ("″", ARCSEC))

    def angle(self, angle_rad: float, decimals: int = 2) -> str:
        return _in_unit(angle_rad, self.angles, decimals, wrap=False)

    def azimuth(self, azimuth_rad: float, decimals: int = 2) -> str:
        if self.in_quadrants:
            return self._bearing(azimuth_rad, decimals)
        return _in_unit(azimuth_rad - self.azimuth_zero_rad, self.angles, decimals, wrap=True)

    def _bearing(self, azimuth_rad: float, decimals: int) -> str:
        from_north_rad = centred(float(azimuth_rad))
        size_rad = abs(from_north_rad)
        start, angle_rad = ("N", size_rad) if size_rad <= TAU / 4 else ("S", TAU / 2 - size_rad)
        return f"{start} {self.angle(angle_rad, decimals)} {'W' if from_north_rad < 0 else 'E'}"

    def circle(self, reading_rad: float, decimals: int = 2) -> str:
        """A reading or setting, in the unit engraved on the instrument."""
        return _in_unit(reading_rad, self.circle_unit, decimals, wrap=True)

    def small(self, angle_rad: float, decimals: int = 2) -> str:
        """A signed correction or residual: +0.22″, +0.068 mgon."""
        name, size_rad = self.small_unit
        if name == "″":
            return arcsec(angle_rad, decimals)
        return f"{signed(angle_rad / size_rad, decimals + (name == 'mgon'))} {name}"

    def size(self, angle_rad: float, decimals: int = 2) -> str:
        """A small angle without a sign, for a standard error or a limit: 0.22″."""
        return self.small(angle_rad, decimals)[1:]

    def circle_entry(self, reading_rad: float, decimals: int = 2) -> str:
        """A circle reading as an observer would write it in the book."""
        if self.circle_unit == "deg":
            return book_angle(reading_rad % TAU, decimals)
        return self.circle(reading_rad, decimals).removesuffix(f" {self.circle_unit}")

    def read_angle(self, text: object) -> float:
        return parse_angle(text, self.angles)

    def read_azimuth(self, text: object) -> float:
        """An azimuth typed in these units, as radians from north."""
        if (bearing_rad := quadrant_bearing(text, self.angles)) is not None:
            return bearing_rad
        return (parse_direction(text, self.angles) + self.azimuth_zero_rad) % TAU


def _in_unit(angle_rad: float, unit: str, decimals: int, wrap: bool) -> str:
    if unit == "deg":
        return dms(angle_rad, decimals, wrap=wrap)
    if unit == "ddd.mmss":
        turn = _TURN_ARCSEC if wrap else 0
        negative, degrees, minutes, rest = _split(angle_rad / ARCSEC, max(decimals, 0), turn)
        return f"{MINUS * negative}{degrees}.{minutes:02}{rest.replace('.', '')}"
    places = decimals + (4 if unit == "gon" else 3)
    value = round(angle_rad / UNIT_RAD[unit], places)
    value = value % round(TAU / UNIT_RAD[unit]) if wrap else value
    return f"{number_text(value, places)} {unit}"


def counted(number: int, noun: str) -> str:
    """A number with its noun: 1 row, 3 rows."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def first_few(texts: Iterable[object], most: int, between: str = ", ") -> str:
    """A list that is cut short if need be: A, B and 3 more."""
    every = list(map(str, texts))
    more = f" and {len(every) - most} more" if len(every) > most else ""
    return between.join(every[:most]) + more


def in_sentence(label: str) -> str:
    """With a small letter first, unless it begins with an abbreviation such as UT1."""
    return label if label[:2].isupper() else label[:1].lower() + label[1:]
