"""Which day a page's clock readings lie on, and which correction they get."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from starpair.book import schema
from starpair.clocks.clock import Clock, Fix
from starpair.clocks.corrections import page_correction
from starpair.clocks.dating import OUT_OF_ORDER_S, first_from_s
from starpair.clocks.leap_seconds import leap_second_s, through_leap
from starpair.errors import Notice
from starpair.notation.constants import DAY_S
from starpair.notation.times import ThreadTimes
from starpair.reduction.measured_clock import with_measured_clock
from starpair.reduction.method import Need
from starpair.reduction.page import Page, Row, Timing
from starpair.sky.night import Night
from starpair.sky.time_scale import TimeScale


def page_timing(page: Page, data: Mapping[str, Any]) -> tuple[Timing, list[Notice]]:
    by_row = row_readings_s(page)
    readings_s = list(by_row.values())
    scale = _scale(page, readings_s[0] if readings_s else None)
    timing = timing_of(page.clock, scale, readings_s, page.taken(Fix))
    timing, notices = with_measured_clock(page, timing, data, by_row)
    if (leap_s := leap_second_s(scale)) is not None:
        timing = _with_leap_second(page, timing, leap_s)
    if Need.SKY in page.method.needs:
        notices += _check_one_night(by_row, timing.day_start_s)
    return timing, notices


def timing_of(clock: Clock, scale: TimeScale, readings_s: list[float], fixes: list[Fix]) -> Timing:
    """A sidereal clock's day runs from noon to noon. A civil clock's begins a little before the
    first reading, whose date is the page's."""
    if scale.keeps == "sidereal":
        midnight_s = scale.midnight_s
        rough = page_correction(clock, scale, scale.noon_s, (midnight_s, midnight_s), fixes)
        start_s = scale.noon_s - float(rough.at(midnight_s))
    else:
        start_s = readings_s[0] - OUT_OF_ORDER_S if readings_s else 0.0
    running_s = [first_from_s(reading_s, start_s) for reading_s in readings_s]
    span_s = (min(running_s), max(running_s)) if running_s else (start_s + DAY_S / 2,) * 2
    return Timing(scale, start_s, page_correction(clock, scale, start_s, span_s, fixes))


def _with_leap_second(page: Page, timing: Timing, leap_s: float) -> Timing:
    """A clock that follows UTC shows a leap second as second 60; a watch just runs on."""
    clock, correction, start_s = page.clock, timing.correction, timing.day_start_s
    every = [
        value
        for row in page.tables["readings"]
        for value in row.values.values()
        if isinstance(value, ThreadTimes)
    ]
    if clock.ignores_leap_second:
        begins_s = leap_s - float(correction.at(leap_s))
        valid_after = clock.at_s is not None and correction.readings_s[0] > begins_s
        correction = through_leap(correction, begins_s, valid_after)
        written_s = [second for times in every for second in times.observed_s]
    else:
        begins_s = leap_s
        written_s = [second for times in every for second in times.in_second_60]
    readings_s = (first_from_s(second, start_s) for second in written_s)
    within_s = tuple(second for second in readings_s if 0 <= second - begins_s < 1)
    return replace(timing, correction=correction, in_leap_second_s=within_s)


def _check_one_night(readings_s: dict[Row, float], start_s: float) -> Iterator[Notice]:
    """A page with a sky covers one night, so a reading of the next would be put a day early."""
    times_s = [(row, (s - start_s) % DAY_S) for row, s in readings_s.items() if row.use]
    for (_, before_s), (row, time_s) in pairwise(times_s):
        if before_s - time_s > OUT_OF_ORDER_S:
            message = (
                f"is reduced as {(before_s - time_s) / 3600:.1f} h earlier than the row above; "
                "if it is of a later night, it needs a page of its own"
            )
            yield Notice.warning("another-night", message, row.index)
            return


def row_readings_s(page: Page) -> dict[Row, float]:
    """The page's clock readings in book order. A planned time stands in for one not yet made,
    so that a page keeps its date when cloud takes the stars before midnight."""
    keys = [c.key for c in page.method.columns if c.kind.name == "times" or c.key == "time"]
    if Need.DAYS in page.method.needs:  # its readings carry their own dates
        return {}
    keys.append("planned.time")
    found = {}
    for row in page.tables["readings"]:
        for key in keys:
            if (value := row.values[key]) is not None:
                found[row] = (value if isinstance(value, float) else value.observed_s[0]) % DAY_S
                break
    return found


def _scale(page: Page, first_s: float | None) -> TimeScale:
    ut1_utc, x, y, pole_correction = (page.settings.get(field.key) for field in schema.EARTH)
    pole = None if x is None and y is None else (x or 0.0, y or 0.0)
    pole = pole if pole_correction is None else (0.0, 0.0)
    site, clock = page.setup.station.site, page.clock
    parts = (page.date, clock.keeps, clock.utc_offset_s, first_s, ut1_utc, pole)
    return (
        Night(site, *parts, page.setup.stars)
        if site and Need.SKY in page.method.needs
        else TimeScale(site, *parts)
    )
