"""Round values along an axis, with their labels."""

import datetime as dt
import math
from collections.abc import Sequence
from typing import NamedTuple

from starpair.notation.constants import DAY_S, TAU
from starpair.notation.printing import Units, clock_minutes, clock_text
from starpair.sky.instants import mjd_of, moment_of

_MINUTE_STEPS = (1, 2, 5, 10, 20, 30, 60, 120, 180)
_DEGREE_STEPS = (*(m / 60 for m in (1, 2, 5, 10, 20, 30)), 1, 2, 5, 10, 20, 45, 90)
_DECIMAL_STEPS = tuple(k * 10.0**power for power in range(-2, 4) for k in (1, 2, 5))
_DATE_STEPS_S = (
    *(1, 2, 5, 10, 30),
    *(60 * minutes for minutes in (*_MINUTE_STEPS, 360, 720)),
    *(DAY_S * k * 10**power for power in range(6) for k in (1, 2, 5)),
)
_MONTHS_FROM_DAYS, _MONTHS_UP_TO_DAYS = 50, 500  # between two ticks
_MONTH_DAYS = 30.44


class Tick(NamedTuple):
    value: float
    label: str


def _step(span: float, steps: Sequence[float], most: int) -> float:
    return next((step for step in steps if span / step <= most), steps[-1])


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def number_ticks(low: float, high: float, most: int, whole: bool = False) -> list[Tick]:
    """`whole` is for an axis that counts things."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = _step(high - low, [k * power for k in (1, 2, 5, 10)], most)
    step = max(step, 1) if whole else step
    decimals = max(-math.floor(math.log10(step)), 0)
    values = _multiples(low, high, step)
    return [Tick(value, f"{value:.{decimals}f}".replace("-", "−")) for value in values]


def angle_ticks(
    ends_rad: tuple[float, float], units: Units, most: int, zero_rad: float = 0.0
) -> list[Tick]:
    """The labels are in the user's unit, counted from `zero_rad` and within one turn."""
    name, size_rad = units.axis_unit
    low, high = ((end - zero_rad) / size_rad for end in sorted(ends_rad))
    step = _step(high - low, _DEGREE_STEPS if name == "°" else _DECIMAL_STEPS, most)
    ticks = []
    for value in _multiples(low, high, step):
        shown = round(value, 6) % round(TAU / size_rad)
        if name != "°":
            label = f"{shown:g} {name}"
        elif step >= 1:
            label = f"{shown:g}°"
        else:
            label = "{}° {:02}′".format(*divmod(round(shown * 60), 60))
        ticks.append(Tick(value * size_rad + zero_rad, label))
    return ticks


def clock_ticks(first_s: float, last_s: float, most: int) -> list[Tick]:
    step_s = 60 * _step((last_s - first_s) / 60, _MINUTE_STEPS, most)
    return [Tick(time_s, clock_minutes(time_s)) for time_s in _multiples(first_s, last_s, step_s)]


def date_ticks(first_mjd: float, last_mjd: float, most: int) -> list[Tick]:
    """Months, dates or, within a few days, times of day with the date below each day's first."""
    step_s = _step((last_mjd - first_mjd) * DAY_S, _DATE_STEPS_S, most)
    if _MONTHS_FROM_DAYS <= step_s / DAY_S <= _MONTHS_UP_TO_DAYS:
        return _month_ticks(first_mjd, last_mjd, most)
    ticks, day_before = [], None
    for time_s in _multiples(first_mjd * DAY_S, last_mjd * DAY_S, step_s):
        day, of_day_s = divmod(time_s, DAY_S)
        lines = []
        if step_s < DAY_S:
            lines.append(clock_text(of_day_s) if step_s < 60 else clock_minutes(of_day_s))
        if day != day_before:
            lines.append(moment_of(day).date().isoformat())
        ticks.append(Tick(time_s / DAY_S, "\n".join(lines)))
        day_before = day
    return ticks


def _month_ticks(first_mjd: float, last_mjd: float, most: int) -> list[Tick]:
    step = int(_step((last_mjd - first_mjd) / _MONTH_DAYS, (1, 2, 3, 6, 12, 24), most))
    years = range(moment_of(first_mjd).year, moment_of(last_mjd).year + 1)
    firsts = (dt.date(y, m + 1, 1) for y in years for m in range(12) if (12 * y + m) % step == 0)
    ticks = (Tick(mjd_of(first), first.isoformat()[:-3]) for first in firsts)
    return [tick for tick in ticks if first_mjd <= tick.value <= last_mjd]
