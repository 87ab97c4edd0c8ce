"""The kinds of value a book holds, each with its way between keyboard, file and number.

    typed text --store--> value in the book --read--> number --echo--> "how it was read"
               <--show---

`store` never fails: text that does not parse goes into the book as typed, and `read` says why.
"""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from starpair.errors import InputError
from starpair.notation import angles, numbers, printing, times, zones
from starpair.notation.constants import ARCSEC, TAU, TIME_SECOND, centred, circular_mean
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.printing import Units
from starpair.notation.zone_abbreviations import NamedOffset, meanings, named_offset

# R is face 2 both as "right" and as "reverse".
_FACE_WORDS = {
    1: "1 i ⅰ f1 l fl cl left d dir direct n normal кл",
    2: "2 ii ⅱ f2 r fr cr right rev reverse reversed inverse inverted кп",
}


def _as_typed(text: str, units: Units) -> Any:
    return text


def _as_written(raw: Any, units: Units) -> str:
    if isinstance(raw, list):
        return " ".join(_as_written(item, units) for item in raw)
    return str(raw)


def _plain_number(text: str, units: Units) -> Any:
    if re.fullmatch(r"[+-]?[0-9]{1,15}", text):
        return int(text)
    return float(text) if re.fullmatch(r"[+-]?[0-9]{0,15}\.[0-9]{1,15}", text) else text


@dataclass(frozen=True)
class Kind:
    """`name` tells a form which aids to offer. With `many`, the book holds a list: `read` and
    `echo` take all of it, `store` and `show` one item. `{circle}`, `{angles}` and `{zero}` in
    the hint stand for the book's units. `words` are what a list shows for each of `choices`."""

    name: str
    hint: str
    read: Callable[[Any, Units], Any]
    echo: Callable[[Any, Units], str] = _as_written
    store: Callable[[str, Units], Any] = _as_typed
    show: Callable[[Any, Units], str] = _as_written
    many: bool = False
    choices: tuple[str, ...] = ()
    words: tuple[str, ...] = ()
    offered: tuple[str, ...] = ()  # in a list, beside which other text is just as usual
    unit: str = ""  # in which a number is written
    scale: float = 1.0  # what reading a number multiplies it by

    def in_words(self, option: Any) -> str:
        """A choice as a list shows it."""
        worded = dict(zip(self.choices, self.words, strict=False))
        return worded.get(str(option).lower(), str(option))

    @property
    def is_time(self) -> bool:
        """A clock reading or a list of them, which a key can stamp."""
        return self.name in ("time", "times", "dated")

    def items(self, raw: Any) -> list[Any]:
        """A book value as the list of things that are typed one at a time."""
        if raw is None:
            return []
        if self.name == "level":
            return _bubble_pairs(raw)
        return _listed(raw) if self.many else [raw]


@dataclass(frozen=True)
class Circle:
    """A circle reading: the mean of the microscopes, and how far apart they are. One that was
    written as an altitude holds the zenith distance, whatever the face and the circle's zero."""

    mean_rad: float
    spread_rad: float = 0.0
    from_altitude: bool = False


def _listed(raw: Any) -> list[Any]:
    return raw if isinstance(raw, list) else [raw]


def _text(raw: Any, units: Units) -> str:
    if isinstance(raw, list | dict):
        raise InputError(f"{quoted(raw)} is not text")
    return str(raw).strip()


def _labels(raw: Any, units: Units) -> tuple[str, ...]:
    labels = (part.strip() for item in _listed(raw) for part in _text(item, units).split(","))
    return tuple(dict.fromkeys(re.sub(r"\.0$", "", label) for label in labels if label))


def _circle(raw: Any, units: Units) -> Circle | None:
    values = [angles.parse_direction(r, units.circle_unit) for r in _listed(raw) if r != ""]
    if len(values) < 2:
        return Circle(values[0]) if values else None
    # Further microscopes may be written with their own degrees, a half or quarter turn on.
    offsets = [centred(value - values[0], TAU / len(values)) for value in values]
    mean_rad = circular_mean([values[0] + offset for offset in offsets])
    return Circle(mean_rad, max(offsets) - min(offsets))


