"""Lines that give no known setting: whether they can be left out, or must be asked about."""

import re
from collections.abc import Collection, Sequence

from starpair.exchange import book_settings
from starpair.exchange.clock_zones import take_zone, zone_answers
from starpair.exchange.questions import Answer
from starpair.exchange.setting_values import readings_of_setting, reads
from starpair.methods.registry import METHODS
from starpair.notation.zone_abbreviations import meanings
from starpair.reduction.columns import LIMB
from starpair.reduction.method import Method

CORRECTION = "clock.correction"
FIGURE = re.compile(r"(?<![\w.-])[+−-]?[0-9]")
# Labels whose figures never enter a result.
_NO_BEARING = re.compile(
    r"\b(?:job|project|serial|s/n|no|nr|number|id|ref|page|sheet|book|file|version|rev|revision|"
    r"phone|tel|crew|party|client|order|exported|export|printed|created|generated|saved|modified|"
    r"updated|report|wind|visibility|clouds?|seeing|hi|ht|prism|ppm|northing|easting|rows|"
    r"notes?|remarks?|comments?|weather|description|"
    r"records|count|total|copyright|address|(?:instrument|target|tripod) height|height of)\b|#",
    re.I,
)
_LIMB = re.compile(
    r"\b(?:left|right|upper|lower|leading|trailing|east|west)\w* (?:limb|edge)", re.I
)
_SUMMER_TIME = re.compile(r"\b(?:dst|daylight (?:time|sav)|summer ?time|sommerzeit)", re.I)
_DENIED = re.compile(r"\b(?:no|none|off|false|0|nein)$", re.I)
_CLOCK_OFF = re.compile(
    r"\b(?:watch|clock|chronometer|[0-9.]+ ?s(?:ec\w*)?)\b.*\b(?:fast|slow)\b", re.I
)
_NOTATION = re.compile(
    r"\b(?:(?:counter|anti)-?clockwise|[ap]\.m|gon|mmss|sidereal|local time)\b", re.I
)
_USUAL = (
    "clock.utc_offset", "page.date", "station.latitude", "station.longitude", "station.height",
    "page.weather.temperature", "page.weather.pressure",
)  # fmt: skip


def tells_how(text: str) -> bool:
    """Whether free text seems to say how the readings are meant."""
    text = text[:300]
    summer = _SUMMER_TIME.search(text) and not _DENIED.search(text)
    return bool(summer or _zone_in(text)) or any(
        p.search(text) for p in (_LIMB, _CLOCK_OFF, _NOTATION)
    )


def _zone_in(text: str) -> str:
    """WEST and CAT are zones only if they stand out from the other words."""
    if re.search(r"(?i)\btimes?\b", text) and (zone := take_zone(text)[0]):
        return zone
    words = re.findall(r"\(([A-Z]{3,4})\)" if text.isupper() else r"\b[A-Z]{3,4}\b", text)
    return next((word for word in words if meanings(word) and word != "GMT"), "")


def may_matter(label: str, values: Sequence[str]) -> bool:
    is_stamp = re.match(r"(?i)(?:exported|printed|created|generated|saved|modified)\b", label)
    if tells_how(" ".join((label, *values))) and not is_stamp:
        return True
    if not values or _NO_BEARING.search(label) or not FIGURE.search(" ".join(values)):
        return False
    # The weather, say, is a setting of other methods that this one has no use for.
    return not any(book_settings.labelled(label, other) for other in METHODS.values())


def likely_answers(label: str, value: str, method: Method, given: Collection[str]) -> list[Answer]:
    """What the line may mean. Settings that are `given` elsewhere are not proposed."""
    text, fields = f"{label} {value}"[:300], book_settings.declared(method)
    if _LIMB.search(text):
        return readings_of_setting(LIMB.key, LIMB, text)
    if (zone := _zone_in(text)) or _SUMMER_TIME.search(text):
        return zone_answers("utc_offset: {}", zone)
    if _CLOCK_OFF.search(text):
        return readings_of_setting(CORRECTION, fields[CORRECTION], text)
    fitting = [k for k in _USUAL if k in fields and k not in given and reads(fields[k], value)]
    answers = [Answer(key, f"{fields[key].label}: {value}") for key in fitting]
    if CORRECTION not in given and reads(fields[CORRECTION], value):
        return readings_of_setting(CORRECTION, fields[CORRECTION], value) + answers
    return answers
