"""What a named zone's clocks showed, summer time included."""

import datetime as dt
from zoneinfo import ZoneInfo

from starpair.notation.constants import DAY_S

NOON_S = DAY_S / 2
FIRST_RELIABLE_YEAR = 1970  # the database merges zones that have agreed since then


def zone_offset_s(zone: str, date: dt.date, time_s: float = NOON_S) -> float:
    """Zone time minus UTC, `time_s` after 0 h of the date by the zone's clocks. An hour that is
    repeated or skipped counts as before the change."""
    moment = dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=time_s)
    offset = ZoneInfo(zone).utcoffset(moment)
    return offset.total_seconds() if offset else 0.0


def clocks_change(zone: str, date: dt.date, from_s: float, until_s: float) -> bool:
    return zone_offset_s(zone, date, from_s) != zone_offset_s(zone, date, until_s)


def offset_at_s(zone: str, utc: dt.datetime) -> float:
    """Zone time minus UTC at an instant."""
    offset = utc.replace(tzinfo=dt.UTC).astimezone(ZoneInfo(zone)).utcoffset()
    return offset.total_seconds() if offset else 0.0


def old_zone_doubt(zone: str, date: dt.date, taken_as: str) -> str:
    """The warning for a date too early for zones by name; empty for any other."""
    if zone == "UTC" or date.year >= FIRST_RELIABLE_YEAR:
        return ""
    return (
        f"{zone} is taken as {taken_as}, but zones by name are unreliable before "
        f"{FIRST_RELIABLE_YEAR}; give the offset that the clock kept"
    )
