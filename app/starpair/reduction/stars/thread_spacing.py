"""How a star's path spaces its times at the horizontal threads."""

from typing import NamedTuple

import numpy as np

from starpair.notation.constants import DAY_S, TIME_SECOND, Floats, centred
from starpair.notation.times import ThreadTimes
from starpair.reduction.page import Page
from starpair.sky import triangle


class Path(NamedTuple):
    """A star's daily circle, and its hour angle at one clock reading."""

    reading_s: float
    hour_angle_rad: float
    dec_rad: float
    latitude_rad: float

    def hour_angle_at(self, reading_s: Floats) -> Floats:
        return centred(self.hour_angle_rad + (reading_s - self.reading_s) * TIME_SECOND)

    def zenith_at(self, reading_s: Floats) -> Floats:
        hour_angle_rad = self.hour_angle_at(reading_s)
        return triangle.azimuth_and_zenith_distance(
            hour_angle_rad, self.dec_rad, self.latitude_rad
        )[1]

    @property
    def speed(self) -> float:
        """Across a horizontal thread at that reading, with an equatorial star's as 1."""
        sunk_rad = self.zenith_at(self.reading_s + 0.5) - self.zenith_at(self.reading_s - 0.5)
        return abs(float(sunk_rad)) / TIME_SECOND


def with_minutes(page: Page, times: ThreadTimes, path: Path) -> ThreadTimes:
    """Times written as seconds only, in the minutes in which the star met the known threads."""
    offsets = page.instrument.threads_rad
    if not (60 in times.periods_s and len(times.seconds) == len(offsets) > 1):
        return times
    full = times.periods_s.index(DAY_S)
    full_s = times.seconds[full] or 0.0
    way = 1 if path.hour_angle_at(full_s) > 0 else -1
    offsets = offsets[::way]
    zenith_rad = path.zenith_at(full_s) - offsets[full] + np.array(offsets)
    hour_angles = triangle.hour_angle_at(zenith_rad, path.dec_rad, path.latitude_rad, nearest=True)
    return times.completed((way * hour_angles / TIME_SECOND).tolist())


def straightened(times: ThreadTimes, path: Path) -> tuple[float | None, ...]:
    """The times that a star would give if it sank or rose at a steady speed."""
    seen_s = np.array(times.observed_s)
    sunk_rad = path.zenith_at(seen_s) - path.zenith_at(seen_s[0])
    if not sunk_rad[-1]:
        return times.seconds
    steady_s = iter((sunk_rad / sunk_rad[-1] * (seen_s[-1] - seen_s[0])).tolist())
    return tuple(None if second is None else next(steady_s) for second in times.seconds)
