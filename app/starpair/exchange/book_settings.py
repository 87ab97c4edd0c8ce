"""The station, instrument, clock and page settings that come with imported readings.

A setting is known by its place in the book: title, station.latitude, clock.utc_offset,
page.date, page.clock.correction.
"""

import difflib
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from starpair.book import schema
from starpair.book.book import Book
from starpair.errors import InputError
from starpair.exchange.column_headings import named_in, squeezed, words_of
from starpair.exchange.qualifiers import qualifiers, words_matter
from starpair.exchange.row_conversion import stored
from starpair.exchange.source_tables import Line, Source
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.method import Goal, Method, Table

MARKS = Table("marks", "Marks", schema.MARK, named=True)
POINTS = Table("points", "Held points", schema.POINT, named=True)
HEAD_TABLES = (MARKS, POINTS)
NOT_SET = "(not set)"
CIRCLE_UNIT = "instrument.circle_unit"
_OVERRIDDEN = {"instrument": schema.INSTRUMENT, "clock": schema.CLOCK, "observer": schema.OBSERVER}
_SYNONYMS = {
    "station": "station.name", "site": "station.name", "lat": "station.latitude",
    "lon": "station.longitude", "long": "station.longitude", "instrument": "instrument.name",
    "clock": "clock.name", "timezone": "clock.utc_offset", "unit": CIRCLE_UNIT,
    "units": CIRCLE_UNIT, "angleunit": CIRCLE_UNIT, "angleunits": CIRCLE_UNIT,
    "clockcorrection": "clock.correction", "datum": "page.date", "night": "page.date",
    "temp": "page.weather.temperature", "elevation": "station.height", "elev": "station.height",
    "altitude": "station.height", "breite": "station.latitude", "länge": "station.longitude",
    "höhe": "station.height", "lng": "station.longitude", "barometer": "page.weather.pressure",
    "baro": "page.weather.pressure", "luftdruck": "page.weather.pressure",
    "temperatur": "page.weather.temperature", "watch": "clock.name", "chronometer": "clock.name",
    "tz": "clock.utc_offset", "gmtoffset": "clock.utc_offset", "zeitzone": "clock.utc_offset",
    "dut1": "page.ut1_utc", "dut": "page.ut1_utc", "uhrkorrektion": "clock.correction",
    "observationdate": "page.date",
}  # fmt: skip
_SYNONYMS |= {
    f"{clock}{word}": "clock.correction"
    for clock in ("clock", "watch", "stopwatch", "chronometer", "time")
    for word in ("correction", "corr", "error", "offset")
    if (clock, word) != ("time", "offset")  # which may as well be the zone
}
_SET_UP_SYNONYMS = {
    **dict.fromkeys(("station", "occupied", "setup"), "page.at"),
    **dict.fromkeys(("hi", "ih", "heightofinstrument"), "page.instrument_height"),
}
_COAST_SYNONYMS = {
    "datum": "page.datum", "pegel": "page.gauge", "meansealevel": "page.mean_level",
    "draft": "page.draught", "transducerdepth": "page.draught", "boat": "page.vessel",
    "gauge": "page.tide.gauge",
}  # fmt: skip


class MisspeltSetting(InputError):
    """A name that is no setting's, but close to one."""


@cache
def declared(method: Method) -> dict[str, Field]:
    """Every setting that can go with a page of this method."""
    sections = {"page": method.page_fields, "station": schema.STATION, **_OVERRIDDEN}
    sections |= {"network": schema.NETWORK, "display": schema.DISPLAY, "": schema.BOOK}
    sections |= {f"page.{name}": fields for name, fields in _OVERRIDDEN.items()}
    return {f"{name}.{f.key}".lstrip("."): f for name, fields in sections.items() for f in fields}


@cache
def _names(method: Method) -> dict[str, str]:
    fields = declared(method)
    synonyms = [*_COAST_SYNONYMS.items(), *_SET_UP_SYNONYMS.items(), *_SYNONYMS.items()]
    named = [(key, key) for key in fields] + [(n, k) for n, k in synonyms if k in fields]
    if method.goal is not Goal.SURVEY:  # above a table of stars, "refraction" is something else
        fields = {key: field for key, field in fields.items() if not key.startswith("network.")}
    fields = {key: field for key, field in fields.items() if key != "network.note"}
    named += [(field.key, key) for key, field in fields.items()]
    named += [(field.label, key) for key, field in fields.items()]
    return {squeezed(name): key for name, key in reversed(named)}


