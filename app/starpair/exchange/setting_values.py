"""One setting's value with what its label says of it: "Longitude (W)" and "94 10 30"."""

import math
import re
from collections.abc import Mapping

from starpair.errors import InputError
from starpair.exchange import book_settings, notations
from starpair.exchange.circle_units import is_bare
from starpair.exchange.qualifiers import is_arc, number_unit, qualifiers
from starpair.exchange.questions import Answer
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted, unit_conversion
from starpair.notation.printing import Units
from starpair.reduction.columns import HORIZONTAL, VERTICAL

_WORDS_AROUND = re.compile(r"([^0-9+−-]*)(.*[0-9][°'′\"″]?)(.*)")
_SIGNED = ("+", "-", "−")
_OF_CIRCLES = {"circle_sense": (HORIZONTAL, "sense"), "vertical_zero": (VERTICAL, "zero")}
_SIDES = {"latitude": ("north", "south"), "longitude": ("east", "west")}


class Unclear(InputError):
    """The label and the value can be understood in more than one way."""


def qualified(own: Field, said: Mapping[str, str], value: str, is_error: bool = False) -> str:
    """The value as it would be typed. `is_error` says that the label names the clock's error,
    whose sign people count both ways. Raises Unclear."""
    kind = own.kind.name
    if kind == "date":
        return notations.iso_date(value, said["order"]) if "order" in said else value
    if own.key in _OF_CIRCLES:
        circle, aspect = _OF_CIRCLES[own.key]
        found = qualifiers(value, circle)
        return value if found.unknown else found.said.get(aspect, value)
    parts = _WORDS_AROUND.fullmatch(value[:200])
    if not parts:
        return value
    figures, beside = parts[2], qualifiers(f"{parts[1]} {parts[3]}", own)
    unit = said.get("unit", "")
    if kind in _SIDES:
        if beside.unknown or re.search(r"[0-9] ?m(?:in)? ?[0-9]", figures, re.I):
            figures, in_value = value, {}  # a closing s counts seconds there
        else:
            in_value = beside.said
        plain = not said.keys() & {"side", "unit"} and len(parts[1] + parts[3].strip()) < 3
        return value if plain else _coordinate(figures, said, in_value)
    if own.key == "correction" and not beside.unknown:
        return _correction(figures, {**said, **beside.said}, is_error)
    if kind == "number" and not beside.unknown and not own.kind.many:
        if unit and _sized(own, beside.said.get("unit", unit)) != _sized(own, unit):
            raise Unclear(f"The label and the value {quoted(value)} name different units.")
        unit = beside.said.get("unit", unit)
        is_own = unit.casefold() == number_unit(own).casefold()
        if is_bare(figures.replace("−", "-").rstrip("°")) and unit:
            return figures.rstrip("°") if is_own else f"{figures.rstrip('°')} {unit}"
    if own.kind.is_time:
        value = notations.spaced(value) if unit == "hh.mmss" else value
        return notations.HalfOfDay(said["half"])(value) if "half" in said else value
    return _in_degrees(value, unit) if is_arc(own) else value


def _sized(own: Field, unit: str) -> object:
    """Equal for two spellings of one unit."""
    return unit_conversion(unit, number_unit(own)) or unit


def _in_degrees(figures: str, unit: str) -> str:
    if unit in ("ddd.mmss", "dms"):
        return notations.spaced(figures)
    return notations.in_degrees(figures, unit) if unit in ("gon", "mil", "rad") else figures


def _coordinate(figures: str, said: Mapping[str, str], in_value: Mapping[str, str]) -> str:
    unit = in_value.get("unit") or said.get("unit", "")
    figures = figures.replace("−", "-")
    if unit == "hours" and "h" not in figures:
        marks = zip(re.split("[ :]+", figures), "hms", strict=False)
        figures = " ".join(part + mark for part, mark in marks)
    else:
        figures = _in_degrees(figures, unit)
    side, own_side = said.get("side", ""), in_value.get("side", "")
    if side == "reversed" and not own_side:
        return notations.negated(figures)
    if own_side and side not in ("", "reversed", own_side):
        raise Unclear(f"The label says {side} and the value says {own_side}.")
    if side in ("S", "W") and figures.startswith("-"):
        raise Unclear(f"The label says {side}, and the value has a minus sign as well.")
    side = own_side or (side if side in ("S", "W") else "")
    return f"{figures} {side}".strip()


def _correction(figures: str, said: Mapping[str, str], is_error: bool) -> str:
    """A clock that is fast needs a negative correction."""
    unit, runs = said.get("unit", ""), said.get("runs", "")
    if unit == "ms" and is_bare(figures):
        figures = f"{notations.number_of(figures) / 1000:.6f}"
    elif unit == "m" or (unit == "s" and not is_bare(figures.replace("−", "-"))):
        figures += unit if ":" not in figures else ""
    if not runs:
        if is_error and re.search("[1-9]", figures):
            raise Unclear("A clock's error is counted both ways.")
        return figures
    negative = figures.startswith(_SIGNED[1:])
    if (negative and runs == "slow") or (figures[0] == "+" and runs == "fast" and not is_error):
        raise Unclear(f"The sign and the word “{runs}” disagree.")
    size = figures.lstrip("".join(_SIGNED))
    return f"-{size}" if runs == "fast" else size


def readings_of_setting(key: str, own: Field, value: str) -> list[Answer]:
    """The ways in which a setting's value may be meant."""
    parts = _WORDS_AROUND.fullmatch(value[:200])
    figures = parts[2] if parts else ""
    size = figures.lstrip("".join(_SIGNED))
    if own.kind.choices:
        return [Answer(f"{key}: {c}", own.kind.in_words(c).capitalize()) for c in own.kind.choices]
    if not figures:
        return []
    if own.kind.name in _SIDES:
        notes = {"": ""}
        if is_bare(size):
            notes = {"": ", in decimal degrees", " (ddd.mmss)": ", as ddd.mmss"}
        return [
            Answer(f"{key}{note}: {size} {side[0].upper()}", f"{size} {side}{words}")
            for side in _SIDES[own.kind.name]
            for note, words in notes.items()
        ]
    if own.key == "correction":
        size += "m" if qualifiers(parts[3] if parts else "", own).said.get("unit") == "m" else ""
        return [
            Answer(f"{key}: {size} fast", f"The clock is fast by {size}: subtract it"),
            Answer(f"{key}: {size} slow", f"The clock is slow by {size}: add it"),
        ]
    others = {"m": ("m", "ft"), "°C": ("°C", "°F"), "hPa": ("hPa", "mmHg", "inHg")}
    units = others.get(number_unit(own), ("",))
    texts = (f"{figures} {unit}".strip() for unit in units)
    return [Answer(f"{key}: {text}", f"{own.label}: {text}") for text in texts]


def reads(own: Field, text: str) -> bool:
    try:
        return book_settings.setting_value(own, text, Units()) is not None
    except InputError:
        return False


def differ(own: Field, first: str, second: str) -> bool:
    """Whether both can be read, and are not one value in two notations."""
    if not (reads(own, first) and reads(own, second)):
        return False
    one, other = (book_settings.setting_value(own, text, Units()) for text in (first, second))
    # One part in 10,000 allows for a value rounded in other units.
    return not math.isclose(one, other, rel_tol=1e-4) if isinstance(one, float) else one != other
