"""The words beside a column's or a setting's name that say how its values are meant.

In "Longitude (W)", "Hz in gon" and "Time, p.m." they give a side, a unit and a half of the day.
What a word means depends on the field: S is south for a latitude and seconds for a correction.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from starpair.exchange.clock_zones import take_zone
from starpair.notation.fields import Field
from starpair.notation.numbers import unit_conversion


class Term(NamedTuple):
    """Text that matches `pattern` gives `aspect` this `value`. Without an aspect it is known,
    but changes nothing."""

    pattern: str
    aspect: str = ""
    value: str = ""


class Qualifiers(NamedTuple):
    """The value of each aspect that is named, and the words that are not understood."""

    said: dict[str, str]
    unknown: tuple[str, ...]


_MINUTES, _SECONDS = "(?:m|mm|mins?|minutes?|')", "(?:s+|secs?|seconds?|\"|'')"
_DEGREES = "(?:d+|degs?|degrees?|°)"
_HOURS = "(?:hh?|hrs?|hours?)"
_ANGLE_UNITS = (
    Term(r"(?:d+|deg|°)[.,]m+s+|d+ ?mmss+[.,]?s*|mmss|packed|hp", "unit", "ddd.mmss"),
    Term(rf"{_DEGREES}[ .,:/-]*{_MINUTES}[ .,:/-]*{_SECONDS}(?:\.s+)?|sexagesimal", "unit", "dms"),
    Term(
        r"dec(?:imal|\.)? ?deg(?:rees?)?|deg(?:rees)?,? decimal|decimal|d+\.d+", "unit", "decimal"
    ),
    Term(r"gons?|grads?|grades|gradians?|neugrad|g|400", "unit", "gon"),
    Term(r"mils?(?: ?6400)?|6400", "unit", "mil"),
    Term(r"rad|radians?", "unit", "rad"),
    Term(rf"{_DEGREES}|grados|degrés|360", "unit", "deg"),
    Term(rf"{_MINUTES}|{_SECONDS}"),
)
_FACES = (
    Term(r"face ?(?:left|1|i|l)|f\.?l\.?|f1|direct|d/?l|lage ?(?:1|i)", "face", "1"),
    Term(r"face ?(?:right|2|ii|r)|f\.?r\.?|f2|reversed?|lage ?(?:2|ii)", "face", "2"),
)
_LIMBS = tuple(
    Term(f"(?:sun'?s? )?{side} (?:limb|edge)", "limb", side)
    for side in ("left", "right", "upper", "lower", "leading", "trailing")
)
_ITEMS = Term(r"a|b|i|ii|iii|iv|left|right|[0-9]{1,2}|mic|microscope|vernier|thread|wire")
_SENSES = (
    Term(r"(?:counter|anti)[ -]?clockwise|ccw|acw", "sense", "counter-clockwise"),
    Term(r"clockwise|cw", "sense", "clockwise"),
)
_ZEROS = (
    Term(r"zenith(?: distances?)?|zenithal|zenit|zd", "zero", "zenith"),
    Term(r"horizon|altitudes?|alt|elevations?|elev|höhenwinkel|altura|hauteur", "zero", "horizon"),
)
_TIMES = (
    Term(r"p\.? ?m\.?/a\.? ?m\.?|a\.? ?m\.?/p\.? ?m\.?|24[ -]?(?:h|hrs?|hours?)"),
    Term(r"p\.? ?m\.?|afternoon|evening", "half", "PM"),
    Term(r"a\.? ?m\.?|morning", "half", "AM"),
    Term(r"h+[.,]m+s+|hhmmss(?:[.,]s+)?", "unit", "hh.mmss"),
    Term(rf"{_HOURS}[ .,:/-]*{_MINUTES}(?:[ .,:/-]*{_SECONDS}(?:[.,][sf]+)?)?"),
    Term(r"dec(?:imal|\.)? ?(?:hours?|hrs?|h)|decimal|h+\.h+", "unit", "hours"),
    Term(r"(?:fraction of (?:a |the )?)day|day fraction", "unit", "days"),
    Term(r"(?:local )?sidereal|lst|sternzeit", "keeps", "sidereal"),
    Term(r"local mean|lmt", "keeps", "mean"),
    Term(r"local|civil|zone|standard|summer|daylight(?: savings?)?|lt|ortszeit", "local", "yes"),
    Term(rf"{_HOURS}|{_MINUTES}|{_SECONDS}|times?|clock|watch|iso(?: ?8601)?|yyyy-mm-dd"),
)
_SPANS = (
    Term(r"fast|ahead|gaining", "runs", "fast"),
    Term(r"slow|behind|losing", "runs", "slow"),
    Term(rf"{_HOURS}[ :]*{_MINUTES}(?:[ :]*{_SECONDS})?|to be added|add|by|(?:on|of) utc"),
    Term(r"m|mins?|minutes?", "unit", "m"),
    Term(r"ms|milliseconds?", "unit", "ms"),
    Term(_SECONDS, "unit", "s"),
)
# How labels spell the units of pressure and the book's own. `notation` knows m, ft and °F.
_NUMBER_UNITS = {
    "hPa": {"mmhg": r"mm\.? ?(?:of )?(?:hg|mercury)|torr|mm",
            "inhg": r"(?:in\.?|inch|inches|\") ?(?:of )?(?:hg|mercury)|inches|inch|^in$",
            "hpa": r"hpa|mbar|mb|millibars?", "kpa": "kpa", "pa": "pa"},
    "m": {"in": "^in$"},  # inches, which must not pass for a word that says nothing
    "s": {"s": _SECONDS},
    "″": {"″": r"\"|''|arc ?sec(?:onds?)?|sec(?:onds?)?(?: of arc)?"},
    "%": {"%": "%|per ?cent"},
    "s/day": {"s/day": r"s(?:ec|econds)? ?(?:/|per|a) ?d(?:ay)?"},
}  # fmt: skip
_FILLERS = Term(
    "in|as|are|is|was|were|all|the|of|from|above|at|on|to|and|with|given|read|readings?|angles?|"
    "circles?|observed|obs|measured|recorded|raw|values?|units?|format|approx|approximate|counted"
)
_SIGNS = str.maketrans(
    {"′": "'", "’": "'", "″": '"', "”": '"', "º": "°", "−": "-", "_": " ", "℉": "F", "℃": "C"}
)
_LONGEST = 120
_ARCS = ("circle", "reading", "angle", "azimuth")


def is_arc(field: Field) -> bool:
    """Whether it is an angle that may be written in any unit of the circle."""
    return field.kind.name in _ARCS


def is_clock_reading(field: Field) -> bool:
    return field.kind.is_time


def _sides(plus: str, minus: str) -> tuple[Term, ...]:
    """The terms for north and south, or for east and west."""
    first, second = (f"(?:{side[0]}|{side})" for side in (plus, minus))
    positive, negative = r"(?:\+(?:ve)?|pos(?:itive)?)", "(?:-(?:ve)?|neg(?:ative)?)"

    def signed(side: str, sign: str) -> str:
        return f"{side} ?(?:is |= ?)?{sign}|{sign} ?(?:is |= ?|to the )?{side}"

    return (
        Term(f"{first} ?/ ?{second}|{second} ?/ ?{first}"),
        Term(f"{signed(first, positive)}|{signed(second, negative)}"),
        Term(f"{signed(second, positive)}|{signed(first, negative)}", "side", "reversed"),
        Term(_ANGLE_UNITS[0].pattern, "unit", "ddd.mmss"),
        Term(_ANGLE_UNITS[1].pattern, "unit", "dms"),  # before its s is taken for south
        Term(rf"{_HOURS}[ .,:]*{_MINUTES}[ .,:]*{_SECONDS}|{_HOURS}|time", "unit", "hours"),
        Term(first, "side", plus[0].upper()),
        Term(second, "side", minus[0].upper()),
        *_ANGLE_UNITS[2:],
        Term(r"wgs ?84|nad ?83|etrs ?89|gps|gnss|map|astro(?:nomic(?:al)?)?|greenwich|station"),
    )


def number_unit(field: Field) -> str:
    """The unit in which the book holds a plain number."""
    hint = field.kind.hint.split(",")[0]
    return {"metres": "m", "arcseconds": "″", "seconds of time": "s"}.get(hint, hint)


def _terms(field: Field) -> tuple[Term, ...]:
    kind = field.kind.name
    if is_arc(field):
        own = _ZEROS if field.key == "vertical" else _SENSES
        return (*_FACES, *_LIMBS, *own, *_ANGLE_UNITS, _ITEMS)
    if is_clock_reading(field):
        return (*_FACES, *_TIMES, _ITEMS)
    if kind == "latitude":
        return _sides("north", "south")
    if kind == "longitude":
        return _sides("east", "west")
    if field.key == "utc_offset" or kind == "zone":
        return (Term(rf"{_HOURS}(?:[ :]*{_MINUTES})?|utc|gmt|local"),)
    if kind == "span":
        return _SPANS
    if kind == "number":
        units = _NUMBER_UNITS.get(number_unit(field), {})
        neutral = Term(r"a?msl|asl|sea level" if field.key == "height" else "air|station|rel")
        return (*(Term(text, "unit", unit) for unit, text in units.items()), neutral, _ITEMS)
    if field.key == "limb":
        return (Term("sun'?s?|limb|edge|sky|l/r|left/right"),)
    if kind == "date" or field.key == "date":
        return (
            Term(r"y+[-/. ]?m+[-/. ]?d+|iso|local|utc?|gmt|evening|night|observation"),
            Term(r"d+[-/. ]?m+[-/. ]?y+", "order", "day"),
            Term(r"m+[-/. ]?d+[-/. ]?y+", "order", "month"),
        )
    return (Term(rf"{_DEGREES}|{_MINUTES}|{_SECONDS}|h|dms|hms|gons?"), _ITEMS)


def words_matter(field: Field) -> bool:
    """Whether an unknown word beside the field's name could change what its values mean."""
    measured = field.kind.name in ("latitude", "longitude", "span", "number")
    return measured or is_arc(field) or is_clock_reading(field) or field.key == "limb"