def _vertical_circle(raw: Any, units: Units) -> Circle | None:
    written = [item for item in _listed(raw) if item != ""]
    altitudes = [angles.marked_altitude(item, units.circle_unit) for item in written]
    zenith_rad = [TAU / 4 - altitude for altitude in altitudes if altitude is not None]
    if not zenith_rad:
        return _circle(raw, units)
    if len(zenith_rad) < len(written):
        raise InputError("either every microscope's reading is marked as an altitude, or none")
    return Circle(circular_mean(zenith_rad), max(zenith_rad) - min(zenith_rad), from_altitude=True)


def _echo_circle(value: Circle, units: Units) -> str:
    reading = units.circle(value.mean_rad)
    if not value.from_altitude:
        return reading
    altitude = Units(units.circle_unit).angle(TAU / 4 - value.mean_rad)
    return f"altitude {altitude}, zenith distance {reading}"


def _bubble_pairs(raw: Any) -> list[Any]:
    items = _listed(raw)
    flat = len(items) == 2 and not any(isinstance(item, list | str) for item in items)
    return [items] if flat else items


def _store_bubble(text: str, units: Units) -> Any:
    parts = [part for part in re.split(r",? +|[;/]", text) if part]
    if len(parts) == 1 and "." in text:
        parts = text.split(",")
    return [_plain_number(part, units) for part in parts] if len(parts) == 2 else text


def _level(raw: Any, units: Units) -> tuple[tuple[float, float], ...] | None:
    pairs = []
    for item in _bubble_pairs(raw):
        ends = _store_bubble(item.strip(), units) if isinstance(item, str) else item
        if ends == "":
            continue
        if not isinstance(ends, list) or len(ends) != 2:
            raise InputError(f"{quoted(_as_written(item, units))} is not a pair of bubble ends")
        pairs.append((_bounded(ends[0], "", -1e3, 1e3), _bounded(ends[1], "", -1e3, 1e3)))
    return tuple(pairs) or None


def _bounded(raw: Any, unit: str, low: float, high: float) -> float:
    value = parse_number(raw, unit)
    if not low <= value <= high:
        raise InputError(f"{quoted(raw)} is outside {low:g} to {high:g} {unit}".rstrip())
    return value


def number(
    unit: str = "", low: float = -1e9, high: float = 1e9, *, scale: float = 1.0, many: bool = False
) -> Kind:
    """A number written in `unit`; reading it multiplies by `scale`."""

    def read(raw: Any, units: Units) -> Any:
        if many:
            return (
                tuple(_bounded(r, unit, low, high) * scale for r in _listed(raw) if r != "") or None
            )
        return _bounded(raw, unit, low, high) * scale

    def echo(value: Any, units: Units) -> str:
        gap = "" if unit in ("", "″") else " "
        # Converted values do not come out even.
        decimals = {"m": 4, "°C": 2, "m/s": 3}.get(unit, 15)
        texts = (f"{round(v / scale, decimals):.10g}" for v in (value if many else [value]))
        return f"{'; '.join(texts)}{gap}{unit}".replace("-", printing.MINUS)

    hint = {"″": "arcseconds", "s": "seconds of time", "m": "metres"}.get(unit, unit)
    hint += {"m": ", or with ft", "°C": ", or with °F", "m/s": ", or with kn"}.get(unit, "")
    return Kind("number", hint, read, echo, _plain_number, many=many, unit=unit, scale=scale)


def arcseconds(low: float = -1e5, high: float = 1e5, *, many: bool = False) -> Kind:
    """Written in arcseconds, read as radians."""
    return number("″", low, high, scale=ARCSEC, many=many)


def choice(
    options: Sequence[Any],
    aliases: Mapping[str, Any] | None = None,
    words: Mapping[Any, str] | None = None,
) -> Kind:
    """One of a few keys or numbers, in any letter case; a unique beginning is enough.
    `words` are what the window shows for each option. They are read too, but never stored."""
    keys = {str(option).lower(): option for option in options}
    shown = tuple(words.get(option, str(option)) for option in options) if words else ()
    known = dict(zip(map(str.lower, shown), options, strict=False)) | keys | dict(aliases or {})
    hint = " or ".join(", ".join(keys).rsplit(", ", 1))

    def read(raw: Any, units: Units) -> Any:
        text = re.sub(r"[.,]0$", "", _text(raw, units).lower())
        begun = [option for key, option in keys.items() if key.startswith(text)]
        if not begun:  # few keyboards have the ″ that ends "Total station, 3″"
            begun = [known[each] for each in map(str.lower, shown) if each.startswith(text)]
        if text not in known and len(begun) != 1:
            raise InputError(f"{quoted(raw)} is not one of {', '.join(keys)}")
        return known[text] if text in known else begun[0]

    return Kind("choice", hint, read, store=_canonical(read), choices=tuple(keys), words=shown)


