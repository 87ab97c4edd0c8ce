"""A zone as it is typed in one box: by name, or as a fixed offset."""

import datetime as dt
import re
from typing import Any

from starpair.clocks.kinds_of_time import offset_name
from starpair.clocks.zones import zone_offset_s
from starpair.notation.kinds import UTC_OFFSET, ZONE
from starpair.notation.printing import Units
from starpair.notation.zone_abbreviations import NamedOffset, meanings


def is_offset(text: str) -> bool:
    return bool(re.search("[0-9]", text))


def zone_keys(text: str) -> dict[str, Any]:
    """The changes to a raw [clock]: one key is set and the other removed. Text that does not
    parse is stored as typed, so that the page says why."""
    text = text.strip()
    if is_offset(text):
        return {"zone": None, "utc_offset": text}
    return {"zone": ZONE.store(text, Units()) if text else None, "utc_offset": None}


def zone_words(text: str, date: dt.date, units: Units) -> str:
    """What the text means on that date. Raises InputError."""
    if is_offset(text):
        return f"{offset_name(UTC_OFFSET.read(text, units))} all year"
    found = meanings(text)
    if len(found) > 1 and units.longitude_rad is None:
        return f"by the station's longitude: {'; '.join(map(str, found))}"
    zone = ZONE.read(text, units)
    if isinstance(zone, NamedOffset):
        return f"{zone} all year"
    return f"{offset_name(zone_offset_s(zone, date))} on {date.day} {date:%B} {date.year}"
