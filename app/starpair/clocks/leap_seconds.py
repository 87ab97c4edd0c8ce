"""Leap seconds during a page, and the correction of a watch that runs on through one."""

import datetime as dt
from dataclasses import replace

from starpair.clocks.clock import Correction
from starpair.notation.constants import DAY_S
from starpair.sky.instants import mjd_of, tt_minus_utc_days
from starpair.sky.time_scale import TimeScale

_FIRST_LEAP = dt.date(1972, 7, 1)
_NEAR_A_LEAP = ((6, 30), (7, 1), (12, 31), (1, 1))
_STEP_S = 1e-3  # the width of the step in a correction, which is made of straight lines


def leap_second_s(scale: TimeScale) -> float | None:
    """The time on a UTC scale that follows a leap second within a day of its date, if any."""
    if scale.keeps != "utc" or (scale.date.month, scale.date.day) not in _NEAR_A_LEAP:
        return None
    after = (scale.date + dt.timedelta(days=1)).replace(day=1)
    day = int(mjd_of(after))
    step_s = (tt_minus_utc_days(day) - tt_minus_utc_days(day - 1)) * DAY_S
    return float(scale.time_s(day)) if after >= _FIRST_LEAP and round(step_s) == 1 else None


def through_leap(correction: Correction, begins_s: float, valid_after: bool) -> Correction:
    """The correction of a clock that read `begins_s` as a leap second began, and counted it like
    any other. `valid_after` says that the given correction was found after the leap."""
    ends_s = begins_s + 1
    readings_s = sorted({*correction.readings_s, ends_s - _STEP_S, ends_s})
    corrections_s = [
        float(correction.at(reading_s)) + int(valid_after) - int(reading_s >= ends_s)
        for reading_s in readings_s
    ]
    origin = f"{correction.origin}; one second less after the leap second than before it"
    return replace(correction, readings_s=readings_s, corrections_s=corrections_s, origin=origin)