def worded(words: Mapping[Any, str], aliases: Mapping[str, Any] | None = None) -> Kind:
    """A choice among the keys of `words`."""
    return choice(tuple(words), aliases, words)


def _canonical(read: Callable[[Any, Units], Any]) -> Callable[[str, Units], Any]:
    def store(text: str, units: Units) -> Any:
        with suppress(InputError):
            return read(text, units)
        return text

    return store


def _shown_angle(name: str, hint: str) -> Kind:
    """An angle that is typed and shown in the book's units but stored in degrees from north."""
    is_azimuth = name == "azimuth"

    def converts(units: Units) -> bool:
        return units.angles != "deg" or (is_azimuth and units.azimuth_from != "north")

    def read(raw: Any, units: Units) -> float:
        return angles.parse_azimuth(raw) if is_azimuth else angles.parse_angle(raw)

    def echo(value: float, units: Units) -> str:
        return units.azimuth(value) if is_azimuth else units.angle(value)

    def store(text: str, units: Units) -> str:
        if not converts(units):
            return text
        try:
            value = units.read_azimuth(text) if is_azimuth else units.read_angle(text)
        except InputError:
            return f"{text} ?"  # or the book would read as degrees what was refused as gon
        return printing.book_angle(value, 4)

    def show(raw: Any, units: Units) -> str:
        with suppress(InputError):
            if converts(units):
                return echo(read(raw, units), units)
        return _as_written(raw, units)

    return Kind(name, hint, read, echo, store, show)


def _simple(name: str, hint: str, parse: Callable[[Any], Any], echo: Callable[[Any], str]) -> Kind:
    return Kind(name, hint, lambda raw, _: parse(raw), lambda value, _: echo(value))


def _echo_times(value: times.ThreadTimes, units: Units) -> str:
    return "  ".join("missed" if s is None else printing.clock_text(s, 2) for s in value.seconds)


def _echo_level(pairs: tuple[tuple[float, float], ...], units: Units) -> str:
    centres = ", ".join(f"{(a + b) / 2:.2f}" for a, b in pairs)
    return f"centre {centres}; length {', '.join(f'{abs(a - b):.1f}' for a, b in pairs)}"


def _echo_longitude(value: float) -> str:
    side = "west" if value < 0 else "east"
    return f"{printing.dms(abs(value))} {side} = {printing.hour_angle(value, 3)}"


def _echo_date(value: dt.date, units: Units) -> str:
    return f"{value.day} {value:%B} {value.year}"


def _read_date(raw: Any, units: Units) -> dt.date:
    return numbers.parse_date(raw)


def _read_moment(raw: Any, units: Units) -> dt.datetime:
    return times.parse_moment(raw)


def _echo_dated(value: times.Dated, units: Units) -> str:
    date = "" if value.date is None else _echo_date(value.date, units)
    zone = "" if value.utc_offset_s is None else UTC_OFFSET.echo(value.utc_offset_s, units)
    return " ".join(filter(None, (date, printing.hms(value.time_s, 0), zone)))


def _read_zone(raw: Any, units: Units) -> str | NamedOffset:
    text = numbers.tidy(raw, "a time zone")
    return named_offset(text, units.longitude_rad) or zones.parse_zone(text)


def _store_zone(text: str, units: Units) -> Any:
    """An abbreviation stays as it is written; a city becomes its zone's full name."""
    return text if meanings(text) else _canonical(_read_zone)(text, units)


