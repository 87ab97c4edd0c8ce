"""Which column of a file feeds which column of a method, going by its heading.

A column's role is the key of the field that it feeds, or "" if it is left out.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache

from starpair.book import schema
from starpair.exchange.circle_units import is_bare
from starpair.exchange.coast import headings as coast
from starpair.exchange.qualifiers import Qualifiers, qualifiers
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.columns import HORIZONTAL, STAR, VERTICAL
from starpair.reduction.method import NAME, USE, Goal, Method, Table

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
    "face": "f, fl fr, d r, dr, l r, i ii, telescope, circle, position, pos, lage, cara",
    "limb": "edge, sun limb, rand",
    "times": "time, t, utc, ut, gmt, clock, clock time, time utc, utc time, local time, watch, "
    "chronometer, thread, date time, timestamp, zeit, uhrzeit, heure, hora, "
    "lst, lmt, sidereal time",
    "horizontal": "hz, h, ha, hr, hc, hcr, har, hor, horiz, direction, circle reading, richtung, "
    "horizontalwinkel",
    "vertical": "v, va, vz, vc, vcr, vert, z, za, zd, zen, zenith, zenith distance, zenit, "
    "altitude, alt, elevation, elev, höhenwinkel, zenitwinkel, altura, hauteur",
    "angle": "mark to star, mark to sun, angle to star, angle to sun, angle from mark, "
    "angle mark to star, angle mark to sun, angle turned, turned angle, measured angle, "
    "clockwise angle, included angle, winkel, ángulo",
    "level": "bubble, striding level, libelle",
    "pair": "pair no, pair number, paar",
    "micrometer": "micrometre, mic, mikrometer",
    "note": "notes, remark, remarks, comment, comments, description, bemerkung",
    "set": "round, arc, satz",
    "use": "used",
    "name": "point, pt, point id, station",
    "east": "e, easting",
    "north": "n, northing",
}
# On a survey page these count first: there HR is the rod's height, and BS may be a point.
_SURVEY_SYNONYMS = {
    "at": "from, station, stn, sta, station name, station id, occupied, occupied point, set up, "
    "instrument station, from point, from station, standpunkt, von, estación",
    "mark": f"target, fs, foresight, fore, to point, to station, nach, {_SYNONYMS['target']}",
    "backsight": "bs, back, back station",
    "from": "from point, from station, start, von, station, stn, sta, point, pt, punkt",
    "to": "to point, to station, end, nach",
    "instrument_height": "hi, ih, inst height, inst ht, instr height, instrument ht, "
    "height of instrument, instrumentenhöhe",
    "target_height": "ht, th, hr, rh, ph, target ht, height of target, rod height, rod ht, rod, "
    "prism height, prism ht, reflector height, pole height, signal height, zielhöhe",
    "slope_distance": "sd, slope dist, s dist, slope length, slant distance, schrägstrecke",
    "distance": "hd, dist, h dist, hz dist, hor dist, horiz dist, horizontal dist, hz distance, "
    "horiz distance, horizontal distance, level distance, length, run, strecke, horizontalstrecke",
    "stadia": "intercept, staff intercept, stadia interval",
    "angle": "angle right, ar",
    "azimuth": "az, bearing, wcb",
    "slope": "slope angle, inclination, vertical angle, va",
    "back": "bs, backsight, back reading, rückblick",
    "fore": "fs, foresight, fore reading, vorblick",
    "difference": "dh, δh, delta h, diff, height difference, height diff, elevation difference",
    "pressure": "p, aneroid, barometer, baro, field pressure, luftdruck",
    "temperature": "temp, air temp, field temperature, field temp",
    "base_pressure": "base p, base barometer, base aneroid, pressure at base",
    "base_temperature": "base temp, temperature at base",
    "sigma": "std dev, standard deviation, standard error",
    "note": "code, point code, desc",
}
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+")
_ALSO_HEIGHTS = ("altitude", "alt", "elevation", "elev", "altura", "hauteur")
_LONGEST_NAME = 5  # words
_LOWER_PARTS = re.compile(r"(?:m|mm|min|minutes?|['′])? (?:s|ss|sec|seconds?|[\"″]|'')?")
_CLOCK_PARTS = re.compile(r"(h|hh|hr|hours?) (m|mm|min|minutes?) (s|ss|sec|seconds?)")


def words_of(text: str) -> list[str]:
    """A heading's words and numbers in lower case, without what stands in brackets."""
    return _WORD.findall(_BRACKETS.sub(" ", text[:80]).casefold())


