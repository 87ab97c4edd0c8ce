"""The dates and times of a long table as numbers.

A year has few different dates and times of day, so `notation` is asked about each only once.
"""

import datetime as dt
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from starpair.clocks.dating import running_s
from starpair.errors import InputError
from starpair.exchange import notations
from starpair.exchange.circle_units import is_bare
from starpair.exchange.coast.columns import Columns
from starpair.exchange.coast.headings import CALENDAR, time_role
from starpair.exchange.night_splitting import split_moment
from starpair.exchange.questions import Answer
from starpair.notation.constants import DAY_S, Array
from starpair.notation.numbers import FIRST_YEAR, LAST_YEAR, parse_date, parse_number, quoted
from starpair.notation.times import parse_dated, parse_utc_offset, plain_time_s
from starpair.sky.instants import MJD_ZERO

EPOCH = dt.datetime(1970, 1, 1)
_SPREADSHEET_ZERO = dt.datetime(1899, 12, 30)
# A spreadsheet's numbers for days.
_FIRST_SERIAL = 10_000  # 1927; smaller numbers are more likely counts or elapsed times
_LAST_SERIAL = 50_000  # 2036
_DATE_AND_TIME = re.compile(r"(.{6,20}?)(?:T|,? +|_)([0-9]{1,2}[:h].*)")
_COMPACT = re.compile(
    r"((?:18|19|20)[0-9]{2}[01][0-9][0-3][0-9])[T ]?([012][0-9](?:[0-5][0-9]){0,2})"
)
_THREE_PARTS = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2}|[A-Za-z]{3})\2([0-9]{4}|[0-9]{2})")
_ORDERS = {
    "day": r"dd?[-/. ]?mm?[-/. ]?y",
    "month": r"mm?[-/. ]?dd?[-/. ]?y",
    "year": r"yy[-/. ]?mm",
}


class ClockReadings(NamedTuple):
    """Seconds from 1970 as the clock showed them, and the offsets from UTC that stand beside
    them. Both are nan where there is none."""

    shown_s: Array
    offsets_s: Array

    def only(self, chosen: Array) -> "ClockReadings":
        return ClockReadings(self.shown_s[chosen], self.offsets_s[chosen])


def moment(seconds: float, offset_s: float | None = None) -> dt.datetime:
    """What the clock showed, to a millisecond."""
    zone = None if offset_s is None else dt.timezone(dt.timedelta(seconds=offset_s))
    return (EPOCH + dt.timedelta(milliseconds=round(seconds * 1000))).replace(tzinfo=zone)


def date_s(raw: object) -> float:
    """Seconds from 1970 to the 0 h of a date."""
    return (parse_date(raw) - EPOCH.date()).days * DAY_S


def each_once(read: Callable[[str], float], texts: Sequence[str]) -> Array:
    """nan where a text cannot be read."""
    values = dict.fromkeys(texts, math.nan)
    for text in values:
        with suppress(InputError):
            values[text] = read(text)
    return np.array([values[text] for text in texts], float)


def read_clock(
    columns: Columns, first_date: str, said_order: str, longitude_rad: float | None
) -> ClockReadings:
    """`first_date` serves a table that has none. The order of day and month may be asked."""
    role = time_role(columns.table)
    if role not in columns and "hour" not in columns:
        role = "date"
    heading = f"{columns.heading('date')} {columns.heading(role)}"
    dates, times = _dates_and_times(columns, role)
    if not any(dates) and not first_date and (counted := _as_counted(times, heading)):
        return counted
    if not any(dates):
        if not first_date:
            raise InputError("the times have no date; give that of the first line (--date)")
        dates = [first_date, *dates[1:]]
    order = _order(columns, dates, f"{heading} {said_order}")
    days_s = each_once(lambda text: _midnight_s(text, order), dates)
    as_clock = _clock_notation(times, heading)
    parsed = {text: _time_and_offset(as_clock(text), longitude_rad) for text in set(times)}
    times_s, offsets_s = (np.array([parsed[text][k] for text in times]) for k in (0, 1))
    if "zone" in columns:
        named_s = each_once(
            lambda t: parse_utc_offset(t or "?", longitude_rad), columns.cells("zone")
        )
        offsets_s = np.where(np.isnan(offsets_s), named_s, offsets_s)
    shown_s = days_s + times_s
    if not all(dates):
        _follow_on(shown_s, dates, days_s, times_s)
    return ClockReadings(shown_s, offsets_s)