def setting_key(name: str, method: Method) -> str:
    """The setting that a key, a label or a usual word names."""
    names = _names(method)
    if squeezed(name) in names:
        return names[squeezed(name)]
    unknown = f"{quoted(name)} is no setting of the method {method.name}"
    if close := difflib.get_close_matches(squeezed(name), names, 1, 0.8):
        raise MisspeltSetting(f"{unknown}; did you mean “{names[close[0]]}”?")
    raise InputError(unknown)


def named_method(facts: Iterable[Line]) -> str:
    return next((f.cells[-1] for f in facts if len(f.cells) == 2 and is_named(f, "method")), "")


@lru_cache(maxsize=1024)
def labelled(label: str, method: Method) -> tuple[str, str] | None:
    """The setting that a person's label names, and the words beside the name. Outside brackets
    an unknown word makes another name of it: an instrument's height is not the station's."""
    fields = declared(method)
    for key, beside, rest in named_in(label, _names(method)):
        if key == "clock.name" and qualifiers(rest, fields["clock.correction"]).said.get("runs"):
            key = "clock.correction"  # Watch fast
        measured = words_matter(fields[key]) or fields[key].kind.name == "date"
        if not words_of(beside) or (measured and not qualifiers(beside, fields[key]).unknown):
            return key, rest
    return None


def read_facts(facts: Iterable[Line], method: Method) -> dict[str, str]:
    """The settings of a file that a program wrote. Those of other methods are passed over."""
    names, found = _names(method), {}
    for fact in facts:
        if len(fact.cells) > 1 and (key := names.get(squeezed(fact.cells[0]))):
            separator = "; " if declared(method)[key].kind.many else " "
            found[key] = separator.join(fact.cells[1:])
    return found


def is_named(fact: Line, *names: str) -> bool:
    return squeezed(fact.cells[0]).removeprefix("page") in names


def why_skipped(fact: Line, method: Method) -> str:
    """A value under a misspelt name deserves a hint; anything else may be a title or remark."""
    try:
        setting_key(fact.cells[0], method)
    except InputError as error:
        if isinstance(error, MisspeltSetting) and len(fact.cells) > 1:
            return str(error)
    return "above the readings"


def setting_changes(field: Field, text: str, units: Units) -> dict[str, Any]:
    if text == NOT_SET:
        return {field.key: ""}
    return stored(field, text.split(";") if field.kind.many else [text], units)


def setting_value(field: Field, text: str, units: Units) -> Any:
    """Raises InputError if the text cannot be read."""
    raw = next(iter(setting_changes(field, text, units).values()), None)
    return field.default if raw is None else field.kind.read(raw, units)


def settle(
    book: Book, method: Method, texts: Mapping[str, str], units: Units, source: Source
) -> tuple[Book, dict[str, Any]]:
    """Share the imported settings between the book, which takes those it lacks, and the page.

    Returns the book and the new page's own keys, as in {"clock.correction": 1.5}.

    Nothing that earlier pages rest on is changed: where the instrument or the clock differs
    from the book's, the page gets its own.
    """
    page: dict[str, Any] = {}
    head: dict[str, Any] = {}
    for key, field in declared(method).items():
        prefix = key.removesuffix(field.key)
        section = prefix.rstrip(".")
        changes = setting_changes(field, texts.get(key, ""), units)
        changes = {prefix + name: raw for name, raw in changes.items()}
        if section.startswith("page"):
            page |= {name.removeprefix("page."): raw for name, raw in changes.items()}
            continue
        own = field.raw(book.table((section,) if section else ()))
        if not changes:
            if source.exact and section in _OVERRIDDEN and own is not None and key != CIRCLE_UNIT:
                page[key] = ""  # or the page would inherit what its own book did not have
        elif own is None and (section in ("station", "network") or not book.pages):
            head |= changes
        elif _same(field, own, texts[key], units):
            continue
        elif section in _OVERRIDDEN:
            page |= changes
        elif section in ("station", "network"):
            source.remark(
                f"{field.label}: the book keeps its {quoted(own)}, "
                f"not the file's {quoted(texts[key])}."
            )
    return book.updated((), head), page


def _same(field: Field, own: Any, text: str, units: Units) -> bool:
    try:
        value = field.default if own is None else field.kind.read(own, units)
        return bool(value == setting_value(field, text, units))
    except InputError:
        return str(own) == text
