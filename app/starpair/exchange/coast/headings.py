"""What the headings of a table of tides or soundings mean."""

import re
from collections.abc import Sequence
from functools import lru_cache

from starpair.exchange.clock_zones import take_zone
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.notation.numbers import unit_conversion
from starpair.reduction.method import Table

CALENDAR = ("year", "month", "day", "hour", "minute", "second")
ANGLES, MARKS = ("left_angle", "right_angle"), ("left_mark", "middle_mark", "right_mark")
_OF_TIMES = ("date", *CALENDAR, "zone")
_OF_FIXES = ("position", "easting", "northing", *ANGLES, *MARKS, "draught")

_WORD = re.compile(r"[^\W\d_]+|[0-9]+")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_UNIT = re.compile(r"(?<![^\W_])(?<![0-9] )(?:us[ -]?(?:survey )?)?[^\W\d_]+(?:/s)?", re.I)
_FILLERS = {"in", "of", "the", "deg", "degrees", "dd", "local", "lst", "ldt", "gps", "gnss", "wgs"}
# A heading's words, without brackets, units and zone, must be one of these.
_NAMES = {
    "time": "at|t|ts|time|zeit|uhrzeit|heure|hora|tijd|date ?(and )?time|time ?stamp|datum "
    "(uhr)?zeit|zeitpunkt|zeitstempel|date heure|fecha hora|(unix|epoch|posix)( ?time(stamp)?)?"
    "( s| seconds| ms)?|mjd|(obs|observation|sample|ping|reading|iso|excel|standard) (date ?)?time",
    "date": "date|datum|fecha|data|obs date",
    "year": "year|yr|yyyy|yy|jahr",
    "month": "month|mon|mo|monat",
    "day": "day|dy|tag",
    "hour": "hours?|hr|hh|stunde",
    "minute": "minutes?|min|mi|mn",
    "second": "seconds?|sec|ss",
    "zone": "time ?zone|tz|tz cd|zone|utc offset",
    "note": "notes?|remarks?|comments?|bemerkung",
    "use": "used?",
}
_OF_TIDES = {
    "extreme": "extreme|high (or )?low|h l|hl|hw [ln]w|hi lo|type?|ty|event|tide type|art",
    "speed": "(current s |current |stream )?(speed|rate|velocity)|current|drift",
    "direction": "(current s |current |stream )?(direction|dir|set)",
}
_OF_SOUNDINGS = {
    "line": "(survey |sounding )?(line|track|profile|transect|run)( no| number| name| id)?|linie",
    "latitude": "lat(itude)?( [ns]| north| south)?( 84)?|breite",
    "longitude": "(lon|long|lng|longitude)( [ew]| east| west)?( 84)?|länge",
    "position": "position|pos|lat(itude)? lon(g|gitude)?",
    "easting": "e|x|east(ing)?|rechtswert",
    "northing": "n|y|north(ing)?|hochwert",
    "left_angle": "(left|l) angle|angles? (left|l|1)|left|winkel links",
    "right_angle": "(right|r) angle|angles? (right|r|2)|right|winkel rechts",
    "left_mark": "left (mark|object|signal)|(marks?|object) (left|l|1)",
    "middle_mark": "(middle|mid|cent(re|er))( mark| object| signal)?|"
    "(marks?|object) (middle|cent(re|er)|m|2)",
    "right_mark": "right (mark|object|signal)|(marks?|object) (right|r|3)",
    "angles": "angles",
    "marks": "marks|objects",
    "bottom": "bottom( type)?|sea ?bed|nature( bottom)?|grund",
    "draught": "(transducer )?(draught|draft)|transducer depth|tiefgang",
}
_WATER = re.compile(
    r"(?:water|sea) ?(?:surface )?(?:level|height|elevation)|\b(?:tide|tidal|wl|ssh|slev|stage|"
    r"staff|gauge|gage|verified|preliminary|wasserstand|pegel\w*|waterstand|aslv\w+)\b"
)
_MAY_BE_WATER = re.compile(
    r"\b(?:height|level|elevation|observed|value|reading|höhe|hauteur|niveau|nivel|altura|wert)\b"
)
_DEPTH = re.compile(r"\b(?:depth|sounded|soundings?|dpt|dbt|(?:wasser)?tiefe|profondeur)\b|^z$")
_NOT_OBSERVED = re.compile(
    r"\b(?:pred\w*|forecast\w*|astronom\w*|model\w*|harmonic|calc\w*|computed|fit(?:ted)?|"
    r"vorhersage\w*|voraus\w*|resid\w*|surge|anomaly|sigma|std\w*|error|flags?|quality|qc|status|"
    r"temp\w*|pres|pressure|[hk]pa|psi|batt\w*|volt\w*|waves?|wind|air|id|name|reduced)\b"
)
_EXTREME = re.compile(r"\b(?:(hw|high|hochwasser)|lw|nw|low|niedrigwasser)\b(?: water| tide)?")


