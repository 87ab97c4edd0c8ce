"""The clock's zone as a file names it: an offset, an abbreviation or a zone's name."""

import re
from contextlib import suppress

from starpair.errors import InputError
from starpair.exchange.questions import Answer
from starpair.notation.numbers import quoted
from starpair.notation.printing import clock_minutes
from starpair.notation.times import parse_utc_offset
from starpair.notation.zone_abbreviations import NAMED_OFFSETS, meanings, named_offset
from starpair.notation.zones import parse_zone

OFFSET_KEY, ZONE_KEY = ZONE_KEYS = ("clock.utc_offset", "clock.zone")
_OFFSET = re.compile(
    r"(?<![a-z])(?:utc|gmt|ut)(?![a-z0-9]) ?(?:([+−-] ?[0-9][0-9:.]*)(?: ?(?:h|hrs?|hours)\b)?)?"
    r"|(?<![\w:])([+−-][0-9]{1,2}(?::?[0-9]{2})?)(?![\w:])",
    re.I,
)
_WORD = re.compile(r"[^\W\d][\w./-]*")
_WORDS_SEARCHED = 30
_MOST_WORDS = 4  # Australian Central Standard Time


def take_zone(text: str) -> tuple[str, str]:
    """The zone that a heading names, or "", and the heading without it. Of a name and an offset
    side by side, as in "CDT (UTC-5)", the offset is taken."""
    text = text if "/" in text else text.replace("_", " ")
    offsets = [match[1] or match[2] for match in _OFFSET.finditer(text)]
    text = _OFFSET.sub(" ", text)
    name = ""
    words = list(_WORD.finditer(text))[:_WORDS_SEARCHED]
    spans = [
        (first.start(), last.end())
        for count in range(_MOST_WORDS, 0, -1)
        for first, last in zip(words, words[count - 1 :], strict=False)
    ]
    for start, end in spans:
        if _is_name(text[start:end]):
            name, text = text[start:end], f"{text[:start]} {text[end:]}"
            break
    return next(filter(None, offsets), "") or name or ("+00:00" if offsets else ""), text


def _is_name(text: str) -> bool:
    if meanings(text):
        return True
    # Looking up every word would be slow, since a miss searches for a near one.
    if "/" in text.strip("/")[3:] or re.fullmatch(r"[A-Z]\w+(?: [Tt]ime)?", text):
        return text.lower().split()[0] not in ("time", "local") and _zone_name(text) != ""
    return False


def _zone_name(text: str) -> str:
    with suppress(InputError):
        return parse_zone(text)
    return ""


def offset_text(offset_s: float) -> str:
    return f"{'-' if offset_s < 0 else '+'}{clock_minutes(abs(offset_s))}"


def zone_settings(text: str, longitude_rad: float | None) -> tuple[dict[str, str], str]:
    """The clock's settings for a zone, and a remark or "". Raises InputError."""
    with suppress(InputError):
        if not meanings(text):
            parse_utc_offset(text)
            return {OFFSET_KEY: text}, ""
    if not meanings(text):
        if name := _zone_name(text):
            return {ZONE_KEY: name}, ""
        zone, rest = take_zone(text)
        if not zone or re.search(r"[^\W_]", re.sub(r"(?i)\b(?:local|time|zone)\b", "", rest)):
            raise InputError(f"{quoted(text)} is no zone or offset that is known.")
        text = zone
    named = named_offset(text, longitude_rad)
    if named is None:
        return ({ZONE_KEY: name} if (name := _zone_name(text)) else {OFFSET_KEY: text}), ""
    why = ", going by the station's longitude" if len(meanings(text)) > 1 else ""
    settings = {OFFSET_KEY: offset_text(named.offset_s)}
    if named.zone == "UTC":
        return settings, ""
    # With its place, winter time on a summer's date is doubted when the page is reduced.
    return settings | {ZONE_KEY: named.zone}, f"{text} is taken as {named}{why}."


def zone_answers(form: str, text: str = "") -> list[Answer]:
    """The meanings of an abbreviation, or else every offset. `form` has {} for the offset."""
    if found := meanings(text):
        return [Answer(form.format(f"UTC{offset_text(o.offset_s)}"), str(o)) for o in found]
    offsets_s = {named.offset_s for named in NAMED_OFFSETS} | {h * 3600.0 for h in range(-12, 15)}
    names = (f"UTC{offset_text(offset_s)}" for offset_s in sorted(offsets_s))
    return [Answer(form.format(name), name) for name in names]
