"""The values in an instrument's records: lengths, weather, dates and angles."""

import datetime as dt
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeVar

from starpair.errors import InputError
from starpair.exchange.circle_units import unpacked
from starpair.exchange.formats import instrument_state
from starpair.exchange.formats.shots import Angle
from starpair.notation.numbers import parse_date, quoted
from starpair.notation.times import parse_time

_NUMBER = re.compile(r"[+-]?([0-9]{1,15}(\.[0-9]{0,15})?|\.[0-9]{1,15})")
_QUARTER_TURN = {"deg": 90, "ddd.mmss": 90 * 3600, "gon": 100, "mil": 1600}
# How the months' names begin in English, German, French, Spanish and Russian.
_MONTHS = (
    "jan ene янв", "feb fév fev фев", "mar mär mrz мар", "apr avr abr апр", "may mai май мая",
    "jun juin июн", "jul juil июл", "aug aoû aou ago авг", "sep сен", "oct okt окт", "nov ноя",
    "dec dez déc dic дек",
)  # fmt: skip
_FIRST_YEAR = 1970  # of a two-digit year; no data collector is older
_Meaning = TypeVar("_Meaning")


def meaning(code: str, meanings: Mapping[str, _Meaning], what: str) -> _Meaning:
    """What a setting's code stands for. An unknown one stops the import."""
    if code not in meanings:
        raise InputError(f"{what} is {quoted(code)}; only {', '.join(meanings)} can be read")
    return meanings[code]


def figure(text: str) -> Decimal:
    if not _NUMBER.fullmatch(text.strip()):
        raise InputError(f"{quoted(text.strip())} is not a number")
    return Decimal(text.strip())


def metres(text: str, unit_m: float) -> float | None:
    """None for a blank field."""
    return float(figure(text)) * unit_m if text.strip() else None


def celsius(text: str, scale: str) -> str:
    """A temperature on the scale C or F, in °C."""
    is_fahrenheit = meaning(scale, {"C": False, "F": True}, "the temperature unit")
    if not text:
        return ""
    return instrument_state.celsius(float(figure(text))) if is_fahrenheit else f"{figure(text):f}"


def moment(year: str, month: str, day: str, time: str) -> dt.datetime:
    """The year has two digits or four, and the month may be a name."""
    if len(year) == 2:
        year = str(_FIRST_YEAR + (int(year) - _FIRST_YEAR) % 100)
    for number, names in enumerate(_MONTHS, 1):
        if month.lower().startswith(tuple(names.split())):
            month = str(number)
    midnight = dt.datetime.combine(parse_date(f"{year}-{month}-{day}"), dt.time())
    return midnight + dt.timedelta(seconds=parse_time(time))


def angle(text: str, unit: str) -> Angle | None:
    """None for a blank field."""
    return Angle(f"{figure(text):f}", unit) if text.strip() else None


def turned(reading: Angle, quarters: int, sense: int) -> Angle:
    """So many quarter turns plus (`sense` 1) or less (-1) the reading, within one turn.

    The sum is done in decimals, so that it is exact.
    """
    value, quarter = figure(reading.text), _QUARTER_TURN[reading.unit]
    if reading.unit == "ddd.mmss":
        degrees, minutes, seconds = map(Decimal, unpacked(f"{abs(value):f}").split())
        if minutes >= 60 or seconds > 60:
            raise InputError(f"{quoted(reading.text)} is not an angle in ddd.mmss")
        value = (degrees * 3600 + minutes * 60 + seconds).copy_sign(value)
    if abs(value) > 4 * quarter:
        raise InputError(f"{quoted(reading.text)} is more than a full turn")
    value = ((quarters + 4) * quarter + sense * value) % (4 * quarter)
    if reading.unit == "ddd.mmss":
        minutes, seconds = divmod(value, 60)
        value = minutes // 60 + minutes % 60 / 100 + seconds.scaleb(-4)
    return Angle(f"{value:f}", reading.unit)


def from_horizon(reading: Angle, face: str = "") -> Angle:
    """A vertical angle counted up from the horizontal, as a reading from the zenith.

    Some circles count on through a full turn; others show ±90° in face 2 as in face 1.
    """
    zenith = turned(reading, 1, -1)
    half_turn = {"gon": 200, "mil": 3200}.get(reading.unit, 180)
    return turned(zenith, 0, -1) if face == "2" and figure(zenith.text) < half_turn else zenith