def time_role(table: Table) -> str:
    return next(field.key for field in table.columns if field.kind is kinds.DATED_TIME)


def has_depths(table: Table) -> bool:
    return any(field.key == "depth" for field in table.columns)


def file_fields(table: Table) -> list[Field]:
    """Columns that a file may have, but the page has not."""
    keys = (*_OF_TIMES, *(_OF_FIXES if has_depths(table) else ()))
    return [Field(key, key.replace("_", " ").capitalize(), kinds.TEXT) for key in keys]


def unit_in(text: str, own: str = "m") -> str:
    """The last unit of length, or of speed, that the text names with no figure before it."""
    words = (word for word in _UNIT.findall(text[:300]) if word.lower() != "sft")
    return next((word for word in reversed(list(words)) if unit_conversion(word, own)), "")


def _spaced(text: str) -> str:
    """WaterLevel_m as "water level m"."""
    return " ".join(_WORD.findall(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200]).casefold()))


def _name(heading: str) -> str:
    words = _spaced(_BRACKETS.sub(" ", heading)).split()
    units = [w for w in words[1:] if unit_conversion(w, "m") or unit_conversion(w, "m/s")]
    return " ".join(word for word in words if word not in (*units, *_FILLERS))


def is_observed(heading: str) -> bool:
    """False for a predicted height, a residual, a temperature and the like."""
    return not _NOT_OBSERVED.search(_spaced(heading))


def extreme_in(heading: str) -> tuple[str, str]:
    """ "high" or "low" for a heading such as "HW time", or "", and the rest of the heading."""
    found = list(_EXTREME.finditer(text := heading.casefold().replace("_", " ")))
    if len(found) != 1:
        return "", heading
    return "high" if found[0][1] else "low", _EXTREME.sub("", text).strip()


@lru_cache(maxsize=4096)
def coast_role(heading: str, table: Table) -> str:
    """The key of the page's column, or of one of `file_fields`, or ""."""
    if not re.search(r"[^\W\d]", heading) or re.match(r"\s*[+-]?[0-9]", heading):
        return ""
    name, depths = _name(heading), has_depths(table)
    if not depths and (extreme := extreme_in(heading))[0] and extreme[1]:
        return coast_role(extreme[1], table) or ("height" if unit_in(extreme[1]) else "")
    names = _NAMES | (_OF_SOUNDINGS if depths else _OF_TIDES)
    role = next((key for key, pattern in names.items() if re.fullmatch(pattern, name)), "")
    if not role and re.search("(?i)time|date|zeit|utc|gmt", heading):
        zone, rest = take_zone(heading)
        name = re.sub(r"\b(?:y+|m+|d+|h+|s+)\b", "", _name(rest)).strip()  # as in yyyy-mm-dd
        role = next((key for key in ("time", "date") if re.fullmatch(_NAMES[key], name)), "")
        role = role or ("time" if zone and not name else "")
    if role:
        return time_role(table) if role == "time" else role
    if not is_observed(heading):
        return ""
    if depths:
        return "depth" if _DEPTH.search(name) else ""
    is_height = any(pattern.search(name) for pattern in (_WATER, _MAY_BE_WATER, _DEPTH))
    return "height" if is_height or (name in ("h", "w") and unit_in(heading)) else ""


def fit(header: Sequence[str], table: Table, foreign: Sequence[bool]) -> int:
    """How many headings this table uses, if they make it plain that it is meant; otherwise 0.
    `foreign` says of each heading whether it names a reading of the stars or of a survey."""
    roles = [coast_role(heading, table) for heading in header]
    strangers = sum(other and not role for other, role in zip(foreign, roles, strict=True))
    alone = not strangers
    names = [_name(h) for h, role in zip(header, roles, strict=True) if role in ("height", "depth")]
    timed = bool({time_role(table), "date", "year"} & set(roles))
    if has_depths(table):
        plain = bool(names) and (names != ["z"] or (timed and alone and len(set(roles)) > 3))
    else:
        plain = timed and strangers < 2 and any(map(_WATER.search, names))  # a survey has staffs
        alone = alone and ("direction" not in roles or "speed" in roles)
        plain |= timed and alone and bool(names) and not any(map(_DEPTH.search, names))
        plain |= timed and alone and {"speed", "direction"} <= set(roles)
    return sum(map(bool, roles)) if plain else 0
