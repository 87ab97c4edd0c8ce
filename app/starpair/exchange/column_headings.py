"""Which column of a file feeds which column of a method, going by its heading.

A column's role is the key of the field that it feeds, or "" if it is left out.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from starpair.book import schema
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.columns import HORIZONTAL, STAR, VERTICAL
from starpair.reduction.method import NAME, USE, Method, Table

# Columns that a file may have, but a book has not.
TARGET = Field("target", "Star or mark", kinds.TEXT)
CODE = Field("code", "Point code", kinds.TEXT)
DATE = Field("date", "Date", kinds.TEXT)
OF_FILES_ONLY = (TARGET, CODE, DATE)

_SYNONYMS = {
    "target": "point, pt, point id, pt id, point no, pt no, point number, point name, name, "
    "object, body, to, star mark, mark star, ziel, zielpunkt, punkt, punto, cible",
    "star": "star name, hip, hd, stern, étoile, estrella",
    "mark": "mark name, ro, reference, reference object, mire",
    "code": "point code, feature code",
    "date": "day, night, datum, fecha",
    "face": "f, fl fr, circle, position, pos, lage, cara",
    "limb": "edge, sun limb, rand",
    "times": "time, t, utc, ut, gmt, clock, clock time, time utc, utc time, local time, watch, "
    "chronometer, thread, date time, timestamp, zeit, uhrzeit, heure, hora",
    "horizontal": "hz, h, ha, hr, hc, hcr, har, hor, horiz, direction, richtung",
    "vertical": "v, va, vz, vc, vcr, vert, z, za, zd, zen, zenith, zenith distance, zenit",
    "angle": "mark to star, mark to sun, angle to star, angle to sun, angle from mark, "
    "angle mark to star, angle mark to sun, angle turned, turned angle, measured angle, "
    "clockwise angle, included angle, winkel, ángulo",
    "level": "bubble, striding level, libelle",
    "pair": "pair no, pair number, paar",
    "micrometer": "micrometre, mic, mikrometer",
    "note": "notes, remark, remarks, comment, comments, description, bemerkung",
    "set": "round, arc, satz",
    "use": "used",
}
_UNIT_WORDS = {
    "gon": "gon", "gons": "gon", "grad": "gon", "grads": "gon", "mil": "mil", "mils": "mil",
    "mmss": "ddd.mmss", "dddmmss": "ddd.mmss", "ddmmss": "ddd.mmss", "deg": "deg",
    "degrees": "deg", "°": "deg",
}  # fmt: skip
# Words that may follow a column's name without changing what it is.
_FILLERS = {*_UNIT_WORDS, "ddd", "dd", "dms", "hms", "d", "h", "m", "s", "min", "sec", "angle"}
_FILLERS |= {"reading", "circle", "a", "b", "i", "ii", "left", "right"}
_CLOCK_PARTS = re.compile(r"(h|hh|hr|hours?) (m|mm|min|minutes?) (s|ss|sec|seconds?)")


def words_of(text: str) -> list[str]:
    """A heading's words and numbers in lower case, without what stands in brackets."""
    return re.findall(r"[^\W\d_]+|[0-9]+", re.sub(r"[(\[][^)\]]*[)\]]", " ", text[:80]).casefold())


def squeezed(text: str) -> str:
    """A name as it is compared: "Point No." and "point_no" both give "pointno"."""
    return "".join(words_of(text))


@cache
def roles(table: Table) -> dict[str, Field]:
    """Everything that a file's column can be for this table, by key."""
    fields = [NAME, *table.columns] if table.named else list(table.columns)
    if table.key == "readings":
        keys = {field.key for field in fields}
        if STAR.key in keys:
            fields = [TARGET, CODE, *fields]
        if DATE.key not in keys:
            fields.append(DATE)
        fields += schema.PLANNED
    return {field.key: field for field in (*fields, USE)}


@cache
def _names(table: Table) -> dict[str, str]:
    """Each accepted heading's role. Keys count before labels, and labels before synonyms."""
    fields = roles(table).values()
    named = [(field.key, field) for field in fields]
    named += [(name, field) for field in fields for name in (field.single, field.label) if name]
    for field in fields:
        synonyms = _SYNONYMS.get("times" if field.key == "time" else field.key, "")
        named += [(name, field) for name in synonyms.split(", ") if name]
    return {squeezed(name): field.key for name, field in reversed(named)}


def role_of(heading: str, table: Table) -> str:
    """The key that a heading stands for, or "". Time 2, Hz [gon] and V angle all match."""
    words, names = words_of(heading), _names(table)
    while words and "".join(words) not in names:
        last = words.pop()
        if last not in _FILLERS and not (last.isdigit() and len(last) < 3):
            return ""
    return names.get("".join(words), "")


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    """Whether some method has a column of this name."""
    return any(role_of(text, method.tables[0]) for method in METHODS.values())


def match_header(header: Sequence[str], table: Table) -> list[str]:
    """A role for each column. Only a list, or an angle or time in three parts, takes several."""
    fields = roles(table)
    found = [role_of(heading, table) for heading in header]
    time = role_of("time", table)
    for k in range(len(header) - 2):
        three = [squeezed(heading) for heading in header[k : k + 3]]
        if time and _CLOCK_PARTS.fullmatch(" ".join(three)):
            found[k : k + 3] = [time] * 3
        elif found[k] and in_parts(fields[found[k]]) and three[1:] in (["", ""], ["min", "sec"]):
            found[k : k + 3] = [found[k]] * 3  # one heading over three merged cells
    for k, key in enumerate(found):
        if key in found[:k] and key and not (fields[key].kind.many or in_parts(fields[key])):
            found[k] = CODE.key if key == TARGET.key and CODE.key not in found else ""
    return found


def in_parts(field: Field) -> bool:
    """Whether a value may be spread over three cells: degrees or hours, minutes, seconds."""
    return field.kind.name in ("circle", "reading", "angle", "azimuth", "times", "time")


def heading_unit(heading: str) -> str:
    """The circle unit that a heading such as Hz [gon] names, or ""."""
    words = re.findall(r"[a-z]+|°", heading.lower())
    return next((_UNIT_WORDS[word] for word in reversed(words) if word in _UNIT_WORDS), "")


def heading_zone(heading: str) -> str:
    """The clock's zone that a heading such as Time (UTC+2) names, or ""."""
    match = re.search(r"(?<![a-z])(?:utc|gmt) ?([+−-] ?[0-9:.]+)?(?![a-z])", heading.lower())
    return (match[1] or "+00:00") if match else ""


def likely_method(header: Sequence[str]) -> Method:
    """The method that a header suggests.

    With a horizontal circle it is the default. Otherwise it is the method that uses the most
    headings and lacks no required column, provided it uses more of them than the default does
    or reads a vertical circle.
    """

    def found(method: Method) -> set[str]:
        keys = match_header(header, method.tables[0])
        return {STAR.key if key == TARGET.key else key for key in keys if key}

    of_default = found(DEFAULT_FOR_IMPORT)
    if HORIZONTAL.key in of_default:
        return DEFAULT_FOR_IMPORT
    complete = (m for m in METHODS.values() if {f.key for f in m.columns if f.required} <= found(m))
    best = max(complete, key=lambda method: len(found(method)), default=DEFAULT_FOR_IMPORT)
    uses_more = len(found(best)) > max(len(of_default), 1)
    return best if uses_more or VERTICAL.key in found(best) else DEFAULT_FOR_IMPORT
