"""The keys of a book's [programme], and reading them into a `Request`."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.notation.fields import Field, read_fields
from starpair.notation.kinds import Kind, choice, number
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.printing import Units
from starpair.planning.method_plan import plan_of, plans_of, recipes_of
from starpair.planning.request import Request, Skyline
from starpair.reduction.method_list import MethodList


def _words(raw: Any) -> list[str]:
    text = " ".join(map(str, raw)) if isinstance(raw, list) else str(raw)
    return [word for word in re.split(r"[\s,;]+", text) if word]


def _read_skyline(raw: Any, units: Units) -> Skyline:
    words, points = _words(raw), []
    for word in words:
        azimuth, _, altitude = word.rpartition(":")
        if not azimuth and len(words) > 1:
            raise InputError(f"{quoted(word)} is not azimuth:altitude, as in 90:25")
        point = parse_number(azimuth or 0, ""), parse_number(altitude, "")
        if not (0 <= point[0] <= 360 and 0 <= point[1] <= 90):
            raise InputError(f"{quoted(word)} needs an azimuth of 0 to 360, an altitude of 0 to 90")
        points.append((point[0] * DEGREE, point[1] * DEGREE))
    return tuple(points)


def _echo_skyline(points: Skyline, units: Units) -> str:
    if len(points) == 1:
        return f"{points[0][1] / DEGREE:g}° high all round"
    return ", ".join(f"{high / DEGREE:g}° at {azimuth / DEGREE:g}°" for azimuth, high in points)


def _read_count(raw: Any, units: Units) -> int:
    count = number("", 1, 2000).read(raw, units)
    if count != int(count):
        raise InputError(f"{quoted(raw)} is not a whole number")
    return int(count)


def _read_almucantar(raw: Any, units: Units) -> float:
    value: float = kinds.ANGLE.read(raw, units)
    if not 5 * DEGREE <= value <= 75 * DEGREE:
        raise InputError(f"{quoted(raw)} is outside 5° to 75°")
    return value


def _degrees(most: float) -> Kind:
    return replace(number("°", 0, most, scale=DEGREE), hint="degrees")


_ALMUCANTAR = replace(kinds.ANGLE, read=_read_almucantar)
_SKYLINE = Kind(
    "skyline",
    "one altitude, or azimuth:altitude points; degrees from north",
    _read_skyline,
    _echo_skyline,
)

PINNED, DROPPED = "pinned", "dropped"  # lists, which `pins` reads
DATE = Field("date", "Night of", kinds.DATE)
AZIMUTH = Field("azimuth", "Mark's azimuth", kinds.AZIMUTH)
MARK = Field("mark", "Mark", kinds.MARK)
ZENITH_DISTANCE = Field("zenith_distance", "Zenith distance", _ALMUCANTAR)
_LIMITS = (
    Field(
        "max_magnitude", "Faintest star", number("", -2, 30), "magnitude; blank suits the method"
    ),
    Field("twilight", "Twilight", _degrees(18), "the Sun's depth; blank is 12"),
    Field("moon", "From the Moon", _degrees(180), "blank is 10"),
    Field("horizon", "Horizon", _SKYLINE),
    Field("gap", "Between stars", number("s", 10, 1800), "blank is 120"),
    Field(
        "pairs",
        "Most pairs",
        Kind("number", "", _read_count),
        "of each method; blank leaves it to the planner",
    ),
)
START = Field("start", "From", kinds.TIME, "on the clock; blank is dusk")
END = Field("end", "Until", kinds.TIME, "on the clock; blank is dawn")
ACCURACY = Field(
    "accuracy",
    "Accuracy",
    number("″", 0.001, 600, scale=ARCSEC),
    "the whole error wanted; 0.01 s of time is 0.15″",
)
_ATTRIBUTES = {
    **{key: f"{key}_rad" for key in ("azimuth", "zenith_distance", "twilight", "moon", "accuracy")},
    **{key: f"{key}_s" for key in ("gap", "start", "end")},
}


class RequestFields:
    """The fields for a list of methods. `choices` say what to plan, and `limits` how."""

    def __init__(self, methods: MethodList) -> None:
        titles = {name: methods[name].title for name in plans_of(methods)}
        self._methods, self._names = methods, choice(tuple(titles), words=titles)
        self.offered = self._names.choices
        variants = [recipe.variant for recipe in recipes_of(methods) if recipe.variant]
        hint = "methods for the gaps, as named under Method; a word of each is enough"
        several = Kind(
            "methods",
            hint,
            self._read_methods,
            self._titles,
            self._store_methods,
            self._show_methods,
        )
        self.method = Field("method", "Method", replace(self._names, read=self._read_method))
        self.variant = Field("variant", "Variant", choice(variants))
        self.then = Field("then", "Mix with", several)
        self.choices = (self.method, self.variant, AZIMUTH, MARK, ZENITH_DISTANCE)
        self.finer_limits = (*_LIMITS, self.then)
        self.limits = (START, END, ACCURACY, *self.finer_limits)
        self.all = (DATE, *self.choices, *self.limits)

    def _read_method(self, raw: Any, units: Units) -> str:
        if method := self._methods.get(str(raw).strip().lower()):
            plan_of(method)  # says so if the method exists but cannot be planned
        return str(self._names.read(raw, units))

    def _read_methods(self, raw: Any, units: Units) -> tuple[str, ...]:
        """Keys parted by spaces, or titles parted by semicolons."""
        parts = map(str, raw) if isinstance(raw, list) else str(raw).split(";")
        names: list[str] = []
        for part in filter(None, map(str.strip, parts)):
            for text in [part] if self._titled(part) else _words(part):
                try:
                    names.append(self._read_method(text, units))
                except InputError:
                    if not (name := self._titled(text)):
                        raise
                    names.append(name)
        return tuple(names)

    def _titled(self, text: str) -> str | None:
        """The method with this title, or the only one whose title holds the text."""
        titles = {self._names.in_words(name).lower(): name for name in self.offered}
        holding = [name for title, name in titles.items() if text.lower() in title]
        return titles.get(text.lower()) or (holding[0] if len(holding) == 1 else None)

    def _titles(self, names: Iterable[str], units: Units) -> str:
        return "; ".join(map(self._names.in_words, names))

    def _store_methods(self, text: str, units: Units) -> str:
        with suppress(InputError):
            return " ".join(self._read_methods(text, units))
        return text

    def _show_methods(self, raw: Any, units: Units) -> str:
        with suppress(InputError):
            return self._titles(self._read_methods(raw, units), units)
        return " ".join(map(str, raw)) if isinstance(raw, list) else str(raw)

    def stored_limits(self, book: Book) -> dict[str, Any]:
        return stored_keys(book, self.limits)


def stored_keys(book: Book, fields: Iterable[Field]) -> dict[str, Any]:
    """The raw values that a book's [programme] has for these fields."""
    stored = book.table(("programme",))
    return {field.key: stored[field.key] for field in fields if field.key in stored}


def read_request(methods: MethodList, table: Mapping[str, Any]) -> Request:
    """From the raw keys of a [programme]; if they name no method, it is the first one offered.
    Raises InputError, naming the key, if one is bad."""
    fields = RequestFields(methods)
    values, notices = read_fields(table, fields.all, Units(), others=(PINNED, DROPPED))
    for notice in notices:
        if notice.level == "error":
            raise InputError(notice.message)
    if not fields.offered:
        raise InputError("none of the methods can be planned")
    values["method"] = values["method"] or fields.offered[0]
    given = {key: value for key, value in values.items() if value is not None and key != "date"}
    return Request(**{_ATTRIBUTES.get(key, key): value for key, value in given.items()})