def named_in(text: str, names: Mapping[str, str]) -> Iterator[tuple[str, str, str]]:
    """Each key of `names` whose name stands in the text, the longest name first, with the rest of
    the text outside brackets and with all the rest."""
    text = text[:120]
    outside = _BRACKETS.sub(lambda match: " " * len(match[0]), text)
    words = list(_WORD.finditer(outside))
    for count in range(min(len(words), _LONGEST_NAME), 0, -1):
        for first in range(len(words) - count + 1):
            run = words[first : first + count]
            if key := names.get("".join(word[0].casefold() for word in run)):
                start, end = run[0].start(), run[-1].end()
                within = " ".join(_BRACKETS.findall(text[start:end]))
                beside = f"{outside[:start]} {outside[end:]}"
                yield key, beside, f"{text[:start]} {within} {text[end:]}"


def squeezed(text: str) -> str:
    """A name as it is compared: "Point No." and "point_no" both give "pointno"."""
    return "".join(words_of(text))


def is_survey(table: Table) -> bool:
    """Whether these are the readings of a survey page, whose names are all points."""
    return any(m.goal is Goal.SURVEY and m.tables[0] is table for m in METHODS.values())


def is_coast(table: Table) -> bool:
    """Whether these are tides or soundings, whose headings `coast.headings` knows."""
    return any(m.goal is Goal.COAST and m.tables[0] is table for m in METHODS.values())


def _inland() -> list[Method]:
    return [method for method in METHODS.values() if method.goal is not Goal.COAST]


def is_length(field: Field) -> bool:
    return field.kind.name == "number" and field.kind.unit == "m"


@cache
def roles(table: Table) -> dict[str, Field]:
    """Everything that a file's column can be for this table, by key."""
    fields = [NAME, *table.columns] if table.named else list(table.columns)
    if is_coast(table):
        fields += coast.file_fields(table)
    elif table.key == "readings":
        keys = {field.key for field in fields}
        if STAR.key in keys:
            fields = [TARGET, CODE, *fields]
        if DATE.key not in keys:
            fields.append(DATE)
        fields += schema.PLANNED
        if keys & {"horizontal", "vertical"}:
            fields += schema.READ
    return {field.key: field for field in (*fields, USE)}


@cache
def _names(table: Table) -> dict[str, str]:
    """Each accepted heading's role. Keys count before labels, and labels before synonyms."""
    fields = roles(table).values()
    named = [(field.key, field) for field in fields]
    named += [(name, field) for field in fields for name in (field.single, field.label) if name]
    if is_survey(table):
        named += [(n, f) for f in fields for n in _SURVEY_SYNONYMS.get(f.key, "").split(", ") if n]
        if "mark" not in roles(table):  # the one point of a row may be called anything
            named += [(n, f) for f in fields if f.key == "at" for n in ("point", "pt", "name")]
    for field in fields:
        synonyms = _SYNONYMS.get("times" if field.key == "time" else field.key, "")
        named += [(name, field) for name in synonyms.split(", ") if name]
    return {squeezed(name): field.key for name, field in reversed(named)}


@lru_cache(maxsize=4096)
def _split_heading(heading: str, table: Table) -> tuple[str, str]:
    """The heading's role and the words beside its name. Outside brackets an unknown word makes
    another name of it: a target's height is no target."""
    if is_coast(table):
        return coast.coast_role(heading, table), ""
    if squeezed(heading) == "timezone":  # a setting, unlike zone time
        return "", heading
    fields = roles(table)
    found = [
        (key, rest)
        for key, beside, rest in named_in(heading, _names(table))
        if not beside.strip() or not qualifiers(beside, fields[key]).unknown
    ]
    # "Angle" and "circle" go with other names too, as in "zenith angle".
    found.sort(key=lambda each: each[0] in ("angle", "face") and bool(words_of(each[1])))
    return found[0] if found else ("", heading)


def role_of(heading: str, table: Table) -> str:
    """The key that a heading stands for, or "". Time 2, Hz [gon] and V angle all match."""
    return _split_heading(heading, table)[0]


def heading_qualifiers(heading: str, field: Field, table: Table) -> Qualifiers:
    """What a heading says of its column, which feeds `field`. A name may itself say something,
    as "Altitude" and "UTC" do. A heading that is not the field's name has no unknown words."""
    role, rest = _split_heading(heading, table)
    beside = qualifiers(rest, field)
    said = qualifiers(heading, field).said | beside.said
    return Qualifiers(said, beside.unknown if role == field.key else ())


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    """Whether some method has a column of this name. The coast's, such as "value" or "year",
    are too common to count one by one; see `heading_count`."""
    return any(role_of(text, method.tables[0]) for method in _inland())


def heading_count(cells: Sequence[str]) -> int:
    """How many of a line's cells are known headings."""
    return max(sum(map(is_heading, cells)), _coast_fit(tuple(cells))[0])


@lru_cache(maxsize=1024)
def _coast_fit(header: tuple[str, ...]) -> tuple[int, Method | None]:
    """The coast's method that these headings plainly mean, with the number that it uses."""
    beside_any = r"(?i)temp|station|site|date|time|set\b|pos|lat|lon|[nexyf]$|no\b|id\b"
    foreign = [is_heading(text) and not re.match(beside_any, text) for text in header]
    methods = [method for method in METHODS.values() if method.goal is Goal.COAST]
    fits = [(coast.fit(header, method.tables[0], foreign), method) for method in methods]
    # Soundings may have the tide beside them, but a gauge has no fixes.
    count, method = max(fits, key=lambda fit: fit[0], default=(0, None))
    return (count, method) if count > 1 else (0, None)


