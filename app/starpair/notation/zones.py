"""Time zones by their names in the IANA database, such as Europe/Zurich."""

import difflib
from functools import cache

from starpair.errors import InputError
from starpair.notation.numbers import quoted, tidy
from starpair.notation.zone_abbreviations import meanings

# The database's other names are traps: Etc/GMT+2 is two hours behind UTC, EST has no summer time.
_REGIONS = (
    "Africa", "America", "Antarctica", "Arctic", "Asia", "Atlantic", "Australia", "Europe",
    "Indian", "Pacific",
)  # fmt: skip

# Names that hold all year, summer time included, unlike those in zone_abbreviations.
_COMMON_NAMES = {
    "America/Halifax": "atlantic|canada/atlantic",
    "America/New_York": "eastern|et|us/eastern",
    "America/Chicago": "central|ct|us/central",
    "America/Denver": "mountain|mt|us/mountain",
    "America/Los_Angeles": "pacific|pt|us/pacific",
    "America/Anchorage": "alaska|us/alaska",
    "America/Phoenix": "arizona|us/arizona",
    "Pacific/Honolulu": "hawaii|us/hawaii",
    "Asia/Shanghai": "beijing|北京时间",
    "UTC": "universal|coordinated universal",
}


def _folded(text: str) -> str:
    return text.strip().lower().replace("_", " ")


@cache
def zone_names() -> tuple[str, ...]:
    from importlib.resources import files

    listed = files("tzdata").joinpath("zones").read_text("utf-8").split()
    return ("UTC", *sorted(name for name in listed if name.split("/")[0] in _REGIONS))


def _by_common_name(folded: str) -> str | None:
    words = folded.removesuffix(" time")
    return next((zone for zone, names in _COMMON_NAMES.items() if words in names.split("|")), None)


def parse_zone(raw: object) -> str:
    """A zone's full name, in any letter case. Its city is enough if no other has that name."""
    text = _folded(tidy(raw, "a time zone"))
    by_name = {_folded(name): name for name in zone_names()}
    if text in by_name:
        return by_name[text]
    if common := _by_common_name(text):
        return common
    found = [name for folded, name in by_name.items() if folded.endswith(f"/{text}")]
    if len(found) == 1:
        return found[0]
    found = found or [by_name[n] for n in difflib.get_close_matches(text[:60], by_name, 1, 0.8)]
    advice = f"did you mean {' or '.join(found)}?" if found else "write it like Europe/Zurich"
    raise InputError(f"{quoted(raw)} is not the name of one time zone; {advice}")


def matching_zones(text: str) -> list[str]:
    """The zones with these letters in their names, first those whose city begins with them.
    What is a name as it stands comes before all, or EST would be completed to Bucharest."""
    typed = _folded(text)
    found = [name for name in zone_names() if typed in _folded(name)]
    found.sort(key=lambda name: not _folded(name).split("/")[-1].startswith(typed))
    exact = text.strip() if meanings(text) else _by_common_name(typed)
    return list(dict.fromkeys([exact, *found])) if exact else found
