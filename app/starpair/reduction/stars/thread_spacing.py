"""How a star's path spaces its times at the horizontal threads."""

import math
from typing import NamedTuple

from starpair.notation.constants import DAY_S, TIME_SECOND, centred
from starpair.notation.times import ThreadTimes
from starpair.reduction.page import Page


class Path(NamedTuple):
    """A star's daily circle, and its hour angle at one clock reading."""

    reading_s: float
    hour_angle_rad: float
    dec_rad: float
    latitude_rad: float

    def hour_angle_at(self, reading_s: float) -> float:
        return centred(self.hour_angle_rad + (reading_s - self.reading_s) * TIME_SECOND)

    def zenith_at(self, reading_s: float) -> float:
        constant, factor = self._terms
        return _arccos(constant + factor * math.cos(self.hour_angle_at(reading_s)))

    def hour_angle_for(self, zenith_rad: float) -> float:
        """Without its sign; that of the nearest culmination if the star never gets there."""
        constant, factor = self._terms
        return _arccos((math.cos(zenith_rad) - constant) / factor)

    @property
    def _terms(self) -> tuple[float, float]:
        latitude, dec = self.latitude_rad, self.dec_rad
        return math.sin(latitude) * math.sin(dec), math.cos(latitude) * math.cos(dec)


def _arccos(cos: float) -> float:
    return math.acos(max(-1.0, min(cos, 1.0)))


def with_minutes(page: Page, times: ThreadTimes, path: Path) -> ThreadTimes:
    """Times written as seconds only, in the minutes in which the star met the known threads."""
    offsets = page.instrument.threads_rad
    if not (60 in times.periods_s and len(times.seconds) == len(offsets) > 1):
        return times
    full = times.periods_s.index(DAY_S)
    full_s = times.seconds[full] or 0.0
    way = 1 if path.hour_angle_at(full_s) > 0 else -1
    offsets = offsets[::way]
    middle_rad = path.zenith_at(full_s) - offsets[full]
    return times.completed(
        [way * path.hour_angle_for(middle_rad + offset) / TIME_SECOND for offset in offsets]
    )


def straightened(times: ThreadTimes, path: Path) -> tuple[float | None, ...]:
    """The times that a star would give if it sank or rose at a steady speed."""
    first_s, last_s = times.observed_s[0], times.observed_s[-1]
    first_rad = path.zenith_at(first_s)
    if not (travel_rad := path.zenith_at(last_s) - first_rad):
        return times.seconds
    pace = (last_s - first_s) / travel_rad
    return tuple(s if s is None else (path.zenith_at(s) - first_rad) * pace for s in times.seconds)