@lru_cache(maxsize=4096)
def is_sky_heading(text: str) -> bool:
    """Whether some method other than the survey's has a column of this name."""
    return any(role_of(text, m.tables[0]) for m in _inland() if m.goal is not Goal.SURVEY)


def match_header(header: Sequence[str], table: Table) -> list[str]:
    """A role for each column. Only a list, or an angle or time in three parts, takes several."""
    fields = roles(table)
    found = [role_of(heading, table) for heading in header]
    if is_coast(table):
        return found
    time = role_of("time", table)
    for k in range(len(header) - 2):
        three = [squeezed(heading) or heading.strip() for heading in header[k : k + 3]]
        if time and _CLOCK_PARTS.fullmatch(" ".join(three)):
            found[k : k + 3] = [time] * 3
        elif (
            found[k] and in_parts(fields[found[k]]) and _LOWER_PARTS.fullmatch(" ".join(three[1:]))
        ):
            found[k : k + 3] = [found[k]] * 3  # one heading over three merged cells
    vertical = [k for k, key in enumerate(found) if key == VERTICAL.key]
    altitudes = [k for k in vertical if is_altitude(header[k])]
    if any(
        header[k] and not is_altitude(header[k]) and role_of(header[k], table) for k in vertical
    ):
        # Beside a vertical reading, an altitude is computed from it or is a height.
        found = ["" if k in altitudes else key for k, key in enumerate(found)]
    for k, key in enumerate(found):
        if key in found[:k] and key and not (fields[key].kind.many or in_parts(fields[key])):
            found[k] = CODE.key if key == TARGET.key and CODE.key not in found else ""
    return found


def in_parts(field: Field) -> bool:
    """Whether a value may be spread over three cells: degrees or hours, minutes, seconds."""
    return field.kind.name in ("circle", "reading", "angle", "azimuth", "times", "time")


def heading_unit(heading: str) -> str:
    """The circle unit that a heading such as Hz [gon] names, or "". Radians become degrees."""
    unit = qualifiers(heading, HORIZONTAL).said.get("unit", "")
    return "deg" if unit in ("dms", "decimal", "rad") else unit


def is_altitude(heading: str) -> bool:
    return qualifiers(heading, VERTICAL).said.get("zero") == "horizon"


def may_be_height(heading: str, cells: Sequence[str]) -> bool:
    """Whether a column such as "Elevation" has nothing to show that it holds angles."""
    words = words_of(heading)
    if len(words) != 1 or words[0] not in _ALSO_HEIGHTS or heading_unit(heading):
        return False
    # An altitude below 100 with four decimals is an angle; a surveyor's elevation need not be.
    fine = any(re.fullmatch(r"[0-9]{1,2}[.,][0-9]{4,}", cell) for cell in cells)
    return all(map(is_bare, cells)) and not (fine and heading.lower() in ("altitude", "alt"))


def likely_method(header: Sequence[str]) -> Method:
    """The method that a header suggests.

    Tides and soundings have headings of their own.

    A survey page needs its points and a plain measurement, and must use more headings than any
    other. Failing that, a horizontal circle means the default. Otherwise it is the method that
    uses the most headings and lacks no required column, provided it uses more of them than the
    default does or reads a vertical circle.
    """

    def found(method: Method) -> set[str]:
        keys = match_header(header, method.tables[0])
        return {STAR.key if key == TARGET.key else key for key in keys if key}

    if coastal := _coast_fit(tuple(header))[1]:
        return coastal
    of_default = found(DEFAULT_FOR_IMPORT)
    others = [m for m in _inland() if m.goal is not Goal.SURVEY]
    # Of two that use as many headings, the one with fewer columns fits more closely.
    for method in sorted(_inland(), key=lambda m: (-len(found(m)), len(m.columns))):
        keys = found(method)
        measured = any(f.kind.name == "number" and f.key in keys for f in method.columns)
        untimed = "times" not in of_default or "time" in keys
        fits = method not in others and measured and untimed and keys & {"at", "from"}
        if fits and all(len(found(other)) < len(keys) for other in others):
            return method
    if HORIZONTAL.key in of_default:
        return DEFAULT_FOR_IMPORT
    complete = (m for m in others if {f.key for f in m.columns if f.required} <= found(m))
    best = max(complete, key=lambda method: len(found(method)), default=DEFAULT_FOR_IMPORT)
    uses_more = len(found(best)) > max(len(of_default), 1)
    return best if uses_more or VERTICAL.key in found(best) else DEFAULT_FOR_IMPORT
