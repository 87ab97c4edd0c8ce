"""Splitting text such as 47° 24′ 30.0″ N or 21h14m05.3s into its sign, parts and marks."""

import re
from functools import lru_cache
from typing import NamedTuple

from starpair.errors import InputError
from starpair.notation.numbers import quoted, tidy

_PART = re.compile(
    r" ?([0-9]+(?:[.,][0-9]*)?|[.,][0-9]+) ?(deg|min|sec|[°dh'm\"s]|[:-](?= ?[0-9]))?", re.I
)
_SLOTS = {"°": 0, "d": 0, "deg": 0, "h": 0, "'": 1, "m": 1, "min": 1, '"': 2, "s": 2, "sec": 2}
_MARK_BEFORE_POINT = re.compile(r"([0-9])([\"s'°])([.,][0-9]+)$")


class Sexagesimal(NamedTuple):
    """`slots` says of each part whether it is whole units (0), minutes (1) or seconds (2)."""

    sign: int
    parts: tuple[float, ...]
    slots: tuple[int, ...]
    marks: str  # "h" if marked as hours, "°" if as degrees, "m" if only lower parts are, or ""
    hemisphere: str

    @property
    def value(self) -> float:
        return self.sign * sum(p / 60**s for p, s in zip(self.parts, self.slots, strict=True))


def split(raw: object, what: str) -> Sexagesimal:
    """Take a sexagesimal value apart; `what` names it in messages, as in "an angle"."""
    return _split(tidy(raw, what), what)


@lru_cache(maxsize=8192)
def _split(text: str, what: str) -> Sexagesimal:
    body, hemisphere = _take_hemisphere(text)
    signed = body[:1] in ("+", "-")
    if hemisphere and body.startswith("-" if hemisphere in "NE" else ("-", "+")):
        raise InputError(f"{quoted(text)} has both a sign and a hemisphere; give one of them")
    sign = -1 if body.startswith("-") or hemisphere in ("S", "W") else 1
    body = _MARK_BEFORE_POINT.sub(r"\1\3\2", body[signed:].strip())
    numbers: list[str] = []
    slots: list[int] = []
    marks: list[str] = []
    position = 0
    while match := _PART.match(body, position):
        mark, following = (match[2] or "").lower(), slots[-1] + 1 if slots else 0
        slot = _SLOTS.get(mark, following)
        if not following <= slot <= 2 or (numbers and not numbers[-1].isdigit()):
            break
        numbers.append(match[1])
        slots.append(slot)
        marks.append(mark)
        position = match.end()
    if not numbers or position < len(body):
        raise InputError(f"{quoted(text)} is not {what}")
    parts = tuple(float(number.replace(",", ".")) for number in numbers)
    for part, slot in zip(parts[1:], slots[1:], strict=True):
        # An instrument that rounds 59.96″ without carrying prints 179 59 60.0.
        if part > 60 or (part == 60 and slot == 1):
            name = "minutes" if slot == 1 else "seconds"
            raise InputError(f"{quoted(text)} has {part:g} {name}; they must be below 60")
    return Sexagesimal(sign, parts, tuple(slots), _kind_of(marks), hemisphere)


def _kind_of(marks: list[str]) -> str:
    if "h" in marks:
        return "h"
    if {"°", "d", "deg", "'", '"'}.intersection(marks):
        return "°"
    return "m" if _SLOTS.keys() & marks else ""


def _take_hemisphere(text: str) -> tuple[str, str]:
    if text[:1].upper() in ("N", "S", "E", "W"):
        return text[1:].strip(), text[0].upper()
    last = text[-1:]
    if last.upper() in ("N", "E", "W") and not text.lower().endswith("min"):
        return text[:-1].strip(), last.upper()
    if last not in ("s", "S"):
        return text, ""
    # A closing s counts seconds in 47d24m30s, 47D24M30S and 5.3s, but is south in 33 27 00 S.
    minutes = "m" if last == "s" else "M"
    after_minutes = re.search(rf"{minutes}(?:in)? ?[0-9.,]+ ?{last}$", text)
    alone = re.fullmatch(r"[+-]? ?[0-9.,]+ ?s", text)
    return (text, "") if after_minutes or alone else (text[:-1].strip(), "S")