def _read_face(raw: Any, units: Units) -> int:
    text = re.sub(r"^(face|lage)|face$|(?<=[12])[.,]0$|[ ._]", "", _text(raw, units).lower())
    for face, words in _FACE_WORDS.items():
        if text in words.split():
            return face
    raise InputError(f"{quoted(raw)} is not a face; write 1 or 2, I or II, D or R, FL or FR")


def _read_flag(raw: Any, units: Units) -> bool:
    aliases = {"true": "yes", "false": "no", "1": "yes", "0": "no"}
    return bool(choice(("yes", "no"), aliases).read(raw, units) == "yes")


TEXT = Kind("text", "", _text)
STAR = Kind("star", "Vega, gamma Sge, 27 Tau, HIP 677", _text)
MARK = Kind("mark", "the mark's name", _text)
GAUGE = Kind("gauge", "its name", _text)
LABELS = Kind(
    "labels",
    "a number or name; 3, 4 for a star in two pairs",
    _labels,
    lambda labels, _: " and ".join(labels),
    lambda text, _: int(text) if re.fullmatch(r"[1-9][0-9]{0,8}", text) else text,
    lambda raw, _: ", ".join(map(str, _listed(raw))),
)
FLAG = Kind(
    "choice",
    "yes or no",
    _read_flag,
    lambda value, _: "yes" if value else "no",
    _canonical(_read_flag),
    lambda raw, _: {"True": "yes", "False": "no"}.get(str(raw), str(raw)),
    choices=("yes", "no"),
)
FACE = replace(choice((1, 2)), read=_read_face, store=_canonical(_read_face))
DATE = Kind("date", "year-month-day", _read_date, _echo_date, _canonical(_read_date))
MOMENT = Kind("moment", "year-month-day h:m:s", _read_moment, store=_canonical(_read_moment))
ANGLE = _shown_angle("angle", "{angles}")
AZIMUTH = _shown_angle("azimuth", "{angles}, clockwise from {zero}; or as N 12 34 56 E")
CIRCLE = Kind(
    "circle",
    "{circle}; with microscopes, one entry for each",
    _circle,
    _echo_circle,
    many=True,
)
VERTICAL_CIRCLE = replace(CIRCLE, read=_vertical_circle)
READING = Kind(
    "reading",
    "{circle}",
    lambda raw, units: angles.parse_direction(raw, units.circle_unit),
    lambda value, units: units.circle(value),
)
LEVEL = Kind(
    "level", "both bubble ends, as in 11.1 28.7", _level, _echo_level, _store_bubble, many=True
)
TIMES = Kind(
    "times",
    "h m s; seconds alone will do if one is in full; - if missed",
    lambda raw, _: times.parse_thread_times(_listed(raw)),
    _echo_times,
    lambda text, _: "" if text in times.MISSED else text,
    many=True,
)
TIME = _simple("time", "h m s", times.parse_time, lambda value: printing.hms(value, 3))
DATED_TIME = Kind(
    "dated",
    "h m s; on another day, year-month-day before it",
    lambda raw, _: times.parse_dated(raw),
    _echo_dated,
)
CORRECTION = _simple(
    "span", "seconds, or ±h m s", times.parse_correction, lambda value: printing.span(value, 3)
)
UTC_OFFSET = Kind(
    "span",
    "hours ahead of UTC, as in +02:00",
    lambda raw, units: times.parse_utc_offset(raw, units.longitude_rad),
    lambda value, _: (
        f"UTC{printing.MINUS if value < 0 else '+'}{printing.clock_minutes(abs(value))}"
    ),
)
ZONE = Kind("zone", "a name such as Europe/Zurich or CEST", _read_zone, store=_store_zone)
LATITUDE = _simple(
    "latitude",
    "° ′ ″, north positive",
    angles.parse_latitude,
    lambda value: f"{printing.dms(abs(value))} {'south' if value < 0 else 'north'}",
)
LONGITUDE = _simple(
    "longitude",
    "° ′ ″, or h m s with its letters; east positive",
    angles.parse_longitude,
    _echo_longitude,
)
RIGHT_ASCENSION = _simple(
    "hours", "h m s", angles.parse_right_ascension, lambda v: printing.hms(v / TIME_SECOND, 3)
)
PRESSURE = _simple(
    "number", "hPa, or with its unit: 749.8 mmHg", numbers.parse_pressure, "{:.1f} hPa".format
)
