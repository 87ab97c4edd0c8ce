"""Dates among the readings: taking them off the times, and cutting a long list into nights."""

import datetime as dt
import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from starpair.exchange.source_tables import LONGEST_PAUSE_S
from starpair.notation.constants import DAY_S

_MOMENT = re.compile(r"([0-9]{1,4}([-/.])\w{1,9}\2[0-9]{1,4})(?:T|,? +)([0-9]{1,2}[: h].*)")
_ZONE = re.compile(r"(.*:.*[0-9](?: ?[AaPp]\.?[Mm]\.?)?) ?(Z|[A-Z]{3,4}|[+-][0-9]{2}:?[0-9]{2})")


class Moment(NamedTuple):
    date: str
    time: str
    zone: str


def split_moment(text: str) -> Moment:
    """The parts of 2026-08-10T21:14:05+02:00. Text without a date is all time."""
    date = zone = ""
    if match := _MOMENT.fullmatch(text):
        date, text = match[1], match[3]
    if len(text) < 40 and (match := _ZONE.fullmatch(text)):
        text, zone = match[1], "+00:00" if match[2] in ("Z", "UTC") else match[2]
    return Moment(date, text, zone)


def night_starts(
    dates: Sequence[dt.date | None], times_s: Sequence[float | None], sidereal: bool
) -> list[int]:
    """The indices of the rows at which a night begins.

    Passing midnight begins no new night, whether or not the file changes its date there. With a
    sidereal clock the date is always the evening's, so every change of date begins one.
    """
    timed: dict[dt.date | None, list[tuple[int, float]]] = {}
    for index, (date, time_s) in enumerate(zip(dates, times_s, strict=True)):
        if time_s is not None:
            timed.setdefault(date, []).append((index, time_s))

    def nearest_time_s(index: int) -> float:
        rows = timed.get(dates[index], [(index, DAY_S / 2)])
        at = bisect_left(rows, (index,))
        return min(rows[max(at - 1, 0) : at + 1], key=lambda row: abs(row[0] - index))[1]

    starts = [0]
    for index in range(1, len(dates)):
        before, date = dates[index - 1], dates[index]
        if before is None or date is None:
            continue
        pause_s = (date - before).days * DAY_S + nearest_time_s(index) - nearest_time_s(index - 1)
        if date != before:
            new = sidereal or abs(pause_s) > LONGEST_PAUSE_S
        else:  # from the small hours to the evening of the same date
            new = not sidereal and DAY_S / 2 < pause_s < DAY_S - 2 * 3600
        if new:
            starts.append(index)
    return starts