def _dates_and_times(columns: Columns, role: str) -> tuple[list[str], list[str]]:
    dates = [""] * len(columns.lines) if role == "date" else columns.cells("date")
    if all(part in columns for part in CALENDAR[:3]):
        parts = zip(*(columns.cells(part) for part in CALENDAR[:3]), strict=True)
        dates = [f"{_full_year(year)}-{month}-{day}" for year, month, day in parts]
    if role not in columns:
        parts = zip(*(columns.cells(part) for part in CALENDAR[3:]), strict=True)
        return dates, [f"{h}:{m or 0:0>2}:{s or 0:0>2}" if m else h for h, m, s in parts]
    times = columns.cells(role)
    # Ten figures may be Unix seconds too, but those would not all pass for a date and an hour.
    is_compact = all(map(_COMPACT.fullmatch, filter(None, times[:: len(times) // 500 + 1])))
    is_compact = is_compact and not re.search("(?i)unix|epoch|posix", columns.heading(role))
    split = (_COMPACT if is_compact else _DATE_AND_TIME).fullmatch
    for k, text in enumerate(times):
        if match := split(text):
            dates[k], times[k] = match.groups()
            if is_compact:
                times[k] = times[k].ljust(6, "0")
        elif not dates[k] and ":" not in text and len(re.findall("[-/.]", text)) == 2:
            dates[k], times[k] = text, "0:00"  # a spreadsheet leaves midnight out
    return dates, times


def _as_counted(texts: Sequence[str], heading: str) -> ClockReadings | None:
    """Unix seconds, which are UTC, or the days of a spreadsheet or of the Modified Julian Date."""
    sample = [text for text in texts[:: len(texts) // 50 + 1] if text]
    if 2 * sum(map(is_bare, sample)) <= len(sample):
        return None
    numbers = each_once(parse_number, texts)
    if np.isnan(numbers).all():
        return None
    usual, offsets_s = float(np.nanmedian(numbers)), np.full(len(texts), math.nan)
    this_year = (dt.datetime.now() - _SPREADSHEET_ZERO).days + 366
    if usual > 1e8:
        shown_s, offsets_s = numbers / (1000 if usual > 1e11 else 1), np.zeros(len(texts))
    elif "mjd" in heading.lower():
        shown_s = np.round(numbers * DAY_S + (MJD_ZERO - EPOCH).total_seconds())
    elif _FIRST_SERIAL < usual < this_year and not re.search(r"(?i)\b(s|sec\w*|min\w*)\b", heading):
        if not np.nansum(numbers % 1):  # whole days tell no tide; these are seconds or hhmmss
            return None
        shown_s = np.round(numbers * DAY_S + (_SPREADSHEET_ZERO - EPOCH).total_seconds())
    else:
        return None
    years = 1970 + shown_s / DAY_S / 365.25
    return ClockReadings(
        np.where((years > FIRST_YEAR) & (years < LAST_YEAR), shown_s, np.nan), offsets_s
    )


def _clock_notation(times: Sequence[str], heading: str) -> Callable[[str], str]:
    """How a column of plain numbers becomes times of day: hours, hhmm, hhmmss or parts of a day."""
    bare = [text for text in set(times) if is_bare(text)]
    if not bare or re.search(r"(?i)\((?:s|sec\w*|min\w*)\)", heading):
        return lambda text: text
    largest = max(map(notations.number_of, bare))
    longest = max(len(re.split("[.,]", text)[0]) for text in bare)
    whole = all(map(str.isdigit, bare))
    if longest > 4:
        return lambda t: notations.spaced(t.zfill(6)).replace(" ", ":") if is_bare(t) else t
    if longest > 2 and whole:
        return lambda t: f"{t.zfill(4)[:2]}:{t.zfill(4)[2:]}" if t.isdigit() else t
    if whole or re.search("(?i)decimal", heading):
        return lambda text: notations.clock_time(text, 1)
    return (lambda text: notations.clock_time(text, 24)) if largest <= 1 else (lambda text: text)


def _time_and_offset(text: str, longitude_rad: float | None) -> tuple[float, float]:
    if (time_s := plain_time_s(text.removesuffix("Z"))) is not None:
        return time_s, 0.0 if text.endswith("Z") else math.nan
    for time, zone in ((text, ""), split_moment(text)[1:]):
        with suppress(InputError):
            dated = parse_dated(f"{EPOCH.date()} {time}")
            offset_s = parse_utc_offset(zone, longitude_rad) if zone else dated.utc_offset_s
            time_s = dated.time_s + (0 if dated.date == EPOCH.date() else DAY_S)  # 24:00
            return time_s, math.nan if offset_s is None else offset_s
    return math.nan, math.nan


def _full_year(year: str) -> str:
    """A year of two figures is the latest that does not lie ahead."""
    if len(year) != 2 or not year.isdecimal():
        return year
    latest = dt.date.today().year + 1
    return str(latest - (latest - int(year)) % 100)


def _midnight_s(text: str, order: str) -> float:
    if parts := _THREE_PARTS.fullmatch(text):
        first, _, middle, last = parts.groups()
        if order == "year" and len(last) == 2:
            text = f"{_full_year(first)}-{middle}-{last}"
        else:
            text = notations.iso_date(f"{first} {middle} {_full_year(last)}", order)
    elif is_bare(text) and _FIRST_SERIAL < notations.number_of(text) < _LAST_SERIAL:
        text = str((_SPREADSHEET_ZERO + dt.timedelta(notations.number_of(text))).date())
    return date_s(text)


def _order(columns: Columns, dates: Sequence[str], heading: str) -> str:
    """Whether the day, the month or the year comes first. The whole column decides, not a line."""
    lines = Counter(dates)
    unclear = [p for text in lines if (p := _THREE_PARTS.fullmatch(text)) and p[3].isdigit()]
    if (answer := columns.asker.answer("dates").removesuffix(" first")) in _ORDERS:
        return answer
    said = [order for order, form in _ORDERS.items() if re.search(form, heading, re.I)]
    if said or all(parts[2] == "." for parts in unclear):
        return said[0] if said else "day"
    texts, counts = [p[0] for p in unclear], np.array([lines[p[0]] for p in unclear])
    orders = list(_ORDERS)[: 3 if len(unclear[0][4]) == 2 else 2]
    read = {order: each_once(lambda t, o=order: _midnight_s(t, o), texts) for order in orders}  # type: ignore[misc]
    failures = {order: counts[np.isnan(days_s)].sum() for order, days_s in read.items()}
    allowed = min(failures.values()) + (counts.sum() > 20)  # one slip must not decide
    orders = [o for o in orders if failures[o] <= allowed and failures[o] < counts.sum()]
    # Read wrongly, two-figure years would change from day to day.
    years = {o: len({moment(s).year for s in read[o][~np.isnan(read[o])]}) for o in orders}
    orders = [order for order in orders if years[order] == min(years.values())]
    if len({read[order].tobytes() for order in orders}) > 1:
        k = next(k for k in range(len(texts)) if len({read[order][k] for order in orders}) > 1)
        answers = [
            Answer(f"{order} first", f"The {order} comes first: {_in_words(read[order][k])}")
            for order in orders
        ]
        columns.asker.about("dates", f"Which day is {quoted(texts[k])}?", answers)
    return orders[0] if orders else "day"


def _in_words(seconds: float) -> str:
    return "no date" if math.isnan(seconds) else f"{moment(seconds):%d %B %Y}".lstrip("0")


def _follow_on(shown_s: Array, dates: Sequence[str], days_s: Array, times_s: Array) -> None:
    """Date the lines that have only a time, as a page's rows are dated."""
    known, is_dated = [], False
    for k, date in enumerate(dates):
        is_dated = not math.isnan(days_s[k]) if date else is_dated
        if is_dated and not math.isnan(times_s[k]):
            known.append(k)
        elif date and is_dated:
            is_dated = False  # the lines below would follow on from the wrong day
    readings = ((moment(days_s[k]).date() if dates[k] else None, times_s[k]) for k in known)
    shown_s[known] = running_s(EPOCH.date(), readings)
