"""Values rewritten so that they carry what their heading or label said of them.

Each function takes the text of one value and returns text that `notation` reads. Text that it
does not fit is returned unchanged, and is then reported like any other bad value.
"""

import math
import re

from starpair.exchange.circle_units import is_bare, unpacked

_WITHOUT_POINT = re.compile(r"([+-]?[0-9]{1,3})([0-9]{4})(?:[.,]([0-9]*))?")
_WITH_POINTS = re.compile(r"([+-]?[0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:[.,][0-9]+)?)")


def number_of(text: str) -> float:
    return float(text.replace(",", "."))


def spaced(text: str) -> str:
    """16.1005, 161005 and 16.10.05 all give 16 10 05."""
    if points := _WITH_POINTS.fullmatch(text):
        return " ".join(points.groups())
    if whole := _WITHOUT_POINT.fullmatch(text):
        text = f"{whole[1]}.{whole[2]}{whole[3] or ''}"
    return unpacked(text)


def could_be_packed(text: str) -> bool:
    """Whether the digits, taken as minutes and seconds, are both below 60."""
    parts = spaced(text).split()
    return spaced(text) != text and all(number_of(part) < 60 for part in parts[1:])


def in_degrees(text: str, unit: str) -> str:
    """A plain number of radians, gon, mils or decimal degrees, marked as degrees."""
    if not is_bare(text):
        return text
    if unit == "decimal":
        return f"{text}°"
    per_turn = {"rad": math.tau, "gon": 400, "mil": 6400}[unit]
    return f"{number_of(text) * 360 / per_turn:.9f}°"


def clock_time(text: str, hours_per_unit: float) -> str:
    """Decimal hours, or a fraction of a day, as a clock reading."""
    if not is_bare(text) or len(text) > 30:
        return text
    minutes, milliseconds = divmod(round(number_of(text) * hours_per_unit * 3_600_000), 60_000)
    return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"


def negated(text: str) -> str:
    if text.startswith(("-", "−")):
        return text[1:]
    return f"-{text.removeprefix('+')}" if text else text


def iso_date(text: str, first: str) -> str:
    """A date whose heading says whether the "day" or the "month" comes first."""
    match = re.match(r"([0-9]{1,2})[-/. ]([0-9]{1,2})[-/. ]([0-9]{4})", text)
    if not match:
        return text
    day, month = (match[1], match[2]) if first == "day" else (match[2], match[1])
    return f"{match[3]}-{month:0>2}-{day:0>2}{text[match.end() :]}"


class HalfOfDay:
    """Adds AM or PM to a column's times in turn. Going on from 11 to 12 changes the half."""

    def __init__(self, half: str) -> None:
        self.half = half
        self.last_hour = 0

    def __call__(self, text: str) -> str:
        match = re.fullmatch(r"(?:\S+[-/.][0-9]+ )?([0-9]{1,2})[: ][0-9]+[: ][0-9.,]+", text)
        match = match or re.fullmatch(r"([0-9]{1,2}):[0-9]{2}", text)
        if not match or not 1 <= (hour := int(match[1])) <= 12:
            return text
        if 9 <= self.last_hour <= 11 and (hour == 12 or hour <= 3):
            self.half = "AM" if self.half == "PM" else "PM"
        self.last_hour = hour
        return f"{text} {self.half}"
