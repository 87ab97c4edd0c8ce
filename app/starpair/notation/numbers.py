"""Plain numbers, pressures and dates as people write them."""

import datetime as dt
import math
import re

from starpair.errors import InputError

_PLAIN = str.maketrans({
    "−": "-", "–": "-", "—": "-", "‑": "-", "′": "'", "’": "'", "‘": "'", "´": "'", "″": '"',
    "”": '"', "“": '"', "º": "°", "˚": "°", "ʰ": "h", "ᵐ": "m", "ˢ": "s",
})  # fmt: skip
_NUMBER = re.compile(r"([+-]?) ?((?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,2})?) ?(.*)")
_HECTOPASCALS = {
    "": 1.0, "hpa": 1.0, "mbar": 1.0, "mb": 1.0, "kpa": 10.0, "pa": 0.01,
    "mmhg": 1.333224, "mm": 1.333224, "torr": 1.333224, "inhg": 33.86389, "in": 33.86389,
    '"hg': 33.86389, "inchesofmercury": 33.86389, "millibar": 1.0, "millibars": 1.0,
}  # fmt: skip
FOOT_M, US_FOOT_M = 0.3048, 1200 / 3937
# For each of the book's units, the others that may be written: value × factor + offset.
_CONVERSIONS = {
    "m": {
        "m|met(re|er)s?": (1.0, 0.0),
        "km|kilomet(re|er)s?": (1000.0, 0.0),
        "cm|centimet(re|er)s?": (0.01, 0.0),
        "mm|millimet(re|er)s?": (0.001, 0.0),
        "dm": (0.1, 0.0),
        "fms?|fathoms?": (6 * FOOT_M, 0.0),
        "(i|int|intl|international)?(ft|feet|foot)|'": (FOOT_M, 0.0),
        r"(us|ussurvey|survey|s|uss)-?(ft|feet|foot)|(ft|feet)\(?us\)?": (US_FOOT_M, 0.0),
    },
    "m/s": {"m/s": (1.0, 0.0), "cm/s": (0.01, 0.0), "kn|kts?|knots?": (1852 / 3600, 0.0)},
    "°C": {
        "(°|deg|degrees)?(c|celsius)|℃": (1.0, 0.0),
        "(°|deg|degrees)?(f|fahrenheit)|℉": (5 / 9, -32 * 5 / 9),
        "°?(k|kelvin)": (1.0, -273.15),
    },
}
LONGEST_VALUE = 200
FIRST_YEAR, LAST_YEAR = 1800, 2100


def tidy(raw: object, what: str) -> str:
    """The text of a value with typographic signs and spaces made plain."""
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        raise InputError(f"{quoted(raw)} is not {what}")
    if isinstance(raw, float) and not math.isfinite(raw):
        raise InputError(f"{raw} is not {what}")
    text = f"{raw:.15f}".rstrip("0").rstrip(".") if isinstance(raw, float) else str(raw)
    if len(text) > LONGEST_VALUE:
        raise InputError(f"{quoted(text)} is too long to be {what}")
    plain = text if text.isascii() else text.translate(_PLAIN)
    return " ".join(plain.replace("''", '"').split())


def quoted(raw: object) -> str:
    """A value as it appears in a message, cut short if need be."""
    text = str(raw)
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"


def split_unit(raw: object, what: str = "a number") -> tuple[float, str]:
    """A number with a point or comma, and the lower-case unit that follows it."""
    match = _NUMBER.fullmatch(tidy(raw, what).lower())
    if not match:
        raise InputError(f"{quoted(raw)} is not {what}")
    return float(match[1] + match[2].replace(",", ".")), match[3].replace(" ", "")


def parse_number(raw: object, unit: str = "") -> float:
    """A number in `unit`, which may follow it. A length or temperature may name another unit."""
    if type(raw) is float and 1e-6 < abs(raw) < 1e15:  # the usual case, and a quick one
        return raw
    value, written = split_unit(raw)
    if not written or written in (tidy(unit, "").lower(), unit.lower().lstrip("°")):
        return value
    conversion = unit_conversion(written, unit)
    if conversion is None:
        advice = {"m": " in m, km, ft or US ft", "°C": " in °C, °F or K", "": ""}
        raise InputError(f"{quoted(raw)} is not a number{advice.get(unit, f' in {unit}')}")
    factor, offset = conversion
    # Those who measure in feet write 5,280 for thousands; elsewhere the comma is a decimal one.
    in_feet = factor in (FOOT_M, US_FOOT_M)
    if in_feet and re.match(r"[+-]? ?[1-9][0-9]{0,2},[0-9]{3}(?![0-9])", tidy(raw, "a number")):
        raise InputError(f"the comma in {quoted(raw)} is ambiguous; leave it out, or write a point")
    return round(value * factor + offset, 9)


def unit_conversion(written: str, unit: str) -> tuple[float, float] | None:
    """The factor and offset that lead from a written unit to "m" or "°C"; None if unknown."""
    word = re.sub("[ .]", "", written.lower())
    known = _CONVERSIONS.get(unit, {})
    return next((known[pattern] for pattern in known if re.fullmatch(pattern, word)), None)


def parse_pressure(raw: object) -> float:
    """Air pressure in hPa; text may name mmHg, inHg, mbar, kPa or Pa."""
    value, unit = split_unit(raw, "a pressure")
    unit = unit.replace(".", "")
    if unit not in _HECTOPASCALS:
        raise InputError(f"{quoted(raw)} has an unknown unit; use hPa, mmHg, inHg or kPa")
    if 400 <= value * _HECTOPASCALS[unit] <= 1100:
        return value * _HECTOPASCALS[unit]
    others = (
        u for u in ("hPa", "kPa", "inHg", "Pa") if 400 < value * _HECTOPASCALS[u.lower()] < 1100
    )
    advice = next((f"; if it is in {u}, write “{value:g} {u}”" for u in others), "")
    raise InputError(f"a pressure of {quoted(raw)} is outside 400 to 1100 hPa{advice}")


def parse_date(raw: object) -> dt.date:
    """A date. Day and month are never guessed: 01/02/2024 is refused, 13/02/2024 is not."""
    if isinstance(raw, dt.date):
        year, month, day = raw.year, raw.month, raw.day
    else:
        year, month, day = _date_parts(tidy(raw, "a date"))
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"the year {year} is outside {FIRST_YEAR} to {LAST_YEAR}")
    try:
        return dt.date(year, month, day)
    except ValueError:
        raise InputError(f"{quoted(raw)} is not a day of the calendar") from None


def _date_parts(text: str) -> tuple[int, int, int]:
    iso = r"([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})(?:[ T]00:00(?::00)?)?"
    if match := re.fullmatch(iso, text) or re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})", text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := re.fullmatch(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})", text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        # With full stops the day comes first everywhere.
        if match[2] == "." or first > 12 or first == second:
            return year, second, first
        if second > 12:
            return year, first, second
        raise InputError(
            f"the date {quoted(text)} is ambiguous; write {year}-{second:02}-{first:02} "
            f"or {year}-{first:02}-{second:02}"
        )
    months = "january february march april may june july august september october november december"
    words = re.findall(r"[a-z]+|[0-9]+", text.lower())
    if len(words) == 3 and len(words[2]) == 4 and words[2].isdigit():
        day, name = sorted(words[:2])
        for number, month in enumerate(months.split(), 1):
            if len(day) < 3 and day.isdigit() and len(name) > 2 and month.startswith(name):
                return int(words[2]), number, int(day)
    raise InputError(f"{quoted(text)} is not a date; write it as year-month-day, like 2026-08-10")
