"""Clocks whose error is known, running on astropy's time scales."""

import datetime as dt
import math
from dataclasses import dataclass

from astropy.utils import iers

from starpair.notation.printing import clock_text
from starpair.sky.instants import mjd_of, moment_of
from support import truth

MJD = mjd_of(dt.date(2019, 3, 20))
SCALES = [("sidereal", 0), ("mean", 0), ("utc", 0), ("utc", 1)]  # 1 is zone time
STATIONS = [(53.5, 10.0), (-33.4, -70.7), (0.0, 179.9), (-16.8, -179.9)]


def station(latitude, longitude):
    return {"latitude": latitude, "longitude": longitude}


@dataclass(frozen=True)
class Timekeeper:
    """Its correction is `correction_s` at MJD and grows by `rate` in 24 of its own hours."""

    position: tuple[float, float]
    keeps: str
    zoned: int = 0
    correction_s: float = 0.0
    rate: float = 0.0

    @property
    def zone_h(self):
        return round(self.position[1] / 15) * self.zoned

    @property
    def keys(self):
        return {"keeps": self.keeps, "utc_offset": self.zone_h}

    def true_s(self, mjd):
        if self.keeps == "utc":
            return (mjd % 1 * 86400 + self.zone_h * 3600) % 86400
        time, (latitude, longitude) = truth.utc(mjd), map(math.radians, self.position)
        x, y = (value.to_value("rad") for value in iers.earth_orientation_table.get().pm_xy(time))
        east = longitude + (x * math.sin(longitude) + y * math.cos(longitude)) * math.tan(latitude)
        if self.keeps == "sidereal":
            greenwich = time.sidereal_time("apparent", "greenwich").hour / 24
        else:
            greenwich = time.ut1.mjd
        return (greenwich + east / math.tau) % 1 * 86400

    def correction_at(self, mjd):
        pace = 1.00273791 if self.keeps == "sidereal" else 1
        return self.correction_s + self.rate * (mjd - MJD) * pace

    def reading(self, mjd):
        return clock_text(self.true_s(mjd) - self.correction_at(mjd), 4, " ")

    def page_date(self, mjd):
        """By the book's rule: the evening's date, or the clock's own at the first reading."""
        east_days = self.zone_h / 24 if self.keeps == "utc" else self.position[1] / 360
        behind_days = 0.5 if self.keeps == "sidereal" else self.correction_at(mjd) / 86400
        return moment_of(mjd + east_days - behind_days).date()


def local_mjd(position, hours):
    """The whole minute of UTC nearest to a local mean time on the test day."""
    return MJD + round(hours * 60 - position[1] * 4) / 1440


def signal_row(clock, mjd, zone_h=0, dated=True):
    moment = moment_of(mjd + zone_h / 24 + 0.5 / 86400)
    row = {"signal": f"{moment:%H %M %S}", "time": clock.reading(mjd)}
    return {"date": moment.date(), **row} if dated else row
