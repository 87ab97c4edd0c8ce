"""The ordinary mistakes in a page's zone, date and clock."""

import datetime as dt
import math
from collections.abc import Iterator
from contextlib import suppress

from starpair.clocks.leap_seconds import leap_second_s
from starpair.clocks.zones import zone_offset_s
from starpair.diagnosis.causes import Cause
from starpair.diagnosis.trials import Changes, Mistake, Suspect
from starpair.notation import printing
from starpair.notation.constants import DAY_S, HOUR
from starpair.reduction.misfit import reading_s
from starpair.reduction.page import Page

_ZONES_H = (-12, 14)
_BROKEN_ZONES_H = (-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)


def zones(suspect: Suspect) -> Iterator[Mistake]:
    page = suspect.page
    if page.clock.keeps != "utc" or not page.method.timed:
        return
    written = page.clock.utc_offset_s / 3600
    solar = page.night.site.longitude_rad / HOUR
    # A zone lies near the longitude's own time, and more often ahead of it than behind.
    local = [round(solar) + hours for hours in (-1, 0, 1, 2, 3)]
    local += [hours + 24 for hours in local if hours <= -10]  # across the date line
    broken = [hours for hours in _BROKEN_ZONES_H if -1 < hours - solar < 2.5]
    rarities = {written + 0.5: 5.0, written - 0.5: 5.0, -written: 3.0}
    rarities |= dict.fromkeys([*local, *broken], 3.5 if written else 2.0)
    rarities |= {0: 2.5, written + 1: 2.0, written - 1: 2.0}
    if zone := page.clock.zone:
        rarities[zone_offset_s(zone, page.date) / 3600] = 1.0
    for hours, rarity in rarities.items():
        if hours != written and _ZONES_H[0] <= hours <= _ZONES_H[1]:
            condition = f"the clock kept {_zone_name(hours)}, not {_zone_name(written)}"
            if written and abs(hours - written) == 1:
                condition += " (summer time?)"
            changes = suspect.setting("clock", "utc_offset", _offset_text(hours))
            if zone:  # an offset in the head would override every date's
                changes = ((suspect.address, {"clock.utc_offset": _offset_text(hours)}),)
            action = f"Set the zone to {_zone_name(hours)}"
            yield Mistake(Cause.ZONE, condition, action, rarity, changes)


def _offset_text(hours: float) -> str:
    return ("-" if hours < 0 else "+") + printing.clock_minutes(round(abs(hours) * 3600))


def _zone_name(hours: float) -> str:
    return f"UTC{_offset_text(hours)}".replace("-", "−") if hours else "UTC"


def dates(suspect: Suspect) -> Iterator[Mistake]:
    written = suspect.page.date
    year, month, day = written.year, written.month, written.day
    rarities = {}
    for parts, rarity in (
        ((year, day, month), 3.0),
        ((year - 1, month, day), 4.5),
        ((year + 1, month, day), 4.0),
        ((year - (month == 1), (month - 2) % 12 + 1, day), 4.5),
        ((year + (month == 12), month % 12 + 1, day), 4.0),
    ):
        with suppress(ValueError):  # there is no such date
            rarities[dt.date(*parts)] = rarity
    for days, rarity in ((1, 2.5), (-1, 2.5), (2, 5.5), (-2, 5.5)):
        rarities[written + dt.timedelta(days=days)] = rarity
    for date, rarity in rarities.items():
        if date != written:
            condition, action = f"the date was {date}, not {written}", f"Set the date to {date}"
            yield Mistake(
                Cause.DATE, condition, action, rarity, ((suspect.address, {"date": date}),)
            )


def clock_mistakes(suspect: Suspect) -> Iterator[Mistake]:
    page = suspect.page
    if not page.method.timed:
        return
    for sign, way in ((1, "later"), (-1, "earlier")):
        changes = clock_moved(suspect, sign * DAY_S / 2)
        condition = f"the times are 12 hours {way} than written"
        yield Mistake(Cause.CLOCK, condition, f"Take the times 12 hours {way}", 3.0, changes)
        yield miscounted(suspect, sign)
    if typed_s := page.clock.correction_s:
        condition = f"the clock's correction is {printing.span(-typed_s)}, with the other sign"
        changes = clock_moved(suspect, -2 * typed_s)
        yield Mistake(Cause.CLOCK, condition, "Reverse the clock's correction", 3.5, changes)
    yield from leap_second(suspect)


def miscounted(suspect: Suspect, minutes: int) -> Mistake:
    size = printing.counted(abs(minutes), "minute")
    condition = f"every time is written {size} too {'early' if minutes > 0 else 'late'}"
    action = f"Take the times {size} {'later' if minutes > 0 else 'earlier'}"
    rarity = 3.0 + math.log(abs(minutes))
    return Mistake(Cause.CLOCK, condition, action, rarity, clock_moved(suspect, 60.0 * minutes))


def leap_second(suspect: Suspect) -> Iterator[Mistake]:
    if spans_leap_second(suspect.page):
        ignores = not suspect.page.clock.ignores_leap_second
        how = "ran on through" if ignores else "followed"
        changes = ((suspect.address, {"clock.ignores_leap_second": ignores}),)
        condition = f"the clock {how} the leap second"
        yield Mistake(Cause.CLOCK, condition, "Allow for the leap second", 1.0, changes)


def spans_leap_second(page: Page) -> bool:
    if not page.method.timed or (leap_s := leap_second_s(page.night)) is None:
        return False
    readings_s = [s for row in page.rows if (s := reading_s(page, row)) is not None]
    return bool(readings_s) and min(readings_s) < leap_s < max(readings_s)


def clock_moved(suspect: Suspect, by_s: float) -> Changes:
    """Adds to the page's correction. The times as written stay."""
    page = suspect.page
    if page.clock.correction_s is not None or not page.correction.known:
        correction_s = round((page.clock.correction_s or 0.0) + by_s, 3)
        return suspect.setting("clock", "correction", correction_s)
    # The correction came from other pages; this one now gets its own, at the same rate.
    readings_s = [s for row in page.rows if (s := reading_s(page, row)) is not None]
    first_s = min(readings_s, default=page.night.midnight_s)
    now_s, later_s = (float(page.correction.at(first_s + s)) for s in (0, 3600))
    keys = {
        "clock.correction": round(now_s + by_s, 3),
        "clock.rate": round((later_s - now_s) * 24, 3),
    }
    return ((suspect.address, keys),)