def qualifiers(text: str, field: Field) -> Qualifiers:
    """What the text, which is a heading or label without the name, says of the field."""
    found = _read(text[:_LONGEST], _terms(field), is_clock_reading(field))
    unit = " ".join(found.unknown)
    if unit and field.kind.name == "number" and unit_conversion(unit, number_unit(field)):
        return Qualifiers({"unit": {"f": "°F", "c": "°C"}.get(unit, unit)}, ())
    return found


@lru_cache(maxsize=4096)
def _read(text: str, terms: tuple[Term, ...], with_zone: bool) -> Qualifiers:
    said: dict[str, str] = {}
    unknown: list[str] = []
    if with_zone:
        zone, text = take_zone(text)
        said |= {"zone": zone} if zone else {}
    text = " ".join(re.sub(r"[()\[\]{}]", " ", text).translate(_SIGNS).casefold().split())
    for term in (*terms, _FILLERS) if text else ():
        # A term never begins or ends in the middle of a word.
        edge = r"(?:(?<![^\W\d])|(?![^\W\d]))"
        pattern = re.compile(rf"{edge}(?<![0-9])(?:{term.pattern}){edge}(?![0-9])")
        if match := pattern.search(text):
            text = pattern.sub(" ", text).strip()
            if term.aspect and said.setdefault(term.aspect, term.value) != term.value:
                # "Decimal" or "ddd.mmss" may come with "degrees"; anything else contradicts.
                unknown += [] if term.value == "deg" else [match[0]]
    return Qualifiers(said, (*unknown, *re.findall(r"[^\W_]+", text)))
