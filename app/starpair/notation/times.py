"""Reading clock times, corrections and the abbreviated times of a set of threads."""

import datetime as dt
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from starpair.errors import Incomplete, InputError
from starpair.notation.constants import DAY_S, centred
from starpair.notation.numbers import parse_date, quoted, tidy
from starpair.notation.sexagesimal import Sexagesimal, split
from starpair.notation.zone_abbreviations import named_offset

MISSED = ("", "-")
# A leap second ends an hour of UTC, and so a quarter of an hour in every zone.
_SECOND_60 = re.compile(r"([0-9]{1,2}\D+(?:14|29|44|59)\D+)60((?:[.,][0-9]*)?s?)")
_HALF_DAY = r"([ap])\.? ?m\.?"
_PLAIN_TIME = re.compile(r"([01]?[0-9]|2[0-3])[: ]([0-5][0-9])[: ]([0-5][0-9](?:\.[0-9]{1,6})?)")
_HHMM = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9])([0-5][0-9])?")  # as a boat's log has it
_DATED = re.compile(
    r"((?:[0-9]{4}[-./][0-9]{1,2}[-./][0-9]{1,2}|[0-9]{1,2}[-./][0-9]{1,2}[-./][0-9]{4})[ T].+?)"
    r" ?(Z|(?:UTC|GMT)\S*|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_HH_MMSS_MARK = re.compile(r" ?\(?(?:hh?\.mmss|hms)\)?$", re.I)
_HH_MMSS = re.compile(r"([0-9]{1,2})[.,]([0-9]*)")
# Unmarked, it must show all four digits, and they must be possible as minutes and seconds.
_PLAINLY_HH_MMSS = re.compile(r"([01]?[0-9]|2[0-3])[.,][0-5][0-9][0-5][0-9]{1,4}")


def parse_time(raw: object) -> float:
    """A complete clock reading, in seconds from 0 h. Two parts are hours and minutes."""
    parts = _clock_parts(_marked_if_hh_mmss(raw))
    if parts.slots[0] > 0 or (len(parts.parts) == 1 and parts.marks != "h"):
        raise InputError(f"{quoted(raw)} is not a full time; give hours, minutes and seconds")
    return _within_day(parts, raw)


def parse_correction(raw: object) -> float:
    """A signed span of time in seconds: a bare number, "±h m s", or marked as in 2m 09.9s."""
    parts = split(raw, "a number of seconds or ±h m s")
    if parts.hemisphere or parts.marks == "°":
        raise InputError(f"{quoted(raw)} is not a span of time")
    if len(parts.parts) == 2 and not parts.marks:
        raise InputError(f"{quoted(raw)} is ambiguous; write ±h m s in full, or mark it: 2m 09.9s")
    seconds = parts.value * (3600 if parts.marks or len(parts.parts) == 3 else 1)
    if abs(seconds) > DAY_S:
        raise InputError(f"{quoted(raw)} is more than a day")
    return seconds


def parse_utc_offset(raw: object, longitude_rad: float | None = None) -> float:
    """Zone time minus UTC in seconds, from "+05:30", "-0330", "UTC+2", a number of hours, or an
    abbreviation such as CEST. The station's longitude decides between the meanings of one."""
    if named := named_offset(tidy(raw, "a UTC offset"), longitude_rad):
        return named.offset_s
    text = re.sub(r"^(UTC|GMT|Z$) ?", "", tidy(raw, "a UTC offset").upper()) or "0"
    text = re.sub(r"^([+-][0-9]{2})([0-9]{2})$", r"\1:\2", text)
    parts = split(text, "a UTC offset such as +02:00")
    if abs(parts.value) > 14 or parts.hemisphere:
        raise InputError(f"{quoted(raw)} is not between −14:00 and +14:00")
    return round(parts.value * 3600, 6)


def parse_moment(raw: object) -> dt.datetime:
    """A date with a time of day, as in 1904-11-05 20:40."""
    date: object
    time: object
    if isinstance(raw, dt.datetime):
        date, time = raw.date(), raw.time()
    else:
        match = re.fullmatch(r"([0-9]\S{5,9})[ T](.+)", tidy(raw, "a date and time"))
        if not match:
            raise InputError(f"{quoted(raw)} is not a date and time, like 2026-08-10 21:30:00")
        date, time = match.groups()
    midnight = dt.datetime.combine(parse_date(date), dt.time())
    return midnight + dt.timedelta(seconds=parse_time(time))


class Dated(NamedTuple):
    """A clock reading, with its date and its offset from UTC if those were written."""

    date: dt.date | None
    time_s: float
    utc_offset_s: float | None = None


def plain_time_s(text: str) -> float | None:
    """A time written just like 08:30:00.5, or else None. It is much quicker than `parse_time`,
    which matters where a sounder has a new time on every line."""
    plain = _PLAIN_TIME.fullmatch(text)
    return int(plain[1]) * 3600 + int(plain[2]) * 60 + float(plain[3]) if plain else None


def parse_dated(raw: object) -> Dated:
    """A time of day alone, or as in 2026-06-01 08:30, which may end in Z or +02:00."""
    if isinstance(raw, str) and (time_s := plain_time_s(raw)) is not None:
        return Dated(None, time_s)
    if isinstance(raw, str) and (digits := _HHMM.fullmatch(raw.strip())):
        return Dated(None, parse_time(" ".join(digits.groups("00"))))
    if isinstance(raw, dt.date) and not isinstance(raw, dt.datetime):
        raise InputError(f"{raw} is a date without a time of day")
    offset_s = None
    if isinstance(raw, dt.datetime):
        offset = raw.utcoffset()
        offset_s = None if offset is None else offset.total_seconds()
        time_s = raw.hour * 3600 + raw.minute * 60 + raw.second + raw.microsecond / 1e6
        return Dated(parse_date(raw.date()), time_s, offset_s)
    if not (match := _DATED.fullmatch(tidy(raw, "a time") if isinstance(raw, str) else "")):
        return Dated(None, parse_time(raw))
    raw, offset_s = match[1], parse_utc_offset(match[2]) if match[2] else None
    moment = parse_moment(raw)
    since_midnight = moment - dt.datetime.combine(moment.date(), dt.time())
    return Dated(moment.date(), since_midnight.total_seconds(), offset_s)


@dataclass(frozen=True)
class ThreadTimes:
    """Clock readings at the threads in the order observed; None is a missed thread.

    `seconds` run on through midnight. `periods_s` says how much of each entry was written:
    60 for seconds only, 3600 for minutes and seconds, 86400 for a full time. `in_second_60` repeats
    the entries that were written as a leap second, such as 23 59 60.5.
    """

    seconds: tuple[float | None, ...]
    periods_s: tuple[float, ...]
    in_second_60: tuple[float, ...] = ()

    @cached_property  # a row's times outlive many reductions of its page
    def observed_s(self) -> Sequence[float]:
        return [second for second in self.seconds if second is not None]

    @cached_property
    def mean_s(self) -> float:
        return statistics.fmean(self.observed_s)

    def shifted(self, by_s: float) -> "ThreadTimes":
        return replace(self, seconds=tuple(None if s is None else s + by_s for s in self.seconds))

    def completed(self, expected_s: Sequence[float]) -> "ThreadTimes":
        """The abbreviated entries moved to the minute that best fits the expected spacing.

        This matters when the threads are more than a minute apart.
        """
        anchor = self.periods_s.index(DAY_S)
        origin_s = (self.seconds[anchor] or 0.0) - expected_s[anchor]
        seconds = tuple(
            None if s is None else origin_s + e + centred(s - origin_s - e, period)
            for s, e, period in zip(self.seconds, expected_s, self.periods_s, strict=True)
        )
        return replace(self, seconds=seconds)


def parse_thread_times(entries: Sequence[object]) -> ThreadTimes | None:
    """Complete a list of thread times from its full entry. None if every thread was missed."""
    if len(entries) == 1:  # seconds alone say nothing here, so 20.1005 can only be HH.MMSS
        entries = [_marked_if_hh_mmss(entries[0])]
    written = [parse_thread_entry(entry) for entry in entries]
    seconds, periods = [value for value, _ in written], tuple(period for _, period in written)
    if DAY_S not in periods:
        if any(value is not None for value in seconds):
            raise Incomplete("one thread time must be complete: hours, minutes and seconds")
        return None
    anchor = periods.index(DAY_S)
    for step, indices in ((1, range(anchor + 1, len(seconds))), (-1, range(anchor - 1, -1, -1))):
        last = seconds[anchor] or 0.0
        for index in indices:
            if (value := seconds[index]) is not None:
                ahead = step * (value - last)
                ahead = ahead % 60 if periods[index] == 60 else centred(ahead, periods[index])
                seconds[index] = last = last + step * ahead
    both = zip(entries, seconds, strict=True)
    leaps = tuple(s for entry, s in both if s is not None and _SECOND_60.fullmatch(str(entry)))
    times = ThreadTimes(tuple(seconds), periods, leaps)
    steps = [b - a for a, b in pairwise(seconds) if a is not None and b is not None]
    if None in seconds and steps:  # a missed thread can hide a whole minute
        return times.completed([statistics.median(steps) * i for i in range(len(seconds))])
    return times


def parse_thread_entry(raw: object) -> tuple[float | None, float]:
    """One entry's seconds, and the period within which they count."""
    if isinstance(raw, str) and tidy(raw, "a time") in MISSED:
        return None, 1.0
    parts = _clock_parts(raw)
    if len(parts.parts) == 3 or parts.marks == "h":
        return _within_day(parts, raw), DAY_S
    seconds = parts.value * (3600 if parts.marks else 60 ** (len(parts.parts) - 1))
    period = 3600.0 if len(parts.parts) == 2 or parts.slots[0] == 1 else 60.0
    if seconds == 60 == period:  # rounded up from 59.96
        return 0.0, period
    if seconds >= period:
        name = "seconds" if period == 60 else "minutes"
        raise InputError(f"{quoted(raw)} has {parts.parts[0]:g} {name}; they must be below 60")
    return seconds, period


def _marked_if_hh_mmss(raw: object) -> object:
    if isinstance(raw, str | float) and _PLAINLY_HH_MMSS.fullmatch(text := str(raw).strip()):
        return f"{text} hms"
    return raw


def _from_hh_mmss(text: str) -> str:
    """20.10053 as 20:10:05.3. Other text is returned as it is."""
    if not (match := _HH_MMSS.fullmatch(text)):
        return text
    digits = match[2].ljust(4, "0")
    return f"{match[1]}:{digits[:2]}:{digits[2:4]}.{digits[4:]}"


def _in_24_hours(text: str) -> str:
    """A time with a.m. or p.m. before or after it, as a full time of the 24-hour clock."""
    if after := re.fullmatch(rf"(.+?) ?{_HALF_DAY}", text, re.I):
        time, half = after.groups()
    elif before := re.fullmatch(rf"{_HALF_DAY} ?(.+)", text, re.I):
        half, time = before.groups()
    else:
        return text
    if not (match := re.fullmatch(r"([0-9]{1,2})(?:[:h ] ?(.*))?", _from_hh_mmss(time), re.I)):
        return text
    hours, afternoon = int(match[1]), half.lower() == "p"
    if hours > 23 or (hours == 0 if afternoon else hours > 12):
        raise InputError(f"{quoted(text)} cannot be {half.lower()}.m.")
    return f"{hours % 12 + (12 if afternoon else 0)}h {match[2] or ''}".strip()


def _clock_parts(raw: object) -> Sexagesimal:
    text = tidy(raw.isoformat() if isinstance(raw, dt.time) else raw, "a time")
    if text.count(".") > 1:
        text = re.sub(r"^([0-9]{1,2})\.([0-9]{2})\.([0-9]{2})", r"\1:\2:\3", text)
    if "m" in text.lower():  # as every one of these marks has, and few other times
        unmarked, marks = _HH_MMSS_MARK.subn("", text)
        text = _in_24_hours(_from_hh_mmss(unmarked) if marks else text)
    if leap := _SECOND_60.fullmatch(text):
        parts = split(f"{leap[1]}59{leap[2]}", "a time")
        parts = parts._replace(parts=(*parts.parts[:-1], parts.parts[-1] + 1))
    else:
        parts = split(text, "a time")
    if parts.sign < 0 or parts.hemisphere or parts.marks == "°":
        raise InputError(f"{quoted(raw)} is not a clock reading")
    return parts


def _within_day(parts: Sexagesimal, raw: object) -> float:
    if parts.value > 24 and parts.parts[:2] != (23, 59):
        raise InputError(f"{quoted(raw)} is past 24 hours")
    return sum(p * 60 ** (2 - slot) for p, slot in zip(parts.parts, parts.slots, strict=True))
