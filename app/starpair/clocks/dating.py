"""Putting times of day on their dates, for pages that run over several days."""

import datetime as dt
from collections.abc import Iterable

from starpair.notation.constants import DAY_S

# Readings are written in order of time, but a few may be entered late. One that lies further
# than this before the one above it is taken to be of the next day.
OUT_OF_ORDER_S = 4 * 3600


def first_from_s(time_of_day_s: float, earliest_s: float) -> float:
    """A time of day as running seconds: its first occurrence at or after `earliest_s`."""
    return earliest_s + (time_of_day_s - earliest_s) % DAY_S


def following_s(time_of_day_s: float, earlier_s: float) -> float:
    """A time of day as running seconds, on the day that makes it follow an earlier time."""
    return first_from_s(time_of_day_s, earlier_s - OUT_OF_ORDER_S)


def running_s(start: dt.date, readings: Iterable[tuple[dt.date | None, float]]) -> list[float]:
    """Seconds from 0 h of `start`, for readings given as (date, time of day). One without a date
    follows on from the one above; the first lies on `start`."""
    found: list[float] = []
    for date, time_s in readings:
        if date is None and found:
            found.append(following_s(time_s, found[-1]))
        else:
            found.append(((date or start) - start).days * DAY_S + time_s)
    return found
